"""Runs the built command."""

import io
import os
import subprocess
from pathlib import Path

import pandas as pd
import pytest

ROOT = Path(__file__).resolve().parents[2]
BUILD = ROOT / "build"
HELMFLASH = Path(os.environ.get("HELMFLASH_COMMAND", BUILD / "bin" / "helmflash"))
MPIRUN = ["mpirun", "--allow-run-as-root", "--oversubscribe", "--mca", "btl", "self,vader", "-n"]
needs_mpi = pytest.mark.skipif(not Path(f"{HELMFLASH}-mpi").exists(), reason="built without MPI")


def run(*arguments, code=0, prefix=(), **options):
    """The first argument may hold several, parted by blanks."""
    command = [*prefix, HELMFLASH, *arguments[0].split(), *arguments[1:]]
    done = subprocess.run(list(map(str, command)), capture_output=True, text=True, timeout=300, **options)
    assert done.returncode == code, done.stderr
    return done


def frame(*arguments, **options):
    return pd.read_csv(io.StringIO(run(*arguments, **options).stdout))


def refusal(*arguments, code=2, **options):
    """The one line with which the command gives up."""
    done = run(*arguments, code=code, **options)
    assert done.stdout == ""
    assert done.stderr.count("\n") == 1, done.stderr
    return done.stderr
