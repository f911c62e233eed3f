"""CoolProp's mixture strings, such as "n-Decane[0.4]&Nitrogen[0.6]", on `helmflash.Mixture`."""

import functools
import os
import warnings
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._mixture import Mixture
from .._result import Result
from . import _fluids
from . import constants as c
from ._keys import SHORT_NAMES

Numbers = NDArray[np.float64]

# Our column, and the power of the molar mass that turns it into the key's value.
_COLUMNS = {c.iT: ("T", 0), c.iP: ("p", 0), c.iQmass: ("Q", 0), c.ispeed_sound: ("w", 0), c.iZ: ("Z", 0)}
_COLUMNS |= {c.iviscosity: ("mu", 0), c.iconductivity: ("lambda", 0), c.iPrandtl: ("Pr", 0), c.ialphar: ("ar_00", 0)}
_COLUMNS |= {c.iisobaric_expansion_coefficient: ("alpha_p", 0), c.iDmass: ("rho", 0), c.iDmolar: ("rho", -1)}
_COLUMNS |= {
    getattr(c, f"i{letter}{basis}"): (letter.lower(), power)
    for letter in ("H", "S", "U", "G", "Cp", "Cv")
    for basis, power in (("mass", 0), ("molar", 1))
}
_COLUMNS[c.iQ] = ("Q_molar", 0)


def input_of(key: int) -> tuple[str, int]:
    """Our name for an input key, and the power of the molar mass in its value."""
    if key not in _COLUMNS:
        raise ValueError("the inputs must be two of T, P, D, H, S, U and Q")
    return _COLUMNS[key]


def is_mixture(fluid: str) -> bool:
    return "&" in fluid and not os.path.isfile(fluid)


def parse(fluid: str) -> tuple[tuple[str, ...], list[float]]:
    """Each component, with the backend, and the fractions if the string has them."""
    backend, rest = _fluids.extract_backend(fluid)
    names, fractions = _fluids.listed_fractions(rest)
    return tuple(f"{backend}::{name}" for name in names), fractions


@functools.lru_cache(maxsize=64)
def _mixture(names: tuple[str, ...], fractions: tuple[float, ...]) -> Mixture:
    fluids = [_fluids.find(name, False).fluid for name in names]
    if not fractions:
        return Mixture(fluids[0], fluids[1], pairs="published")
    return Mixture(dict(zip(fluids, fractions, strict=True)), pairs="published")


