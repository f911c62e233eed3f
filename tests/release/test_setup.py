"""scripts/setup and the Kokkos bootstrap beyond Debian 12, with stand-ins for the system's programs."""

import os
import shutil
import subprocess
from pathlib import Path

import pytest
from command import ROOT


def programs(*real, **scripts):
    """An environment whose PATH holds only those."""
    folder = Path("bin").resolve()
    folder.mkdir()
    for name in ("bash", "env", "dirname", "cat", *real):
        (folder / name).symlink_to(shutil.which(name))
    for name, text in scripts.items():
        (folder / name.replace("_", "-")).write_text(f"#!/usr/bin/env bash\n{text}\n")
        (folder / name.replace("_", "-")).chmod(0o755)
    return {"PATH": str(folder)}


def setup(environment):
    Path("scripts").mkdir()
    shutil.copy(ROOT / "scripts/setup", "scripts")
    return subprocess.run(["scripts/setup", "--install"], env=environment, capture_output=True, text=True)


def test_without_apt_it_stops_at_once_and_says_what_to_do():
    done = setup(programs())
    assert done.returncode == 1
    assert all(words in done.stderr for words in ("Kokkos_ROOT", "CMAKE_PREFIX_PATH", "libhdf5-dev", "scripts/wheel"))


def test_without_apt_it_goes_on_once_it_is_pointed_at_kokkos():
    assert setup(programs() | {"Kokkos_ROOT": "/opt/kokkos"}).returncode == 0


@pytest.mark.parametrize(
    "package, code, words",
    [("gnuplot-nox", 0, "without plots"), ("openmpi-bin", 0, "without MPI"), ("libfmt-dev", 1, "As root")],
)
def test_a_package_that_will_not_install_costs_only_its_part(package, code, words):
    done = setup(programs(dpkg_query="exit 1", sudo='"$@"', apt_get=f'[[ " $* " != *" {package} "* ]]'))
    assert done.returncode == code and words in done.stderr


@pytest.mark.parametrize(
    "release, mirrors, source",
    [
        ("VERSION_CODENAME=trixie", ["http://debian.invalid/ trixie"], "http://debian.invalid/ trixie main"),
        (
            "VERSION_CODENAME=noble\nUBUNTU_CODENAME=noble",
            [
                "http://ppa.launchpad.invalid/x/ noble",
                "http://ubuntu.invalid/ noble-updates",
                "http://ubuntu.invalid/ noble",
            ],
            "http://ubuntu.invalid/ noble main universe",
        ),
        (
            "VERSION_CODENAME=wilma\nUBUNTU_CODENAME=noble",
            ["http://mint.invalid/ wilma", "http://ubuntu.invalid/ noble"],
            "http://ubuntu.invalid/ noble main universe",
        ),
    ],
)
def test_the_bootstrap_looks_where_the_distribution_keeps_trilinos(release, mirrors, source):
    Path("etc").mkdir()
    Path("etc/os-release").write_text(release + "\n")
    listed = " ".join(f"'{mirror}'" for mirror in mirrors)
    environment = programs(apt_get=f'[[ $1 != indextargets ]] || printf "%s\\n" {listed}')
    # Only the functions: what follows them needs a whole project.
    functions = (ROOT / "cmake/ProvideKokkos.cmake").read_text().split("if(NOT TARGET Kokkos::kokkos)")[0]
    Path("try.cmake").write_text(f'{functions}set(work "{os.getcwd()}")\nhelmflash_download_trilinos()\n')
    subprocess.run(
        [shutil.which("cmake"), f"-DCMAKE_SYSROOT={os.getcwd()}", "-P", "try.cmake"], env=environment, check=True
    )
    assert Path("sources.list").read_text() == f"deb-src {source}\n"
