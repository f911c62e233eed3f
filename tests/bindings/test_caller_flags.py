"""A caller's compiler flags must not reach the library's arithmetic."""

import functools
import io
import re
import subprocess

import numpy as np
import pytest
from command import BUILD, ROOT
from consumer import shell

import helmflash

CALLER = ROOT / "tests/bindings/fast_math_caller.cpp"
COMPILE = ["-std=c++20", "-w", f"-I{BUILD / 'include'}"]
LIBRARIES = [
    BUILD / "kernels/libhelmflash.a",
    BUILD / "kernels/libhelmflash_tables.a",
    BUILD / "core/libhelmflash_core.a",
]
PAIRS = {1: ("T", "p"), 4: ("p", "h"), 7: ("rho", "u")}
COLUMNS = ["T", "p", "rho", "h", "w", "Q"]
pytestmark = pytest.mark.filterwarnings("ignore:.* is used above its own")


@functools.cache
def states():
    """The caller's input, and the reference's status and columns for each line of it."""
    random = np.random.default_rng(1)
    fuel, spray = helmflash.Fluid("n-dodecane"), helmflash.Mixture("n-dodecane", "nitrogen")
    one_phase = fuel.eval(T=random.uniform(270, 700, 1600), p=10 ** random.uniform(3, 8, 1600), props="T,p,rho,h,u")
    dome = fuel.eval(T=random.uniform(350, 650, 400), Q=random.uniform(0, 1, 400), props="T,p,rho,h,u")
    # (T, p) does not fix a state in the dome, so there it lies a little above it.
    pure = {
        name: np.r_[one_phase[name], dome[name] * (1.001 if name == "p" else 1), np.nan, -1e9, np.inf]
        for name in ["T", "p", "rho", "h", "u"]
    }
    Y = random.uniform(0, 1, 12)
    mixed = spray.eval(T=random.uniform(350, 650, 12), p=6e6, Y=Y, props="T,p,rho,h,u")
    lines, expected = [], []
    for code, pair in PAIRS.items():
        for fluid, values, more in ((fuel, pure, {}), (spray, mixed, {"Y": Y})):
            exact = fluid.eval(**{name: values[name] for name in pair}, **more, props=COLUMNS, backend="reference")
            lines.append(
                np.column_stack(np.broadcast_arrays(code, *(values[name] for name in pair), more.get("Y", -1)))
            )
            expected.append(np.column_stack([exact.status_code, *(exact[name] for name in COLUMNS)]))
    return np.concatenate(lines).astype(float), np.concatenate(expected)


@pytest.mark.parametrize("compiler", ["g++", "clang++"])
def test_points_are_right_under_fast_math(compiler):
    shell(compiler, *COMPILE, "-O3", "-ffast-math", "-march=native", "-c", CALLER)
    kokkos = re.search(r"\S*libkokkoscore\S*", (BUILD / "build.ninja").read_text())[0]
    # Linking with that flag also makes the whole process flush subnormal numbers to zero.
    shell("g++", "-ffast-math", "fast_math_caller.o", *LIBRARIES, kokkos, "-lfmt", "-fopenmp", "-ldl", "-o", "caller")
    lines, expected = states()
    printed = subprocess.run("./caller", input=lines.tobytes(), capture_output=True, check=True, timeout=300).stdout
    found = np.loadtxt(io.BytesIO(printed))
    assert (expected[:, 0] == 0).sum() > 5900 and np.isfinite(expected[:, -1]).sum() > 700
    for own in (found[0::2], found[1::2]):
        np.testing.assert_array_equal(own[:, 0], expected[:, 0])
        for column, floor in enumerate([0, 1e-2, 0, 1e-3, 0, 1e-9], 1):
            np.testing.assert_allclose(own[:, column], expected[:, column], rtol=1e-7, atol=floor)


def functions_that_compute(*files):
    """The names of the inline functions of ours, in those files, that hold floating-point arithmetic."""
    found = set()
    for section in shell("objdump", "-d", "--no-show-raw-insn", *files).split("Disassembly of section .text.")[1:]:
        if re.search(
            r"\t(v?(add|sub|mul|div|sqrt|u?comi|min|max)[sp][sd]|f(add|sub|mul|div|cmp))\b",
            section.partition("Disassembly")[0],
        ):
            found.add(section.partition(":")[0])
    return {name for name in found if "helmflash" in name}


def test_no_inline_function_of_a_caller_can_replace_the_librarys():
    shell("g++", *COMPILE, "-O0", "-ffast-math", "-c", CALLER)
    own, library = functions_that_compute("fast_math_caller.o"), functions_that_compute(*LIBRARIES)
    assert len(own) > 50 and len(library) > 50
    assert own & library == set()


@pytest.mark.parametrize("flag", ["-ffast-math", "-ffinite-math-only", "-fno-fast-math"])
@pytest.mark.parametrize("header", ["point", "mixture_point"])
def test_device_code_refuses_flags_that_would_make_it_wrong(header, flag):
    """Clang, with the macro of SYCL's pass for the device."""
    command = ["clang++", *COMPILE, "-D__SYCL_DEVICE_ONLY__", flag, "-fsyntax-only", "-xc++", "-"]
    done = subprocess.run(command, input=f"#include <helmflash/kernels/{header}.hpp>", capture_output=True, text=True)
    assert (done.returncode == 0) == (flag == "-fno-fast-math"), done.stderr
    assert done.returncode == 0 or flag in done.stderr