class Composition:
    """Two components are two streams, so that a new composition builds no tables."""

    def __init__(self, names: tuple[str, ...], fractions: Sequence[float]) -> None:
        self.known = [_fluids.find(name) for name in names]
        self.x = np.array(fractions, float)
        if len(self.x) != len(names) or not (self.x.min() >= 0 and abs(self.x.sum() - 1) < 1.5e-3):
            raise ValueError(f"a mixture needs a mole fraction for each fluid, adding up to 1; not {list(fractions)}")
        self.x /= self.x.sum()
        self.masses = np.array([known.fluid.constants["molar_mass"] for known in self.known])
        self.M = float(self.x @ self.masses)
        self.by_mass = self.x * self.masses / self.M
        self._mixture = _mixture(names, () if len(names) == 2 else tuple(self.x))
        self._Y = {"Y": self.by_mass[0]} if len(names) == 2 else {}
        self._h_shift, self._s_shift = self.by_mass @ [_fluids.shifts_of(known) for known in self.known]

    def _shift(self, column: str, T: Any) -> Any:
        h, s = self._h_shift, self._s_shift
        return {"h": h, "u": h, "s": s, "g": h - T * s}.get(column, 0)

    def _eval(self, inputs: dict[str, Any], props: Sequence[str], phase: int) -> Result:
        liquid, gas = (c.iphase_liquid, c.iphase_supercritical_liquid), (c.iphase_gas, c.iphase_supercritical_gas)
        imposed: Any = "liquid" if phase in liquid else "gas" if phase in gas else None
        given = inputs | self._Y
        if not any(name.startswith("Q") for name in inputs):
            return self._mixture.eval(**given, props=props, phase=imposed, extrapolate=True)
        # With Q given, CoolProp keeps a liquid whole that would split in two.
        states = self._mixture.eval(**given, props=[*props, "second_liquid"], extrapolate=True)
        splits = states["second_liquid"] > 0
        if not splits.any():
            return states
        whole = self._mixture.eval(**given, props=props, phase="liquid", extrapolate=True)
        warnings.warn(
            f"{self._mixture.name}: the liquid splits in two at equilibrium, which helmflash.Mixture gives. "
            "It was kept whole, as in CoolProp, where there is such a state",
            RuntimeWarning,
            5,
        )
        is_kept = splits & (whole.status_code <= 1)
        columns = {name: np.where(is_kept, whole[name], states[name]) for name in props}
        return Result(columns, np.where(is_kept, whole.status_code, states.status_code))

    def in_phase(self, phase: str) -> list[str]:
        """The columns of that phase's mole fractions."""
        return [f"x_{phase}_{k + 1}" for k in range(len(self.x))]

    def inputs(self, given: dict[int, Numbers]) -> dict[str, Any]:
        """By mass, except for Q_molar."""
        if len(given) != 2:
            raise ValueError("the inputs must be two of T, P, D, H, S, U and Q")
        named = {input_of(key): values for key, values in given.items()}
        return {name: values / self.M**power - self._shift(name, 0) for (name, power), values in named.items()}

    def _output(self, keys: Sequence[int]) -> tuple[list[str], Callable[[Result], Any]]:
        """The columns that it needs, and its value from those."""
        key = keys[0]
        if len(keys) == 3 and set(keys) <= set(_COLUMNS):
            (of, above), (by, below), (constant, _) = (_COLUMNS[one] for one in keys)
            name = f"d{of}_d{by}_{constant}"
            return [name], lambda states: states[name] * self.M ** (above - below)
        if keys in ([c.iQ], [c.iQmass]):
            return [_COLUMNS[key][0]], lambda states: np.nan_to_num(states[_COLUMNS[key][0]], nan=-1)
        if keys == [c.iPhase]:
            # CoolProp names one phase of a mixture by the reducing density.
            reducing = self._mixture._native.reducing_density(self.x.tolist()) * self.M
            return ["rho", "Q"], lambda states: np.select(
                [states["Q"] >= 0, states["rho"] > reducing], [c.iphase_twophase, c.iphase_liquid], c.iphase_gas
            )
        if keys == [c.iisothermal_compressibility]:
            return ["K_T"], lambda states: 1 / states["K_T"]
        if len(keys) == 1 and key in _COLUMNS:
            column, power = _COLUMNS[key]
            return [column], lambda states: (states[column] + self._shift(column, states["T"])) * self.M**power
        if len(keys) == 1:
            value = self.constant(key)
            return [], lambda states: np.full(states.status_code.shape, value)
        raise ValueError("helmflash does not support this derivative for a mixture")

    def constant(self, key: int) -> float:
        own = self._mixture.constants
        known = {c.imolar_mass: self.M, c.igas_constant: own["gas_constant"], c.iT_min: own["T_triple"]}
        known |= {c.iT_max: own["T_max"], c.iP_max: own["p_max"]}
        if key not in known:
            raise ValueError(f"helmflash does not support the output {SHORT_NAMES.get(key, key)!r} for a mixture")
        return known[key]

    def solve(self, inputs: dict[str, Any], columns: Sequence[str], phase: int) -> Result:
        states = self._eval(inputs, ["T", *columns], phase)
        if states.status_code.size and np.all(states.status_code > 1):
            raise ValueError(f"{self._mixture.name}: no answer for this state: {np.ravel(states['status'])[0]}")
        if np.any(states.status_code == 1):
            warnings.warn(f"{self._mixture.name}: some states lie outside the mixture's range", RuntimeWarning, 4)
        return states

    def table(self, inputs: dict[str, Any], outputs: Sequence[Sequence[int]], phase: int) -> Numbers:
        """A row for each state, with infinity for what has no answer."""
        wanted = [self._output(keys) for keys in outputs]
        states = self.solve(inputs, [name for names, _ in wanted for name in names], phase)
        table = np.column_stack([value(states) for _, value in wanted]).astype(float)
        return np.where(np.isnan(table) | (states.status_code > 1)[:, None], np.inf, table)
