"""compare.py [SECTION...]: helmflash beside its peers, as the tables of docs/performance.md."""

import json
import sys
import tempfile
from collections.abc import Callable, Iterable, Iterator
from importlib.metadata import version
from pathlib import Path

import numpy as np
from commands import command_rows, memory_rows
from native import best
from peers import CoolPropTable, coolprop_exact, teqp_derivatives
from roofline import roofline_rows
from workloads import BUILD, FLUID, Row, fastest, make_states, ours, seconds, usual_outputs

import helmflash

OURS, THEIRS = 10**6, 4000


def kernel_rows() -> Iterator[Row]:
    states = {pair: make_states(pair, OURS) for pair in ("T,rho", "T,p", "p,h", "p,s", "rho,u")}
    # Under another name, so that its tables are built at run time like any file's.
    from_file = helmflash.Fluid.from_json(json.dumps(json.loads(FLUID.to_json()) | {"name": "a file"}))
    timers = {pair: ours(given) for pair, given in states.items()}
    timers["derivatives"] = ours(states["T,rho"], ["ar_00", "ar_10", "ar_01", "ar_20", "ar_11", "ar_02"])
    timers["file"] = ours(states["T,p"], fluid=from_file)
    timers["two threads"] = ours(states["T,p"], threads=2)
    for pair, given in states.items():
        few = {name: values[:THEIRS] for name, values in given.items()}
        timers[f"exact {pair}"] = teqp_derivatives(few) if pair == "T,rho" else coolprop_exact(few)
    for pair in ("T,p", "p,h"):
        timers |= {f"{name} {pair}": CoolPropTable(name, make_states(pair, OURS // 5)) for name in ("TTSE", "BICUBIC")}
    time = fastest(timers, rounds=12)

    def row(work: str, mine: str, other: float, name: str, goal: float, as_cost: bool = False) -> Row:
        ratio = time[mine] / other if as_cost else other / time[mine]
        met = ratio <= goal if as_cost else ratio >= goal
        shown = f"{ratio:.3g} x {'the time' if as_cost else 'as fast'}"
        return [
            work,
            f"{time[mine]:.1f}",
            f"{other:.{0 if other > 99 else 1}f}, {name}",
            shown,
            f"{goal:g}, {'met' if met else '**missed**'}",
        ]

    for pair, goal in [("T,p", 150), ("p,h", 250), ("p,s", 250), ("rho,u", 120)]:
        yield row(f"({pair})", pair, time[f"exact {pair}"], "CoolProp exact", goal)
    for pair, goal in [("T,p", 8), ("p,h", 3)]:
        table = min(("TTSE", "BICUBIC"), key=lambda name: time[f"{name} {pair}"])
        yield row(f"({pair})", pair, time[f"{table} {pair}"], f"CoolProp {table} table", goal)
    yield row("(T,rho), six Helmholtz derivatives", "derivatives", time["exact T,rho"], "teqp", 50)
    for pair, goal in [("T,p", 2), ("p,h", 4), ("rho,u", 4)]:
        yield row(f"({pair})", pair, time["T,rho"], "our (T,rho)", goal, as_cost=True)
    yield row("(T,p), from a fluid file", "file", time["T,p"], "built in", 1.5, as_cost=True)
    yield row("(T,p), two threads", "two threads", time["T,p"], "one thread", 1.9)


def table_rows() -> Iterator[Row]:
    for pair in ("T,p", "p,h"):
        for name in ("TTSE", "BICUBIC"):
            table = CoolPropTable(name, make_states(pair, OURS // 5))
            errors, unanswered = table.density_errors()
            cells = [f"{np.median(errors):.0e}", f"{100 * np.mean(errors > 0.01):.1f} %", f"{100 * unanswered:.0f} %"]
            yield [f"{name}, ({pair})", f"{min(table() for _ in range(5)):.0f}", *cells]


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
    time = fastest(timers, rounds=10)
    yield from ([name, f"{value:.1f}", f"{value / time['C++']:.2f}"] for name, value in time.items())


def instruction_set_rows() -> Iterator[Row]:
    by_pair: dict[str, Row] = {}
    for name, value in best("/(scalar|baseline|avx2|avx512)/", "per_point", repeats=7).items():
        by_pair.setdefault(name.split("/")[1].replace("_", ","), []).append(f"{value * 1e9:.0f}")
    yield from ([f"({pair})", *times] for pair, times in by_pair.items())


def size_rows() -> Iterator[Row]:
    for exponent in range(2, 9):
        states = {name: np.resize(values, 10**exponent) for name, values in make_states("T,p", OURS).items()}
        rounds = 1 if exponent > 7 else 3 if exponent > 5 else 100
        yield [f"1e{exponent}", *(f"{fastest({'': ours(states, threads=n)}, rounds)['']:.0f}" for n in (1, 2))]


def fluid_rows() -> Iterator[Row]:
    states = make_states("T,p", OURS)
    warm = {name: values[(states["T"] > 315) & (states["T"] < 690)] for name, values in states.items()}
    time = fastest({name: ours(warm, fluid=helmflash.Fluid(name)) for name in helmflash.fluids()}, rounds=5)
    yield from ([name, f"{value:.0f}"] for name, value in time.items())


def main(wanted: list[str], folder: Path) -> None:
    about = helmflash.info()
    wide = {"avx2": ["AVX2"], "avx512": ["AVX2", "AVX-512"]}.get(about["instruction_set"], [])
    sections: dict[str, tuple[Row, Iterable[Row]]] = {
        "kernels": (["Work", "ns a point", "Beside", "Ratio", "Goal"], kernel_rows()),
        "tables": (["CoolProp table", "ns a point", "Median density error", "Over 1 % off", "No answer"], table_rows()),
        "sets": (["Pair", "scalar", "baseline", *wide], instruction_set_rows()),
        "sizes": (["Points", "One thread", "Two threads"], size_rows()),
        "fluids": (["Fluid", "ns a point"], fluid_rows()),
        "python": (["Caller", "ns a point", "Over C++"], python_rows()),
        "roofline": (
            ["Pair", "Instructions", "Vector arithmetic", "Of the FMA issue rate"],
            roofline_rows(folder, BUILD / "roofline.png") if wide else [],
        ),
        "commands": (["Command", "Ours", "Beside", "Times as fast", "Goal"], command_rows(folder)),
        "memory": (["Command", "Smaller", "Larger"], memory_rows(folder)),
    }
    if not set(wanted) <= set(sections):
        sys.exit(f"the sections are {', '.join(sections)}")
    print(about, {name: version(name) for name in ("CoolProp", "teqp", "pandas")})
    for name in wanted or sections:
        heading, rows = sections[name]
        print(f"\n{name}\n")
        for row in [heading, ["---"] * len(heading), *rows]:
            print("|", " | ".join(row), "|", flush=True)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory(dir=BUILD) as scratch:
        main(sys.argv[1:], Path(scratch))
