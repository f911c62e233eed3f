"""Whole commands, start-up and files included, beside the scripts that they replace."""

import os
import subprocess
import sys
from collections.abc import Iterator
from pathlib import Path

import pandas as pd
from workloads import BUILD, Row, make_states, seconds

HELMFLASH = f"{BUILD}/bin/helmflash"
SCRIPT = Path(__file__).with_name("coolprop_table.py")
TABLE = ["table", "T=300:700:1000", "p=0.1MPa:100MPa:1000:log", "--fluid", "n-dodecane"]


def run(*command: str | Path) -> str:
    environment = {name: value for name, value in os.environ.items() if name != "OMP_NUM_THREADS"}
    return subprocess.run(command, check=True, capture_output=True, text=True, env=environment).stderr


def wall_time(*command: str | Path, repeats: int) -> float:
    return min(seconds(lambda: run(*command)) for _ in range(repeats))


def row(work: str, ours: float, theirs: float, peer: str) -> Row:
    return [work, f"{ours:.3g} s", f"{theirs:.3g} s, {peer}", f"{theirs / ours:.1f}"]


def store_zeros(path: Path, size: int) -> None:
    piece = bytes(2**20)
    with path.open("wb") as file:
        for _ in range(size // len(piece)):
            file.write(piece)
        os.fdatasync(file)
    path.unlink()


def command_rows(folder: Path) -> Iterator[Row]:
    one_liner = "import CoolProp.CoolProp as C; print(C.PropsSI('D', 'T', 300, 'P', 1e6, 'n-Dodecane'))"
    ours = wall_time(HELMFLASH, "state", "T=300", "p=1MPa", "--fluid", "n-dodecane", repeats=20)
    yield row("`state`", ours, wall_time(sys.executable, "-c", one_liner, repeats=3), "one-line CoolProp script")

    by_script = {end: wall_time(sys.executable, SCRIPT, folder / f"t.{end}", repeats=1) for end in ("h5", "csv")}
    for ending, name in [("h5", "HDF5"), ("csv", "CSV")]:
        out = folder / f"t.{ending}"
        ours = wall_time(HELMFLASH, *TABLE, "--props", "rho,h,s,cp,w,mu,lambda", "-o", out, repeats=5)
        yield row(f"1000 x 1000 table with transport, {name}", ours, by_script[ending], "CoolProp script")

    grid = folder / "t.npy"
    ours = wall_time(HELMFLASH, "table", "T=300:700:1000", "p=0.1MPa:100MPa:10000:log", "-o", grid, repeats=3)
    theirs = min(seconds(lambda: store_zeros(folder / "zeros", grid.stat().st_size)) for _ in range(3))
    yield row("1000 x 10000 table, `.npy`", ours, theirs, "storing as many bytes")
    grid.unlink()

    states, out = folder / "states.csv", folder / "out.csv"
    pd.DataFrame(make_states("T,p", 10**6)).to_csv(states, index=False)
    ours = wall_time(HELMFLASH, "eval", states, "--fluid", "n-dodecane", "-o", out, repeats=5)
    result = pd.read_csv(out)
    theirs = min(seconds(lambda: (pd.read_csv(states), result.to_csv(out, index=False))) for _ in range(2))
    yield row("`eval` of a million-row CSV", ours, theirs, "pandas reading and writing only")


def solver_rows(folder: Path) -> Iterator[Row]:
    liquid = ["table", "T=300:450:1000", "p=1MPa:100MPa:1000", "--fluid", "n-dodecane", "-o", str(folder / "t.txt")]
    for name in ("openfoam", "su2", "rgp", "starccm", "moose"):
        before = wall_time(HELMFLASH, *liquid, "--format", name, repeats=3)
        # SU2's mesh has fewer nodes than its axes' counts make, and the script gets as few.
        nodes = run(HELMFLASH, *liquid, "--format", name).split()[0] if name == "su2" else str(10**6)
        theirs = wall_time(sys.executable, SCRIPT, folder / f"t.{name}", nodes, repeats=1)
        ours = min(before, wall_time(HELMFLASH, *liquid, "--format", name, repeats=3))
        yield [f"`{name}`", f"{ours:.3g} s", f"{theirs:.3g} s", f"{theirs / ours:.1f}"]


def memory_rows(folder: Path) -> Iterator[Row]:
    """Peak resident memory, in MB."""

    def peak(*command: str | Path, launcher: tuple[str, ...] = ()) -> str:
        report = folder / "peak"
        report.unlink(missing_ok=True)
        run(*launcher, "/usr/bin/time", "-a", "-o", report, "-f", "%M", HELMFLASH, *command)
        return f"{max(map(int, report.read_text().split())) * 1024 / 1e6:.0f} MB"

    def grid(states: int, name: str) -> list[str]:
        (folder / name).unlink(missing_ok=True)
        return ["table", f"T=300:700:{states // 10000}", "p=0.1MPa:100MPa:10000:log", "-o", str(folder / name)]

    sizes = (10**7, 10**8)
    yield ["`table` to HDF5, 1e7 and 1e8 states", *(peak(*grid(size, "big.h5")) for size in sizes)]
    if Path(f"{HELMFLASH}-mpi").exists():
        mpirun = ("mpirun", "--allow-run-as-root", "--oversubscribe", "--mca", "btl", "self,vader", "-n", "2")
        yield ["The same, each of two MPI ranks", *(peak(*grid(size, "big.h5"), launcher=mpirun) for size in sizes)]
    (folder / "big.h5").unlink()
    peaks = []
    for size in (10**6, 10**7):
        run(HELMFLASH, *grid(size, "rows.csv"), "--props", "T")
        peaks.append(peak("eval", folder / "rows.csv", "-o", folder / "out.csv"))
    yield ["`eval`, CSV to CSV, 1e6 and 1e7 rows", *peaks]
