"""Programs and files of each release, which must keep working."""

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

STORED = Path(__file__).with_name("released")

USES_OF_3B2242C = """
  using namespace helmflash::simd;
  double x[lanes<Pack>];
  store(log(exp(Pack(2.0))), x);
  const helmflash::Options options{helmflash::Branch::liquid, true, helmflash::Backend::reference, 1};
  if (std::abs(x[0] - 2) > 1e-15 || int(options.backend) != 1) return 1;"""

USES_OF_FE0C0A8 = """
  using namespace helmflash;
  const Mixture spray("n-dodecane", "nitrogen");
  const std::vector<double> T{500}, p{6e6}, Y{0.5};
  const double Q = spray.eval(Inputs::T_p, T, p, Y, {Property::Q})[Property::Q][0];
  const MixturePoint point(spray.model(), Inputs::T_p, T[0], p[0], Y[0]);
  const reference::Mixture slow(spray.definition());
  const reference::MixtureState state = slow.flash(Inputs::T_p, T[0], p[0], Y[0]);
  if (!(std::abs(point[Property::Q] - Q) + std::abs(slow.property(state, Property::Q) - Q) < 1e-8)) return 1;
  if (!slow.phase_at(T[0], p[0], state.phases[1].x) || spray.definition().links.size() != 1) return 2;
  if (may_demix(spray.definition().components[0]) || !describe_range(spray.definition(), false).size()) return 3;"""

# For each release: how many public headers it has, a use of them, and each example with what it prints.
RELEASES = {
    "3b2242c": (
        28,
        USES_OF_3B2242C,
        {"batch.cpp": "rho = 75", "shock_tube.cpp": "boiling", "flash.c": "489.44 K", "flash.f90": "1316.614"},
    ),
    # Its batch.cpp and shock_tube.cpp are those of 3b2242c.
    "fe0c0a8": (
        39,
        USES_OF_FE0C0A8,
        {
            "flash.c": "489.44 K",
            "flash.f90": "1316.614",
            "inner_loop.c": "0 failed",
            "inner_loop.f90": "MPa",
            "spray.c": "698.45 kg/m3",
            "spray.f90": "698.45 kg/m3",
        },
    ),
}


def sources_of(release):
    archive = subprocess.run(["git", "-C", ROOT, "archive", release], capture_output=True)
    if archive.returncode != 0:
        pytest.skip("needs the git history")
    with tarfile.open(fileobj=io.BytesIO(archive.stdout)) as sources:
        sources.extractall(release)
    return Path(release).resolve()


def is_public(header):
    """Whether it was installed, and declares a name outside `detail`."""
    if header.parent.name == "fluid_files":
        return False
    return re.search(r"^namespace helmflash(?!::detail)", header.read_text(), re.M) is not None


@pytest.mark.release
def test_their_examples_and_headers_build_against_this_installation():
    shell("cmake", "--install", BUILD, "--prefix", Path("installed").resolve())
    text = """project(user C CXX Fortran)
    find_package(helmflash 0.1 REQUIRED)
    add_library(fortran_module OBJECT ${HELMFLASH_FORTRAN_MODULE})
    target_link_libraries(fortran_module PUBLIC helmflash::c)
    """
    library = {".cpp": "helmflash::helmflash", ".c": "helmflash::c", ".f90": "fortran_module"}
    prints = {}
    for release, (header_count, uses, examples) in RELEASES.items():
        root = sources_of(release)
        headers = [path for folder in ("core", "kernels") for path in (root / folder).rglob("*.hpp") if is_public(path)]
        assert len(headers) == header_count
        includes = "".join(f"#include <helmflash/{path.relative_to(root)}>\n" for path in headers)
        (root / "examples/headers.cpp").write_text(f"{includes}int main() {{{uses}\n}}\n")
        for name, printed in {"headers.cpp": "", **examples}.items():
            program = f"{release}_{name.replace('.', '_')}"
            prints[program] = printed
            text += f"add_executable({program} {root}/examples/{name})\n"
            text += f"target_link_libraries({program} {library[Path(name).suffix]})\n"
    build_consumer(text, f"-DCMAKE_PREFIX_PATH={Path('installed').resolve()}")
    for program, printed in prints.items():
        assert printed in shell(f"out/{program}"), program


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


def test_a_fluid_file_of_version_3_opens_whole():
    fluid, stored = helmflash.Fluid(STORED / "fluid-3.json"), json.loads((STORED / "fluid-3.json").read_text())
    # Only a built-in fluid answers to its names, so an export leaves them out.
    del stored["names"]
    assert json.loads(fluid.to_json()) == stored
    assert fluid.eval(T=450, Q=0, props="unc_p")["unc_p"] == pytest.approx(1.5)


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
