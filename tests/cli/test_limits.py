"""Input past each stated limit is refused, within 1 GB of memory."""

import os
import resource

import h5py
import pytest
from command import refusal
from states import saved

TECPLOT = 'VARIABLES = "T" "p"\n'


def capped():
    # ASan reserves far more addresses than that.
    if "HELMFLASH_COMMAND" not in os.environ:
        resource.setrlimit(resource.RLIMIT_AS, (10**9, 10**9))


def npy(header):
    return b"\x93NUMPY\x02\x00" + len(header).to_bytes(4, "little") + header.encode()


def shaped(descr, shape):
    return npy(f"{{'descr': {descr}, 'fortran_order': False, 'shape': {shape}}}")


CASES = {
    "line": (lambda: "T,p\n" + "1" * 5_000_000, "limit of 1 MiB"),
    "columns": (lambda: "T,p" + ",x" * 20_000, "limit of 4096"),
    "blank columns": (lambda: "1 " * 20_000, "limit of 4096"),
    "open quote": (lambda: 'T,p,x\n1,1,"' + "a\n" * 2_000_000, "never closes"),
    "variables": (lambda: TECPLOT + '"x" ' * 5000 + "\nZONE I=1\n", "limit of 4096"),
    "zone size": (lambda: TECPLOT + "ZONE I=1000000, J=1000000, K=9, F=BLOCK\n1 2", "limit of 1000000000000"),
    "promised size": (lambda: TECPLOT + "ZONE I=100000000000, F=BLOCK\n1 2", "cut short"),
    "repeats": (lambda: TECPLOT + "ZONE I=100000000000, F=BLOCK\n200000000000*300", "limit of repeats"),
    "zones": (lambda: TECPLOT + '"x" ' * 4000 + "\nZONE I=1 PASSIVEVARLIST=[1-4002]" * 1001, "limit of 4000000"),
    "settings": (lambda: TECPLOT + "ZONE " + "A=B\n" * 20_000, "limit of 10000"),
    "npy header": (lambda: npy(" " * 2_000_000), "limit of 1 MiB"),
    "npy vector": (lambda: shaped("[('T', '<f8', (1000000000000,))]", "(1,)"), "limit of 4096"),
    "npy rows": (lambda: shaped("'<f8'", "(1000000000000000, 2)"), "cut short"),
    "npy nesting": (lambda: npy("[" * 100_000), "nested too deeply"),
}


@pytest.mark.parametrize("case", CASES)
def test_files_of_states(case):
    content, cause = CASES[case]
    assert cause in refusal("eval -o out.csv", saved(content()), preexec_fn=capped)


@pytest.mark.parametrize(
    ("start", "filler", "count", "cause"),
    [("a\n#EOS\n", "\n", 10**7, "limit of 100000 lines"), ("#EOS", " ", 2 * 10**7, "16 MiB"), ("", "[", 10**6, "32")],
)
def test_fluid_files(start, filler, count, cause):
    assert cause in refusal("fluids", saved(start + filler * count), preexec_fn=capped)


def test_hdf5():
    with h5py.File("huge.h5", "w") as file:
        for name in ("T", "p"):
            file.create_dataset(name, (10**9, 10**9), "f8", chunks=(10, 10), compression="gzip")
    assert "limit of 9e15 states" in refusal("eval huge.h5 -o out.csv", preexec_fn=capped)
    with h5py.File("many.h5", "w") as file:
        for k in range(4200):
            file.create_group(f"{k % 100}/{k}")
        file["0/loop"] = file["/"]
    assert "limit of 4096 groups" in refusal("eval many.h5", preexec_fn=capped)
