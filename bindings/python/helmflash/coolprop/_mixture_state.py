"""`AbstractState` for a mixture."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from . import _fluids, _mixtures
from . import constants as c
from ._keys import PAIRS, is_trivial_parameter

_GETTERS = {"T": c.iT, "p": c.iP, "Q": c.iQ, "Qmass": c.iQmass, "compressibility_factor": c.iZ}
_GETTERS |= {"Tmin": c.iT_min, "Tmax": c.iT_max, "pmax": c.iP_max}
_GETTERS |= {
    f"{name}{basis}": getattr(c, f"i{letter}{basis}")
    for name, letter in {"rho": "D", "h": "H", "s": "S", "u": "U", "gibbs": "G", "cp": "Cp", "cv": "Cv"}.items()
    for basis in ("mass", "molar")
}


class MixtureState:
    """Each getter solves the state again, in a call of its own."""

    def __init__(self, fluid: str) -> None:
        self._names, fractions = _mixtures.parse(fluid)
        self._known = [_fluids.find(name) for name in self._names]
        self._phase = c.iphase_not_imposed
        self._of: _mixtures.Composition | None = None
        self._inputs: dict[str, Any] = {}
        if fractions:
            self.set_mole_fractions(fractions)

    @property
    def _composition(self) -> _mixtures.Composition:
        if self._of is None:
            raise ValueError("the mole fractions have not been set")
        return self._of

    def fluid_names(self) -> list[str]:
        return [known.entry.name for known in self._known]

    def backend_name(self) -> str:
        return "HelmholtzEOSMixtureBackend"

    def set_mole_fractions(self, fractions: Sequence[float]) -> None:
        self._of, self._inputs = _mixtures.Composition(self._names, fractions), {}

    def set_mass_fractions(self, fractions: Sequence[float]) -> None:
        by_mass = _mixtures.Composition(self._names, fractions)
        moles = by_mass.x / by_mass.masses
        self.set_mole_fractions((moles / moles.sum()).tolist())

    def get_mole_fractions(self) -> Any:
        return self._composition.x.tolist()

    def get_mass_fractions(self) -> Any:
        return self._composition.by_mass.tolist()

    def specify_phase(self, phase: int) -> None:
        self._phase = phase

    def unspecify_phase(self) -> None:
        self._phase = c.iphase_not_imposed

    def update(self, pair: int, first: float, second: float) -> None:
        self._inputs = {}
        if not 0 < pair < len(PAIRS):
            raise ValueError(f"{pair} is not an input pair")
        inputs = self._composition.inputs(
            {PAIRS[pair][0]: np.array([first], float), PAIRS[pair][1]: np.array([second], float)}
        )
        self._composition.solve(inputs, [], self._phase)
        self._inputs, self._solved_phase = inputs, self._phase

    def _meaningful(self, values: Callable[[], Any]) -> Any:
        if not self._inputs:
            raise ValueError("the state has not been updated")
        if not np.all(np.isfinite(found := values())):
            raise ValueError("the output has no meaning at this state")
        return found

    def _output(self, *keys: int) -> float:
        return float(
            self._meaningful(lambda: self._composition.table(self._inputs, [list(keys)], self._solved_phase)[0, 0])
        )

    def _columns(self, names: Sequence[str]) -> Any:
        def values() -> list[float]:
            states = self._composition.solve(self._inputs, names, self._solved_phase)
            return [float(states[name][0]) for name in names]

        return self._meaningful(values)

    def keyed_output(self, key: int) -> float:
        return self._composition.constant(key) if is_trivial_parameter(key) else self._output(key)

    trivial_keyed_output = keyed_output

    def first_partial_deriv(self, of: int, by: int, constant: int) -> float:
        return self._output(of, by, constant)

    def phase(self) -> int:
        return c.phases(int(self._output(c.iPhase)))

    def mole_fractions_liquid(self) -> Any:
        return self._columns(self._composition.in_phase("liquid"))

    def mole_fractions_vapor(self) -> Any:
        return self._columns(self._composition.in_phase("gas"))

    def fugacity_coefficient(self, component: int) -> float:
        """The liquid's at Q = 0; with more gas than that, the gas's."""
        if self._output(c.iQmass) != 0:
            return self._of_gas(component)
        # An absent component has a trace in each phase, so the ratio holds for it too.
        return self._of_gas(component) * float(
            self.mole_fractions_vapor()[component] / self.mole_fractions_liquid()[component]
        )

    def _of_gas(self, component: int) -> float:
        return float(np.exp(self._columns([f"ln_phi_{component + 1}"])[0]))

    def fugacity(self, component: int) -> float:
        fractions = self.mole_fractions_vapor() if self._output(c.iQmass) >= 0 else self.get_mole_fractions()
        return float(self._of_gas(component) * fractions[component] * self._output(c.iP))

    def __getattr__(self, name: str) -> Callable[[], float]:
        key = _GETTERS.get(name, getattr(c, f"i{name}", None))
        if not isinstance(key, int):
            raise AttributeError(f"helmflash does not support {name!r} for a mixture")
        return lambda: self.keyed_output(key)
