"""Timers for CoolProp and teqp, in nanoseconds a point, without the cost of Python's loop."""

import math
from collections.abc import Callable
from typing import Any

import CoolProp.CoolProp as CP
import numpy as np
import teqp
from workloads import BUILD, FLUID, Array, States, seconds, usual_outputs

import helmflash

NAME = "n-Dodecane"
M = FLUID.constants["molar_mass"]
KEYS = {"T": "T", "p": "P", "rho": "D", "h": "H", "s": "S", "u": "U", "cp": "C", "w": "A", "mu": "V", "lambda": "L"}
# Its code for each pair, and the order in which it takes the two.
PAIRS = {
    "T,p": (CP.PT_INPUTS, "p", "T"),
    "p,h": (CP.HmassP_INPUTS, "h", "p"),
    "p,s": (CP.PSmass_INPUTS, "p", "s"),
    "rho,u": (CP.DmassUmass_INPUTS, "rho", "u"),
}


class NetTime:
    """Seconds of `busy` less those of `idle`. Each keeps its own best: the least difference would pair a quick run of
    the one with a slow run of the other."""

    def __init__(self, busy: Callable[[], object], idle: Callable[[], object]) -> None:
        self.work = (busy, idle)
        self.best = [math.inf, math.inf]

    def __call__(self) -> float:
        self.best = [min(best, seconds(work)) for best, work in zip(self.best, self.work, strict=True)]
        return self.best[0] - self.best[1]


def coolprop_exact(
    states: States, fluid: str = NAME, transport: bool = False, arrays: bool = True, same: helmflash.Fluid = FLUID
) -> Callable[[], float]:
    """The faster of its array call, if `arrays`, and its low-level state object. `same` is our own of that fluid."""
    (first, x), (second, y) = states.items()
    outputs = [KEYS[name] for name in usual_outputs(states) + (["mu", "lambda"] if transport else [])]
    code, *order = PAIRS[f"{first},{second}"]
    rows = list(zip(*(states[name].tolist() for name in order), strict=True))
    state = CP.AbstractState("HEOS", fluid)
    state.update(CP.PT_INPUTS, 1e6, 300)
    getters = [state.rhomass if first == "T" else state.T, state.hmass, state.smass, state.cpmass, state.speed_sound]
    getters += [state.viscosity, state.conductivity] if transport else []
    # It raises an exception for the sound speed of a mixture, so those states are spared cp and w.
    wet = np.isfinite(same.eval(props="Q", **states)["Q"])  # type: ignore[arg-type]
    calls = [getters[:3] if mixed else getters for mixed in wet]
    idle = [[state.molar_mass] * len(wanted) for wanted in calls]

    def loop(update: Callable[..., object], reads: list[list[Any]]) -> None:
        for (a, b), wanted in zip(rows, reads, strict=True):
            update(code, a, b)
            for read in wanted:
                read()

    by_array = NetTime(lambda: CP.PropsSI(outputs, KEYS[first], x, KEYS[second], y, fluid), lambda: None)
    by_state = NetTime(lambda: loop(state.update, calls), lambda: loop(max, idle))
    return lambda: min(by_array() if arrays else math.inf, by_state()) / len(x) * 1e9


class CoolPropTable:
    """`fast_evaluate` has no cp or w, so it is timed for three outputs where we make five."""

    def __init__(self, backend: str, states: States) -> None:
        CP.set_config_string(CP.ALTERNATIVE_TABLES_DIRECTORY, f"{BUILD}/coolprop-tables/")
        self.state = CP.AbstractState(f"{backend}&HEOS", NAME)
        self.states = states
        by_T = "T" in states
        self.inputs = (
            (CP.PT_INPUTS, states["p"], states["T"]) if by_T else (CP.HmolarP_INPUTS, states["h"] * M, states["p"])
        )
        self.outputs = np.array([CP.iDmolar, *([CP.iHmolar] if by_T else [CP.iT]), CP.iSmolar], np.int32)
        self.out = np.zeros((len(states["p"]), 3))
        self.status = np.zeros(len(self.out), np.int32)

    def __call__(self) -> float:
        elapsed = seconds(lambda: self.state.fast_evaluate(*self.inputs, self.outputs, self.out, self.status))
        return elapsed / len(self.out) * 1e9

    def density_errors(self) -> tuple[Array, float]:
        """The relative errors of the states that it answers, and the share that it does not."""
        self()
        exact = FLUID.eval(props="rho", **self.states)["rho"]  # type: ignore[arg-type]
        answered = (self.status == 0) & np.isfinite(self.out[:, 0])
        return np.abs(self.out[:, 0] * M / exact - 1)[answered], float(1 - answered.mean())


def teqp_derivatives(states: States) -> Callable[[], float]:
    """All residual derivatives to second order: the faster of its matrix call and its separate ones."""
    model = teqp.build_multifluid_model([NAME], teqp.get_datapath())
    pure = np.array([1.0])
    rows = list(zip(states["T"].tolist(), (states["rho"] / M).tolist(), strict=True))

    def net(calls: list[Any]) -> NetTime:
        return NetTime(
            lambda: [call(T, rho, pure) for T, rho in rows for call in calls],
            # `get_R` converts the same array and computes next to nothing.
            lambda: [model.get_R(pure) for _ in rows for _ in calls],
        )

    routes = [net([model.get_deriv_mat2]), net([model.get_Ar02n, model.get_Ar20n, model.get_Ar11])]
    return lambda: min(route() for route in routes) / len(rows) * 1e9
