"""Mixtures beside CoolProp, on one thread."""

import time
from collections.abc import Iterator
from contextlib import suppress
from typing import Any

import CoolProp.CoolProp as CP
import numpy as np
from workloads import Row, best_so_far, fastest

import helmflash

MIXTURES = ["Work", "ns a state", "CoolProp, ns", "Times as fast"]
BLEND = {"n-Heptane": 0.1, "n-Octane": 0.2, "n-Decane": 0.3, "n-Dodecane": 0.4}
PAIRS = {"T,p": (CP.PT_INPUTS, "p,T"), "p,h": (CP.HmassP_INPUTS, "h,p"), "rho,u": (CP.DmassUmass_INPUTS, "rho,u")}
OURS = 100_000


def clock_cost() -> float:
    """What one reading adds to an interval."""
    return float(np.median(np.diff([time.process_time_ns() for _ in range(1000)])))


def coolprop_time(state: Any, states: Any, pair: str, count: int, transport: bool) -> float:
    """For each of the first `count` states that it answers. It has no cp or w in two phases, so h, s, rho and T."""
    code, order = PAIRS[pair]
    times = []
    for i in range(count):
        first, second = (states[name][i] for name in order.split(","))
        with suppress(ValueError):
            start = time.process_time_ns()
            if "x" in states:
                state.set_mole_fractions([states["x"][i], 1 - states["x"][i]])
            state.update(code, first, second)
            state.hmass(), state.smass(), state.rhomass(), state.T()
            if transport:
                state.viscosity(), state.conductivity()
            times.append(time.process_time_ns() - start)
    return float(np.mean(times)) - clock_cost()


def row(
    work: str,
    mixture: helmflash.Mixture,
    state: Any,
    states: Any,
    pair: str,
    count: int,
    transport: bool = False,
) -> Row:
    """By the process's own clock, since a turn of CoolProp's is too long to fall into a quiet spell."""
    inputs = {name: states[name] for name in [*pair.split(","), *(["Y"] if "Y" in states else [])]}
    props = ("rho,h,s,cp,w" if pair == "T,p" else "T,Q,s,cp,w") + (",mu,lambda" if transport else "")

    def ours() -> float:
        start = time.process_time_ns()
        mixture.eval(**inputs, props=props, threads=1, strict=True)
        return (time.process_time_ns() - start) / len(states["T"])

    theirs = best_so_far(lambda: coolprop_time(state, states, pair, count, transport))
    ours()  # Builds the tables.
    best = fastest({"ours": best_so_far(ours), "theirs": theirs}, rounds=4)
    ratio = best["theirs"] / best["ours"]
    return [work, f"{best['ours']:.0f}", f"{best['theirs']:.0f}", f"{ratio:.0f}"]


def mixture_rows() -> Iterator[Row]:
    random = np.random.default_rng(9)
    spray, state = helmflash.Mixture("n-decane", "nitrogen"), CP.AbstractState("HEOS", "n-Decane&Nitrogen")
    x, (fuel, gas) = random.uniform(size=OURS), spray.molar_masses.values()
    given: Any = {
        "T": random.uniform(300, 900, OURS),
        "p": random.uniform(1e6, 2e7, OURS),
        "Y": x * fuel / (x * fuel + (1 - x) * gas),
    }
    states = given | {"x": x} | dict(spray.eval(**given, props="h,rho,u"))
    for pair, count in [("T,p", 1000), ("p,h", 60), ("rho,u", 12)]:
        yield row(f"n-Decane + nitrogen, ({pair},Y)", spray, state, states, pair, count)
    yield row("n-Decane + nitrogen, (T,p,Y), with transport", spray, state, states, "T,p", 1000, transport=True)

    blend, state = helmflash.Mixture(BLEND, pairs="published"), CP.AbstractState("HEOS", "&".join(BLEND))
    state.set_mole_fractions(list(BLEND.values()))
    boiling = blend.eval(T=random.uniform(350, 600, 2000), Q=random.uniform(size=2000), props="T,p")
    yield row("Four alkanes, (T,p) in the dome", blend, state, boiling, "T,p", 300)
    state.specify_phase(CP.iphase_liquid)
    liquid = {"T": random.uniform(300, 550, OURS), "p": random.uniform(3e6, 1e8, OURS)}
    yield row("Four alkanes, liquid (T,p); CoolProp's phase imposed", blend, state, liquid, "T,p", 10_000)
