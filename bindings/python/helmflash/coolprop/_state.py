"""CoolProp's low-level interface. `update` and the common getters are the base class's, in C++."""

import math
from collections.abc import Callable, Sequence
from typing import Any

from .. import _core
from . import _fluids
from . import constants as c
from ._keys import PAIRS
from ._mixture_state import MixtureState
from ._mixtures import is_mixture


def _alpha(residual: bool, in_tau: int, in_delta: int) -> Callable[["AbstractState"], float]:
    return lambda state: state._alpha(residual, in_tau, in_delta)


class GuessesStructure:
    """No flash needs a guess. Only `T` is read, to choose among saturated states that share their inputs."""

    T = math.nan


class AbstractState(_core.State):
    """One state of a pure fluid, on the backend "HEOS". A mixture's name gives a `MixtureState` instead."""

    def __new__(cls, backend: str = "", fluid: str = "", *_: Any, **__: Any) -> Any:
        if is_mixture(fluid):
            return MixtureState(fluid if "::" in fluid else f"{backend}::{fluid}")
        return super().__new__(cls)

    def __init__(self, backend: str, fluid: str) -> None:
        self._name = fluid if "::" in fluid else f"{backend}::{fluid}"
        known = _fluids.find(self._name)
        self._entry, self._substance = known.entry, _fluids.substance_of(known)
        super().__init__(self._substance, PAIRS)

    def name(self) -> str:
        return self._entry.name

    def fluid_names(self) -> list[str]:
        return [self._entry.name]

    def backend_name(self) -> str:
        return "HelmholtzEOSBackend"

    def fluid_param_string(self, what: str) -> str:
        return _fluids.get_fluid_param_string(self._name, what)

    def phase(self) -> int:
        return c.phases(int(self.keyed_output(c.iPhase)))

    def unspecify_phase(self) -> None:
        self.specify_phase(c.iphase_not_imposed)

    def update_with_guesses(self, pair: int, first: float, second: float, guesses: GuessesStructure) -> None:
        self._guess(guesses.T)
        try:
            self.update(pair, first, second)
        finally:
            self._guess(math.nan)

    def trivial_keyed_output(self, key: int) -> float:
        return self.keyed_output(key)

    def get_mole_fractions(self) -> list[float]:
        return [1.0]

    def set_mole_fractions(self, fractions: Sequence[float]) -> None:
        if list(fractions) != [1]:
            raise ValueError("a pure fluid has the one fraction 1")

    get_mass_fractions, set_mass_fractions = get_mole_fractions, set_mole_fractions

    def fugacity_coefficient(self, component: int) -> float:
        if component != 0:
            raise ValueError("a pure fluid has only the component 0")
        return self._fugacity_coefficient()

    def fugacity(self, component: int) -> float:
        return self.fugacity_coefficient(component) * self.p()

    def chemical_potential(self, component: int) -> float:
        self.fugacity_coefficient(component)
        return self.gibbsmolar()

    def first_two_phase_deriv(self, of: int, by: int, constant: int) -> float:
        # On the curve itself, it is the dome's side that is meant.
        return self._saturated(min(max(self.Q(), 1e-300), 1 - 1e-15)).first_partial_deriv(of, by, constant)

    def saturated_liquid_keyed_output(self, key: int) -> float:
        return self._saturated(0).keyed_output(key)

    def saturated_vapor_keyed_output(self, key: int) -> float:
        return self._saturated(1).keyed_output(key)

    def _saturated(self, Q: float) -> _core.State:
        if self.Q() < 0:
            raise ValueError("the state is not in two phases")
        state = _core.State(self._substance, PAIRS)
        state.update(c.QT_INPUTS, Q, self.T())
        return state

    def has_melting_line(self) -> bool:
        return math.isfinite(self._substance.melting_pressure(self.Tmin()))

    def melting_line(self, wanted: int, given: int, value: float) -> float:
        """P at a given T, or T at a given P, from the triple point up."""
        pressure, low, high = self._substance.melting_pressure, self.Tmin(), self.Tmax()
        if not self.has_melting_line():
            raise ValueError(f"{self.name()} has no melting line")
        if wanted in (c.iT_min, c.iP_min):
            # Water's line starts at the triple point too, but our range ends at its ice of high pressure.
            p_triple = self.keyed_output(c.iP_triple)
            return low if wanted == c.iT_min else pressure(low) if pressure(low) < 10 * p_triple else p_triple
        if (wanted, given) == (c.iP, c.iT) and low <= value <= high:
            return pressure(value)
        if (wanted, given) != (c.iT, c.iP) or not pressure(low) <= value <= pressure(high):
            raise ValueError(f"helmflash has the melting line of {self.name()} as P(T) or T(P), from {low} K up")
        for _ in range(60):
            middle = (low + high) / 2
            low, high = (middle, high) if pressure(middle) < value else (low, middle)
        return high

    dalphar_dTau = _alpha(True, 1, 0)
    dalphar_dDelta = _alpha(True, 0, 1)
    d2alphar_dTau2 = _alpha(True, 2, 0)
    d2alphar_dDelta_dTau = _alpha(True, 1, 1)
    d2alphar_dDelta2 = _alpha(True, 0, 2)
    d3alphar_dTau3 = _alpha(True, 3, 0)
    d3alphar_dDelta_dTau2 = _alpha(True, 2, 1)
    d3alphar_dDelta2_dTau = _alpha(True, 1, 2)
    d3alphar_dDelta3 = _alpha(True, 0, 3)
    dalpha0_dTau = _alpha(False, 1, 0)
    dalpha0_dDelta = _alpha(False, 0, 1)
    d2alpha0_dTau2 = _alpha(False, 2, 0)
    d2alpha0_dDelta_dTau = _alpha(False, 1, 1)
    d2alpha0_dDelta2 = _alpha(False, 0, 2)
    d3alpha0_dTau3 = _alpha(False, 3, 0)
    d3alpha0_dDelta_dTau2 = _alpha(False, 2, 1)
    d3alpha0_dDelta2_dTau = _alpha(False, 1, 2)
    d3alpha0_dDelta3 = _alpha(False, 0, 3)
