"""CoolProp's names for what helmflash computes."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from ._result import PHASES


@dataclass(frozen=True)
class Key:
    """An output is combine(*columns) * molar_mass ** molar_power."""

    columns: tuple[str, ...]
    molar_power: int = 0
    combine: Callable[..., Any] = np.asarray


def _phase_index(phase: Any, T_over_Tc: Any, p_over_pc: Any) -> Any:
    """CoolProp's numbering, which also tells the gas above Tc and the liquid above pc."""
    liquid, gas, supercritical, two_phase = (phase == name for name in PHASES)
    cases = [liquid & (p_over_pc > 1), liquid, gas & (T_over_Tc > 1), gas, supercritical, two_phase]
    return np.select(cases, [3.0, 0.0, 2.0, 5.0, 1.0, 6.0], np.nan)


# Besides helmflash's columns, a key may use R, Tc and pc.
_KEYS = {
    "T": Key(("T",)),
    "P": Key(("p",)),
    "Q Qmass": Key(("Q",), 0, lambda Q: np.nan_to_num(Q, nan=-1)),
    "D Dmass": Key(("rho",)),
    "Dmolar": Key(("rho",), -1),
    "H Hmass": Key(("h",)),
    "Hmolar": Key(("h",), 1),
    "S Smass": Key(("s",)),
    "Smolar": Key(("s",), 1),
    "U Umass": Key(("u",)),
    "Umolar": Key(("u",), 1),
    "G Gmass": Key(("g",)),
    "Gmolar": Key(("g",), 1),
    "Helmholtzmass": Key(("u", "T", "s"), 0, lambda u, T, s: u - T * s),
    "Helmholtzmolar": Key(("u", "T", "s"), 1, lambda u, T, s: u - T * s),
    "C Cpmass": Key(("cp",)),
    "Cpmolar": Key(("cp",), 1),
    "O Cvmass": Key(("cv",)),
    "Cvmolar": Key(("cv",), 1),
    "Cp0mass": Key(("a0_20", "R"), -1, lambda a, R: R * (1 - a)),
    "Cp0molar": Key(("a0_20", "R"), 0, lambda a, R: R * (1 - a)),
    "A speed_of_sound speed_sound": Key(("w",)),
    "V viscosity": Key(("mu",)),
    "L conductivity": Key(("lambda",)),
    "I surface_tension": Key(("sigma",)),
    "Prandtl": Key(("Pr",)),
    "Z": Key(("Z",)),
    "Phase": Key(("phase", "T", "p", "Tc", "pc"), 0, lambda phase, T, p, Tc, pc: _phase_index(phase, T / Tc, p / pc)),
    "isothermal_compressibility": Key(("K_T",), 0, np.reciprocal),
    "isobaric_expansion_coefficient": Key(("alpha_p",)),
    "isentropic_expansion_coefficient": Key(("K_s", "p"), 0, np.divide),
    "fundamental_derivative_of_gas_dynamics": Key(("fundamental_derivative",)),
    "Bvirial": Key(("B",), 1),
    "alphar": Key(("ar_00",)),
    "alpha0": Key(("a0_00",)),
}
KEYS = {name.lower(): key for names, key in _KEYS.items() for name in names.split()}

# Outputs that need no state: a name in Fluid.constants, and the power of the molar mass.
_CONSTANTS = {
    "M molar_mass molarmass molemass": ("molar_mass", 0),
    "gas_constant": ("gas_constant", 0),
    "Tcrit T_critical": ("T_critical", 0),
    "pcrit p_critical": ("p_critical", 0),
    "rhocrit rhomass_critical": ("rho_critical", 0),
    "rhomolar_critical": ("rho_critical", -1),
    "T_reducing": ("T_reducing", 0),
    "rhomass_reducing": ("rho_reducing", 0),
    "rhomolar_reducing": ("rho_reducing", -1),
    "Ttriple T_triple Tmin T_min": ("T_triple", 0),
    "ptriple p_triple pmin p_min": ("p_triple", 0),
    "Tmax T_max": ("T_max", 0),
    "pmax p_max": ("p_max", 0),
}
CONSTANTS = {name.lower(): entry for names, entry in _CONSTANTS.items() for name in names.split()}

_VARIABLES = {("T",), ("p",), ("rho",), ("h",), ("s",), ("u",), ("Q",)}


def variable(name: str) -> Key:
    key = KEYS.get(name.lower())
    if key is None or key.columns not in _VARIABLES:
        raise ValueError(f"helmflash does not support {name!r} as an input or in a derivative")
    return key


def output(name: str) -> Key:
    if match := re.fullmatch(r"d\((\w+)\)/d\((\w+)\)\|(\w+)", name):
        of, by, constant = map(variable, match.groups())
        return Key((f"d{of.columns[0]}_d{by.columns[0]}_{constant.columns[0]}",), of.molar_power - by.molar_power)
    if name.lower() not in KEYS:
        raise ValueError(f"helmflash does not support the output {name!r}")
    return KEYS[name.lower()]
