"""compare.py [SECTION...]: helmflash beside its peers, as the tables of docs/performance.md."""

import subprocess
import sys
import tempfile
from collections.abc import Callable, Iterable, Iterator
from importlib.metadata import version
from pathlib import Path

import numpy as np
from commands import command_rows, memory_rows, solver_rows
from inputs import SCALING, compressed_rows, input_rows
from library import BATCHES, SINGLE_STATES, batch_rows, single_state_rows
from mixtures import MIXTURES, mixture_rows
from native import best
from peers import CoolPropTable, coolprop_exact, teqp_derivatives
from plan import HEADING, plan_rows
from roofline import roofline_rows
from workloads import BUILD, FLUID, Row, States, best_so_far, fastest, make_states, ours, seconds, usual_outputs

import helmflash

OURS, THEIRS = 10**6, 4000


def verdict(ratio: float, goal: float) -> str:
    return f"{goal:g}, {'met' if ratio >= goal else '**missed**'}"


def kernel_rows() -> Iterator[Row]:
    states = {pair: make_states(pair, OURS) for pair in ("T,rho", "T,p", "p,h", "p,s", "rho,u")}
    by_T_p = states["T,p"]
    decane = helmflash.Fluid.from_json(helmflash.Fluid("n-decane").to_json())
    cooler = {name: values[by_T_p["T"] < decane.constants["T_max"]] for name, values in by_T_p.items()}
    timers = {pair: ours(given) for pair, given in states.items() if pair != "T,rho"}
    timers["derivatives"] = ours(states["T,rho"], ["ar_00", "ar_10", "ar_01", "ar_20", "ar_11", "ar_02"])
    timers["transport"] = ours(by_T_p, [*usual_outputs(by_T_p), "mu", "lambda"])
    timers["file"] = ours(cooler, fluid=decane)
    timers["two threads"] = ours(by_T_p, threads=2)
    timers |= {f"single {pair}": ours(states[pair], precision="single") for pair in ("T,p", "p,h")}

    def few(given: States) -> States:
        return {name: values[:THEIRS] for name, values in given.items()}

    for pair, given in states.items():
        timers[f"exact {pair}"] = teqp_derivatives(few(given)) if pair == "T,rho" else coolprop_exact(few(given))
    timers["exact transport"] = coolprop_exact(few(by_T_p), transport=True)
    timers["exact file"] = coolprop_exact(few(cooler), fluid="n-Decane")
    for pair in ("T,p", "p,h"):
        for name in ("TTSE", "BICUBIC"):
            timers[f"{name} {pair}"] = best_so_far(CoolPropTable(name, make_states(pair, OURS // 5)))
    time = fastest(timers, rounds=40)

    def row(work: str, mine: str, theirs: str, name: str, goal: float) -> Row:
        other = time[theirs]
        ratio = other / time[mine]
        beside = f"{other:.{0 if other > 99 else 1}f}, {name}"
        return [work, f"{time[mine]:.1f}", beside, f"{ratio:.{0 if ratio > 99 else 2}f}", verdict(ratio, goal)]

    exact = "CoolProp exact"
    for pair, goal in [("T,p", 180), ("p,h", 700), ("p,s", 650), ("rho,u", 350)]:
        yield row(f"({pair})", pair, f"exact {pair}", exact, goal)
    for pair, goal in [("T,p", 11), ("p,h", 3)]:
        table = min(("TTSE", "BICUBIC"), key=lambda name: time[f"{name} {pair}"])
        yield row(f"({pair})", pair, f"{table} {pair}", f"CoolProp {table} table", goal)
    yield row("(T,p), with viscosity and conductivity", "transport", "exact transport", exact, 130)
    yield row("(T,p), n-decane from a fluid file", "file", "exact file", exact, 120)
    yield row("(T,rho), six Helmholtz derivatives", "derivatives", "exact T,rho", "teqp", 60)
    for pair, goal in [("T,p", 380), ("p,h", 1200)]:
        yield row(f"({pair}), single precision", f"single {pair}", f"exact {pair}", exact, goal)
    yield row("(T,p), two threads", "two threads", "T,p", "one thread", 1.9)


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


def main(wanted: list[str], folder: Path) -> None:
    about = helmflash.info()
    said = subprocess.run([BUILD / "bin/helmflash", "info"], check=True, capture_output=True, text=True).stdout
    sets = [name for name in ("scalar", "baseline", "avx2", "avx512") if name in said.split("this CPU runs")[1]]
    sections: dict[str, tuple[Row, Iterable[Row]]] = {
        "kernels": (["Work", "ns a point", "Beside", "Times as fast", "Goal"], kernel_rows()),
        "tables": (["CoolProp table", "ns a point", "Median density error", "Over 1 % off", "No answer"], table_rows()),
        "sets": (["Work", *sets, *(["avx2 / avx512"] if "avx512" in sets else [])], instruction_set_rows(sets)),
        "sizes": (["Points", "One thread", "Two threads"], size_rows()),
        "fluids": (BATCHES, batch_rows()),
        "loops": (SINGLE_STATES, single_state_rows()),
        "mixtures": (MIXTURES, mixture_rows()),
        "python": (["Caller", "ns a point", "Over C++"], python_rows()),
        "plan": (HEADING, plan_rows(folder)),
        "solvers": (["Format", "Ours", "CoolProp script", "Times as fast", "Goal"], solver_rows(folder)),
        "roofline": (
            ["Pair", "Instructions", "Vector arithmetic", "Of the FMA issue rate"],
            roofline_rows(folder, BUILD / "roofline.png") if "avx2" in sets else [],
        ),
        "commands": (["Command", "Ours", "Beside", "Times as fast", "Goal"], command_rows(folder)),
        "inputs": (SCALING, input_rows(folder)),
        "compressed": (["Ours", "h5py reading", "Ours, uncompressed", "Goal"], compressed_rows(folder)),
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
