"""Times helmflash beside its peers, and prints the tables of docs/performance.md."""

import argparse
import shutil
import subprocess
import tempfile
from collections.abc import Callable, Iterable, Iterator
from itertools import chain
from pathlib import Path

import numpy as np
from commands import command_rows, memory_rows, solver_rows
from headline import KERNELS, TABLES, kernel_rows, table_rows
from inputs import SCALING, compressed_rows, input_rows
from library import BATCHES, SINGLE_STATES, batch_rows, single_state_rows
from mixtures import MIXTURES, mixture_rows
from native import best
from page import DOCS, machine_rows, processor, table_line, write_page
from plan import HEADING, plan_rows
from roofline import roofline_rows
from workloads import BUILD, FLUID, OURS, Row, best_so_far, fastest, make_states, ours, seconds, usual_outputs


def python_rows() -> Iterator[Row]:
    states = make_states("T,p", OURS)
    T, p = states.values()
    timers: dict[str, Callable[[], float]] = {
        "C++": lambda: 1e9 * min(best("n-dodecane/T_p/one_thread/shuffled/1000000/", "per_point", repeats=3).values()),
        "Python, into given arrays": ours(states),
        "Python, into new arrays": lambda: min(
            1e9 / OURS * seconds(lambda: FLUID.eval(T=T, p=p, props=usual_outputs(states), threads=1)) for _ in range(3)
        ),
    }
    time = fastest({name: best_so_far(timer) for name, timer in timers.items()}, rounds=20)
    yield from ([name, f"{value:.1f}", f"{value / time['C++']:.2f}"] for name, value in time.items())


def instruction_set_rows(sets: list[str]) -> Iterator[Row]:
    by_work: dict[str, dict[str, float]] = {}
    for name, value in best(f"/({'|'.join(sets)})/", "per_point", repeats=24).items():
        work, engine = name.split("/")[1:3]
        by_work.setdefault(work, {})[engine] = value * 1e9
    for work, times in by_work.items():
        pair, *extras = work.split("+")
        ratio = [f"{times['avx2'] / times['avx512']:.2f}"] if "avx512" in sets else []
        yield [", ".join([f"({pair.replace('_', ',')})", *extras]), *(f"{times[name]:.0f}" for name in sets), *ratio]


def size_rows() -> Iterator[Row]:
    for exponent in range(2, 9):
        states = {name: np.resize(values, 10**exponent) for name, values in make_states("T,p", OURS).items()}
        rounds = 1 if exponent > 7 else 3 if exponent > 5 else 100
        yield [f"1e{exponent}", *(f"{fastest({'': ours(states, threads=n)}, rounds)['']:.0f}" for n in (1, 2))]


def sections_of(folder: Path, quick: bool, chart: Path | None) -> dict[str, tuple[Row, Iterable[Row]]]:
    """Each one's heading and rows. Nothing is timed until its rows are read."""
    said = subprocess.run([BUILD / "bin/helmflash", "info"], check=True, capture_output=True, text=True).stdout
    sets = [name for name in ("scalar", "baseline", "avx2", "avx512") if name in said.split("this CPU runs")[1]]
    return {
        "machine": (["Machine", ""], machine_rows()),
        "kernels": (KERNELS, kernel_rows(quick, processor(), chart)),
        "tables": (TABLES, table_rows()),
        "sets": (["Work", *sets, *(["avx2 / avx512"] if "avx512" in sets else [])], instruction_set_rows(sets)),
        "sizes": (["States", "One thread", "Two threads"], size_rows()),
        "fluids": (BATCHES, batch_rows()),
        "loops": (SINGLE_STATES, single_state_rows()),
        "mixtures": (MIXTURES, mixture_rows()),
        "python": (["Caller", "ns a state", "Over C++"], python_rows()),
        "plan": (HEADING, plan_rows(folder)),
        "solvers": (["Format", "Ours", "CoolProp script", "Times as fast"], solver_rows(folder)),
        "roofline": (
            ["Pair", "Instructions", "Vector arithmetic", "Of the FMA issue rate"],
            roofline_rows(folder, BUILD / "roofline.png") if "avx2" in sets else [],
        ),
        "commands": (["Command", "Ours", "Beside", "Times as fast"], command_rows(folder)),
        "inputs": (SCALING, input_rows(folder)),
        "compressed": (["Ours", "h5py, reading only", "Ours, uncompressed"], compressed_rows(folder)),
        "memory": (["Command", "Smaller", "Larger"], memory_rows(folder)),
    }


def main(folder: Path) -> None:
    parser = argparse.ArgumentParser("scripts/bench", description=__doc__)
    parser.add_argument("sections", nargs="*", metavar="SECTION", help="default: all")
    parser.add_argument("--quick", action="store_true", help="a tenth of the states and turns, for the section kernels")
    parser.add_argument("--chart", type=Path, help="draw the section kernels into this picture")
    parser.add_argument("--write", action="store_true", help="put all tables and charts into docs/performance.md")
    given = parser.parse_args()
    if given.write and (given.sections or given.quick or given.chart):
        parser.error("--write takes nothing else, because the page shows one whole run")
    sections = sections_of(folder, given.quick, BUILD / "speed.png" if given.write else given.chart)
    if not set(given.sections) <= set(sections):
        parser.error(f"the sections are {', '.join(sections)}")
    tables: dict[str, list[Row]] = {}
    for name in dict.fromkeys(["machine", *(given.sections or sections)]):
        heading, rows = sections[name]
        print(f"\n{name}\n")
        for row in chain([heading, ["---"] * len(heading)], rows):
            tables.setdefault(name, []).append(row)
            print(table_line(row), flush=True)
    if given.write:
        write_page(tables)
        for picture in ("speed.png", "roofline.png"):
            shutil.copy(BUILD / picture, DOCS / "images")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory(dir=BUILD) as scratch:
        main(Path(scratch))
