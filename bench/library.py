"""Each built-in fluid beside CoolProp: in batches, and one state at a time from Python."""

from collections.abc import Callable, Iterator
from typing import Any

import CoolProp.CoolProp as CP
import numpy as np
from peers import NetTime, coolprop_exact
from workloads import Row, States, fastest, ours

import helmflash
import helmflash.coolprop as ours_as_coolprop

BATCHES = ["Fluid", "(T,p), ns", "Times CoolProp", "(p,h), ns", "Times CoolProp"]
SINGLE_STATES = ["Fluid", "Inputs", "`PropsSI`, ns", "Times CoolProp", "`AbstractState`, ns", "Times CoolProp"]


def states_over_range(fluid: helmflash.Fluid, pair: str, count: int) -> States:
    """T uniform over the whole range, and p log-uniform from 1 kPa to 100 MPa. A fifth of (p, h) is two-phase."""
    random, limits = np.random.default_rng(8), fluid.constants
    T = random.uniform(limits["T_triple"], limits["T_max"], count)
    p = 1e3 * (min(limits["p_max"], 1e8) / 1e3) ** random.uniform(size=count)
    dry = fluid.eval(T=T, p=p, props=pair)
    if pair != "T,p":
        mixed = random.uniform(size=count) < 0.2
        T = random.uniform(limits["T_triple"], limits["T_critical"], mixed.sum())
        dome = fluid.eval(T=T, Q=random.uniform(size=mixed.sum()), props=pair, strict=True)
        for name in pair.split(","):
            dry[name][mixed] = dome[name]
    return {name: dry[name][dry.ok] for name in pair.split(",")}


def in_coolprop(name: str) -> str | None:
    theirs = ours_as_coolprop.get_fluid_param_string(name, "name")
    return theirs if theirs in CP.FluidsList() else None


def solvable(states: States, theirs: str, count: int) -> States:
    """The first states that CoolProp answers."""
    (first, x), (second, y) = ((name.upper(), values[:count]) for name, values in states.items())
    answered = np.isfinite(CP.PropsSI("D", first, x, second, y, theirs))
    return {name: values[:count][answered] for name, values in states.items()}


def batch_rows() -> Iterator[Row]:
    for name in helmflash.fluids():
        fluid, theirs, row = helmflash.Fluid(name), in_coolprop(name), [name]
        for pair in ("T,p", "p,h"):
            states = states_over_range(fluid, pair, 200_000)
            timers = {"ours": ours(states, fluid=fluid)}
            if theirs:
                timers["theirs"] = coolprop_exact(solvable(states, theirs, 500), theirs, same=fluid)
            time = fastest(timers, rounds=6)
            row += [f"{time['ours']:.0f}", f"{time['theirs'] / time['ours']:.0f}" if theirs else ""]
        yield row


def loops(library: Any, fluid: str, states: States) -> dict[str, Callable[[], float]]:
    """Timers of the two loops that scripts are made of, in nanoseconds a state, less an empty loop's."""
    (first, x), (second, y) = ((name.upper(), values.tolist()) for name, values in states.items())
    rows, state = list(zip(x, y, strict=True)), library.AbstractState("HEOS", fluid)
    pair = CP.PT_INPUTS if first == "T" else CP.HmassP_INPUTS

    def by_name() -> None:
        for a, b in rows:
            library.PropsSI("D", first, a, second, b, fluid)

    def by_state() -> None:
        for a, b in rows:
            state.update(pair, b, a)
            state.rhomass()

    def empty() -> None:
        for _a, _b in rows:
            pass

    def timer(loop: Callable[[], None]) -> Callable[[], float]:
        net = NetTime(loop, empty)
        return lambda: net() / len(rows) * 1e9

    return {"PropsSI": timer(by_name), "AbstractState": timer(by_state)}


def single_state_rows() -> Iterator[Row]:
    for name in ("n-Dodecane", "n-Heptane", "Methanol", "Hydrogen", "Nitrogen", "CarbonDioxide", "Water"):
        for pair in ("T,p", "p,h"):
            states = solvable(states_over_range(helmflash.Fluid(name), pair, 1000), name, 200)
            timers = loops(ours_as_coolprop, name, states)
            timers |= {f"their {call}": timer for call, timer in loops(CP, name, states).items()}
            time = fastest(timers, rounds=10)
            row = [name, f"({pair})"]
            for call in ("PropsSI", "AbstractState"):
                row += [f"{time[call]:.0f}", f"{time[f'their {call}'] / time[call]:.1f}"]
            yield row
