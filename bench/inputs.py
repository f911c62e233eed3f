"""Reading files: compressed HDF5 beside h5py, and each format's time and memory for ten times the rows."""

from collections.abc import Callable, Iterator
from pathlib import Path

import h5py
import numpy as np
from commands import HELMFLASH, run, wall_time
from workloads import Row, States, make_states, seconds

SCALING = ["Input", "4e5 rows", "4e6 rows", "Times as long", "Peak memory"]


def write_hdf5(path: Path, states: States, compression: str | None = None) -> None:
    """Compressed, it has the chunks that netCDF gives 4 million doubles."""
    with h5py.File(path, "w") as file:
        for name, values in states.items():
            storage = {"compression": compression, "shuffle": True, "chunks": (values.size // 2,)}
            file.create_dataset(name, data=values, **(storage if compression else {}))


def write_rows(path: Path, states: States, head: str, form: str) -> None:
    path.write_text(head + "".join(map(form.format, *(values.tolist() for values in states.values()))))


def write_block(path: Path, states: States) -> None:
    with path.open("w") as file:
        file.write(f"VARIABLES = T p\nZONE I={states['T'].size}, DATAPACKING=BLOCK\n")
        for values in states.values():
            file.write("".join(map(("{:.9E} " * 5 + "\n").format, *values.reshape(-1, 5).T.tolist())))


def write_npy(path: Path, states: States) -> None:
    with path.open("wb") as file:
        np.save(file, np.rec.fromarrays(list(states.values()), dtype=[(name, "f8") for name in states]))


WRITERS: dict[str, Callable[[Path, States], None]] = {
    "CSV": lambda path, states: write_rows(path, states, "T,p\n", "{:.9E},{:.9E}\n"),
    "OpenFOAM": lambda path, states: write_rows(path, states, "# Time U T p\n", "1 (1 0 0) {:.9E} {:.9E}\n"),
    "Tecplot POINT": lambda path, states: write_rows(path, states, "VARIABLES = T p\nZONE\n", "{:.9E} {:.9E}\n"),
    "Tecplot BLOCK": write_block,
    "`.npy`": write_npy,
    "HDF5": write_hdf5,
}


def states_of(count: int) -> States:
    return {name: np.resize(values, count) for name, values in make_states("T,p", 10**6).items()}


def evaluation(path: Path, ending: str) -> list[str | Path]:
    return [HELMFLASH, "eval", path, "--fluid", "n-dodecane", "--props", "rho", "-o", path.with_name(f"out.{ending}")]


def input_rows(folder: Path) -> Iterator[Row]:
    path, report = folder / "states", folder / "peak"
    for name, write in WRITERS.items():
        times, peaks = [], []
        for count in (4 * 10**5, 4 * 10**6):
            write(path, states_of(count))
            command = ["/usr/bin/time", "-o", report, "-f", "%M", *evaluation(path, "npy")]
            times.append(wall_time(*map(str, command), repeats=3))
            peaks.append(f"{int(report.read_text()) * 1024 / 1e6:.0f}")
        yield [name, *(f"{time:.3g} s" for time in times), f"{times[1] / times[0]:.1f}", f"{' and '.join(peaks)} MB"]


def compressed_rows(folder: Path) -> Iterator[Row]:
    plain, packed = folder / "plain.h5", folder / "packed.h5"
    write_hdf5(plain, states_of(4 * 10**6))
    write_hdf5(packed, states_of(4 * 10**6), "gzip")

    def inflate() -> None:
        with h5py.File(packed) as file:
            _ = file["T"][:], file["p"][:]

    turns = [inflate, lambda: run(*evaluation(plain, "h5")), lambda: run(*evaluation(packed, "h5"))]
    theirs, uncompressed, ours = np.min([[seconds(turn) for turn in turns] for _ in range(7)], axis=0)
    yield [f"{time:.3g} s" for time in (ours, theirs, uncompressed)]
