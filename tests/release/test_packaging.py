"""Installations, used from outside the checkout."""

import shutil
import sys
import tarfile
from pathlib import Path

import pytest
from command import BUILD, ROOT
from consumer import build_consumer, shell

MAIN_JOB = """
import helmflash, numpy
out = helmflash.Fluid("n-tridecane").eval(T=numpy.linspace(300, 700, 1000)[:, None], p=numpy.geomspace(1e5, 1e8, 1000))
print(out.ok.sum(), round(helmflash.PropsSI("A", "T", 300, "Dmolar", 4400, "n-Dodecane"), 3))
"""
# These tests are about packaging. Full optimisation and every instruction set would take four times as long.
QUICK = "-Og"
pytestmark = pytest.mark.release


def program(name, source, target):
    return f"add_executable({name} {ROOT}/examples/{source})\ntarget_link_libraries({name} helmflash::{target})\n"


def test_packages_hold_a_library_that_other_projects_find():
    shell("cpack", "--config", BUILD / "CPackConfig.cmake", "-B", Path("packages").resolve())
    assert "./usr/bin/helmflash\n" in shell("dpkg-deb", "--contents", *Path("packages").glob("*.deb"))
    with tarfile.open(next(Path("packages").glob("*.tar.gz"))) as archive:
        archive.extractall("moved")
    prefix = next(Path("moved").iterdir()).resolve()
    assert "liquid,ok" in shell(prefix / "bin/helmflash", "state", "T=300", "p=1MPa")

    find = "find_package(helmflash 0.1 REQUIRED)\n"
    cxx = program("batch", "batch.cpp", "helmflash") + program("tube", "shock_tube.cpp", "helmflash")
    build_consumer("project(user CXX)\n" + find + cxx, f"-DCMAKE_PREFIX_PATH={prefix}")
    assert "rho = 75" in shell("out/batch") and "boiling" in shell("out/tube")
    others = program("in_c", "flash.c", "c") + program("in_fortran", "flash.f90 ${HELMFLASH_FORTRAN_MODULE}", "c")
    build_consumer("project(user C Fortran)\n" + find + others, f"-DCMAKE_PREFIX_PATH={prefix}")
    assert "489.44 K" in shell("out/in_c") and "1316.614" in shell("out/in_fortran")


def test_add_subdirectory_of_a_project_that_has_fast_math():
    build_consumer(
        f"project(user CXX)\nadd_subdirectory({ROOT} helmflash EXCLUDE_FROM_ALL)\n"
        + program("batch", "batch.cpp", "helmflash"),
        f"-DCMAKE_CXX_FLAGS={QUICK} -ffast-math",
        "-DHELMFLASH_INSTRUCTION_SETS=baseline",
    )
    assert "rho = 75" in shell("out/batch")


@pytest.mark.skipif(not (ROOT / ".git").exists(), reason="needs a git checkout")
def test_a_wheel_built_from_a_git_url_runs_the_main_job():
    shell(sys.executable, "-m", "venv", "clean")
    shell(
        "clean/bin/pip",
        "wheel",
        "--no-deps",
        "-w",
        "wheels",
        f"--config-settings=cmake.define.CMAKE_CXX_FLAGS_RELEASE={QUICK}",
        "--config-settings=cmake.define.HELMFLASH_INSTRUCTION_SETS=",
        f"git+file://{ROOT}",
    )
    shell("clean/bin/pip", "install", *Path("wheels").glob("*.whl"))
    shutil.rmtree("wheels")
    assert shell("clean/bin/python", "-I", "-c", MAIN_JOB) == "1000000 1316.614\n"
    shell("clean/bin/helmflash", "table", "T=300:700:1000", "p=0.1MPa:100MPa:1000:log", "--strict", "-o", "t.h5")
    assert Path("t.h5").stat().st_size > 9 * 8 * 10**6
    assert list(Path("clean").glob("lib/*/site-packages/helmflash/_core.pyi"))
