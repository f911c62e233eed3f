"""Programs and files of the last release, which must keep working."""

import io
import json
import re
import subprocess
import tarfile
from pathlib import Path

import h5py
import numpy as np
import pytest
from command import BUILD, ROOT, frame, run
from consumer import build_consumer, shell

import helmflash

RELEASE = "3b2242c"
STORED = Path(__file__).with_name("released")


@pytest.fixture
def release():
    """Its sources."""
    archive = subprocess.run(["git", "-C", ROOT, "archive", RELEASE], capture_output=True)
    if archive.returncode != 0:
        pytest.skip("needs the git history")
    with tarfile.open(fileobj=io.BytesIO(archive.stdout)) as sources:
        sources.extractall("release")
    return Path("release").resolve()


def is_public(header):
    """Whether it declares a name outside `detail`."""
    return re.search(r"^namespace helmflash(?!::detail)", header.read_text(), re.M) is not None


def test_its_examples_and_headers_build_against_this_installation(release):
    shell("cmake", "--install", BUILD, "--prefix", Path("installed").resolve())
    headers = [path for folder in ("core", "kernels") for path in (release / folder).rglob("*.hpp") if is_public(path)]
    assert len(headers) == 28
    includes = "".join(f"#include <helmflash/{path.relative_to(release)}>\n" for path in headers)
    uses = """
    int main() {
      using namespace helmflash::simd;
      double x[lanes<Pack>];
      store(log(exp(Pack(2.0))), x);
      const helmflash::Options options{helmflash::Branch::liquid, true, helmflash::Backend::reference, 1};
      return std::abs(x[0] - 2) < 1e-15 && int(options.backend) == 1 ? 0 : 1;
    }"""
    Path("headers.cpp").write_text(includes + uses)
    programs = {
        "headers": (Path("headers.cpp").resolve(), "helmflash"),
        "batch": (release / "examples/batch.cpp", "helmflash"),
        "tube": (release / "examples/shock_tube.cpp", "helmflash"),
        "in_c": (release / "examples/flash.c", "c"),
        "in_fortran": (f"{release}/examples/flash.f90 ${{HELMFLASH_FORTRAN_MODULE}}", "c"),
    }
    text = "project(user C CXX Fortran)\nfind_package(helmflash 0.1 REQUIRED)\n"
    for name, (source, library) in programs.items():
        text += f"add_executable({name} {source})\ntarget_link_libraries({name} helmflash::{library})\n"
    build_consumer(text, f"-DCMAKE_PREFIX_PATH={Path('installed').resolve()}")
    shell("out/headers")
    assert "rho = 75" in shell("out/batch") and "boiling" in shell("out/tube")
    assert "489.44 K" in shell("out/in_c") and "1316.614" in shell("out/in_fortran")


def test_a_table_of_version_1_opens_and_gives_its_own_values():
    with h5py.File(STORED / "table-1.h5") as stored:
        assert stored.attrs["format_version"] == 1
        again = frame("eval --inputs T,p --props rho,h,w,mu", STORED / "table-1.h5")
        for name in ("rho", "h", "w", "mu"):
            np.testing.assert_allclose(again[name], stored[name][...].ravel(), rtol=1e-11)


def test_a_fluid_file_of_version_1_opens_whole():
    fluid = helmflash.Fluid(STORED / "fluid-1.json")
    assert json.loads(fluid.to_json()) == json.loads((STORED / "fluid-1.json").read_text())
    # Lemmon and Huber's table 5.
    assert fluid.eval(T=300, rho=4400 * 0.17033484)["w"] == pytest.approx(1316.614, abs=5e-4)


def test_a_fluid_file_of_version_2_opens_whole():
    fluid = helmflash.Fluid(STORED / "fluid-2.json")
    assert json.loads(fluid.to_json()) == json.loads((STORED / "fluid-2.json").read_text())
    # Huber et al.'s table 7, in J. Phys. Chem. Ref. Data 45 (2016) 013102.
    assert fluid.eval(T=310, rho=400, props="lambda")["lambda"] == pytest.approx(0.07304, abs=1e-5)


def test_a_fit_of_version_1_runs():
    run("fit", STORED / "fit-1.json", "-o", "fitted.json")
    fitted, start = (helmflash.Fluid(name).eval(T=350, p=1e7, props="lambda") for name in ("fitted.json", "n-dodecane"))
    assert fitted["lambda"] == pytest.approx(start["lambda"], rel=1e-4)


def test_a_pair_file_of_version_1_opens_whole():
    mixture = helmflash.Mixture("nitrogen", "n-dodecane", pairs=STORED / "pairs-1.json")
    assert mixture.pairs == json.loads((STORED / "pairs-1.json").read_text())["pairs"]


def test_a_pair_fit_of_version_1_runs():
    run("fit", STORED / "pair-fit-1.json", "-o", "pair.json")
    assert re.match(
        r"6 densities: 0\.0\d % on average", json.loads(Path("pair.json").read_text())["pairs"][0]["deviation"]
    )
