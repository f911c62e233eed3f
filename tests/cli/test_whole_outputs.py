"""Outputs appear whole or not at all, from one process or several."""

import os
import resource
import signal
import subprocess
import time
from pathlib import Path

import pytest
from command import HELMFLASH, MPIRUN, needs_mpi, refusal, run

LONG_TABLE = ["table", "T=300:700:20000", "p=1e5:1e8:10000", "--props", "rho", "--backend", "reference", "-o", "t.h5"]


def start_and_wait_for_output(command):
    Path("t.h5").write_text("earlier")
    process = subprocess.Popen(list(map(str, command)), stderr=subprocess.DEVNULL)
    for _ in range(3000):
        if any(path.stat().st_size > 0 for path in Path().glob(".*.part")):
            return process
        time.sleep(0.01)
    process.kill()
    pytest.fail("no temporary file appeared")


def assert_untouched(name):
    assert os.listdir() == [name] and Path(name).read_text() == "earlier"


@pytest.mark.parametrize("name", ["t.csv", "t.npy", "t.h5", "t.rgp"])
@pytest.mark.parametrize("chunks", [1, 3])
def test_a_full_disk_leaves_the_earlier_file(name, chunks):
    Path(name).write_text("earlier")
    limit = lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (100_000, 100_000))  # noqa: E731
    done = run(f"table T=300:400:{300 * chunks} p=1e6:1e7:200 -o", name, code=1, preexec_fn=limit)
    assert f"{name}: cannot write: File too large" in done.stderr and "HDF5-DIAG" not in done.stderr
    assert_untouched(name)


@pytest.mark.parametrize("sent", [signal.SIGINT, signal.SIGTERM])
def test_an_interrupted_run_leaves_the_earlier_file(sent):
    process = start_and_wait_for_output(["env", "--default-signal", HELMFLASH, *LONG_TABLE])
    process.send_signal(sent)
    assert process.wait(30) == -sent
    assert_untouched("t.h5")


def test_a_bad_row_late_in_the_input_leaves_the_earlier_file():
    Path("t.csv").write_text("earlier")
    assert "line 70002" in refusal("eval - -o t.csv", input="T,p\n" + "300,1e5\n" * 70000 + "x,1\n")
    assert_untouched("t.csv")


def test_unwritable_targets_and_links():
    assert "No such file" in refusal("sat T=300 -o missing/t.csv", code=1)
    assert "No space left" in refusal("sat T=300 -o /dev/full", code=1)
    Path("real.csv").write_text("earlier")
    Path("real.csv").chmod(0o600)
    Path("link.csv").symlink_to("real.csv")
    run("sat T=300 -o link.csv")
    assert Path("link.csv").is_symlink() and Path("real.csv").read_text().startswith("T,p,")
    assert Path("real.csv").stat().st_mode & 0o777 == 0o600


@needs_mpi
def test_a_failed_rank_leaves_the_earlier_file():
    process = start_and_wait_for_output([*MPIRUN, 2, HELMFLASH, *LONG_TABLE])
    ranks = Path(f"/proc/{process.pid}/task/{process.pid}/children").read_text().split()
    os.kill(int(ranks[-1]), signal.SIGKILL)
    assert process.wait(60) != 0
    assert_untouched("t.h5")
