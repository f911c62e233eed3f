"""n-Dodecane beside CoolProp and teqp: the headline figures, and their chart."""

from collections.abc import Iterator
from pathlib import Path

import numpy as np
from matplotlib.figure import Figure
from peers import CoolPropTable, coolprop_exact, teqp_derivatives
from workloads import OURS, Row, States, best_so_far, fastest, make_states, ours, usual_outputs

import helmflash

THEIRS = 4000
KERNELS = ["Work", "ns a state", "Beside", "Its ns a state", "Times as fast"]
TABLES = ["CoolProp table", "ns a state", "Median density error", "Over 1 % off", "No answer"]
EXACT, TABLE = "CoolProp, exact", "CoolProp, fastest table"
# The work, our timer, the peer and its timer.
COMPARISONS = [
    *((f"({pair})", pair, EXACT, f"exact {pair}") for pair in ("T,p", "p,h", "p,s", "rho,u")),
    *((f"({pair})", pair, TABLE, f"table {pair}") for pair in ("T,p", "p,h")),
    ("(T,p), with viscosity and conductivity", "transport", EXACT, "exact transport"),
    ("(T,p), n-decane from a fluid file", "file", EXACT, "exact file"),
    ("(T,rho), six Helmholtz derivatives", "derivatives", "teqp", "exact T,rho"),
    *((f"({pair}), single precision", f"single {pair}", EXACT, f"exact {pair}") for pair in ("T,p", "p,h")),
    ("(T,p), two threads", "two threads", "helmflash, one thread", "T,p"),
]


def kernel_times(quick: bool) -> dict[str, float]:
    """Nanoseconds a state. A quick run takes a tenth of the states and of the turns."""
    count, their_count, rounds = (OURS // 10, THEIRS // 10, 4) if quick else (OURS, THEIRS, 40)
    states = {pair: make_states(pair, count) for pair in ("T,rho", "T,p", "p,h", "p,s", "rho,u")}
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
        return {name: values[:their_count] for name, values in given.items()}

    for pair, given in states.items():
        timers[f"exact {pair}"] = teqp_derivatives(few(given)) if pair == "T,rho" else coolprop_exact(few(given))
    timers["exact transport"] = coolprop_exact(few(by_T_p), transport=True)
    timers["exact file"] = coolprop_exact(few(cooler), fluid="n-Decane")
    for pair in ("T,p", "p,h"):
        for name in ("TTSE", "BICUBIC"):
            timers[f"{name} {pair}"] = best_so_far(CoolPropTable(name, make_states(pair, count // 5)))
    time = fastest(timers, rounds)
    return time | {f"table {pair}": min(time[f"TTSE {pair}"], time[f"BICUBIC {pair}"]) for pair in ("T,p", "p,h")}


def draw_speed(time: dict[str, float], machine: str, picture: Path) -> None:
    groups = {
        "From (T, p)": {"helmflash": "T,p", TABLE: "table T,p", EXACT: "exact T,p"},
        "From (p, h)": {"helmflash": "p,h", TABLE: "table p,h", EXACT: "exact p,h"},
        "From (rho, u)": {"helmflash": "rho,u", EXACT: "exact rho,u"},
        "Helmholtz derivatives at (T, rho)": {"helmflash": "derivatives", "teqp": "exact T,rho"},
    }
    figure = Figure(figsize=(6.8, 4.6), layout="constrained")
    panels = figure.subplots(len(groups), sharex=True, height_ratios=[len(bars) for bars in groups.values()])
    for axes, (work, bars) in zip(panels, groups.items(), strict=True):
        values = [time[timer] for timer in bars.values()]
        drawn = axes.barh(list(bars), values, color=["#1f6fb2", *["#b0b7be"] * (len(bars) - 1)], log=True)
        labels = [f"{values[0]:.0f}", *(f"{value:,.0f} ({value / values[0]:,.0f} times)" for value in values[1:])]
        axes.bar_label(drawn, labels, padding=3, fontsize=9)
        axes.invert_yaxis()
        axes.set_title(work, loc="left", fontsize=9, weight="bold", pad=2)
        axes.set_xlim(5, 100 * time["exact p,h"])
        axes.spines[["top", "right"]].set_visible(False)
    panels[-1].set_xlabel("nanoseconds a state (shorter is faster)")
    figure.suptitle(f"n-Dodecane on one core of {machine}", fontsize=10)
    figure.savefig(picture, dpi=100)


def kernel_rows(quick: bool, machine: str, picture: Path | None) -> Iterator[Row]:
    time = kernel_times(quick)
    if picture:
        draw_speed(time, machine, picture)
    for work, mine, peer, theirs in COMPARISONS:
        ratio = time[theirs] / time[mine]
        yield [work, f"{time[mine]:.1f}", peer, f"{time[theirs]:.0f}", f"{ratio:.{0 if ratio > 20 else 1}f}"]


def table_rows() -> Iterator[Row]:
    for pair in ("T,p", "p,h"):
        for name in ("TTSE", "BICUBIC"):
            table = CoolPropTable(name, make_states(pair, OURS // 5))
            errors, unanswered = table.density_errors()
            cells = [f"{np.median(errors):.0e}", f"{100 * np.mean(errors > 0.01):.1f} %", f"{100 * unanswered:.0f} %"]
            yield [f"{name}, ({pair})", f"{min(table() for _ in range(5)):.0f}", *cells]
