"""Outputs appear whole or not at all, from one process or several."""

import os
import resource
import shutil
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
        if any(path.stat().st_size > 0 for path in Path().glob(".t.h5.*.part")):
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


@pytest.mark.parametrize("later", ["t.h5", "other.csv"])
def test_a_later_run_clears_what_a_killed_one_left_but_not_what_is_being_written(later):
    Path(".notes.part").write_text("the user's")
    process = start_and_wait_for_output([HELMFLASH, *LONG_TABLE])
    (part,) = Path().glob(".t.h5.*.part")
    run("sat T=300 -o", later)
    assert part.exists()
    process.kill()
    process.wait(30)
    assert part.exists()
    run("sat T=300 -o", later)
    assert set(os.listdir()) == {".notes.part", "t.h5", later}


@pytest.mark.parametrize(
    "command", ["table T=300:400:5 p=1MPa:2MPa:5 --format openfoam -o of", "fluids", "info", "--help"]
)
def test_lines_that_cannot_be_printed_are_an_error(command):
    with open("/dev/full", "w") as full:
        done = subprocess.run([HELMFLASH, *command.split()], stdout=full, stderr=subprocess.PIPE, text=True)
    assert done.returncode == 1 and "standard output: cannot write" in done.stderr
    assert os.listdir() == []


def test_two_runs_of_mpich_in_one_folder_each_start_all_their_ranks():
    """With Hydra's variables, and a stand-in for helmflash-mpi that records who goes on to start MPI."""
    shutil.copy(HELMFLASH, "helmflash")
    Path("helmflash-mpi").write_text('#!/bin/sh\ntouch "started-$JOB$PMI_RANK"\n')
    Path("helmflash-mpi").chmod(0o755)
    ranks = []
    for job, rank in ("a0", "b0", "a1", "b1"):
        command = ["./helmflash", "table", f"T=300:{400 + ord(job)}:3", "p=1MPa:2MPa:3", "-o", f"{job}.h5"]
        variables = {"JOB": job, "PMI_RANK": rank, "PMI_SIZE": "2", "SLURM_JOB_ID": "7"}
        ranks.append(subprocess.Popen(command, env=os.environ | variables))
        time.sleep(0.1)
    assert [process.wait(60) for process in ranks] == [0] * 4
    assert sorted(path.name[-2:] for path in Path().glob("started-*")) == ["a0", "a1", "b0", "b1"]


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
