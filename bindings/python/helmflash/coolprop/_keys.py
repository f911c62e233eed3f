"""From CoolProp's strings to its numbers."""

import re

from . import constants
from .constants import input_pairs, parameters, phases

# Each key's short name and unit, where they are not its constant's name less the "i", and "-".
_SHORT = {"acentric_factor": "acentric", "P_critical": "p_critical", "P_reducing": "p_reducing"}
_SHORT |= {"P_triple": "p_triple", "speed_sound": "speed_of_sound", "Hmolar_formation": "HFORMATION"}
_UNITS = {
    "K": "T T_reducing T_critical T_triple T_min T_max T_freeze",
    "Pa": "P P_critical P_reducing P_triple P_max P_min",
    "mol/m^3": "Dmolar rhomolar_reducing rhomolar_critical",
    "kg/m^3": "Dmass rhomass_reducing rhomass_critical",
    "J/mol": "Hmolar Umolar Gmolar Helmholtzmolar Hmolar_residual Gmolar_residual Hmolar_idealgas Umolar_idealgas "
    "Hmolar_formation",
    "J/mol/K": "gas_constant Smolar Cpmolar Cp0molar Cvmolar Smolar_residual Smolar_idealgas",
    "J/kg": "Hmass Umass Gmass Helmholtzmass Hmass_idealgas Umass_idealgas",
    "J/kg/K": "Smass Cpmass Cp0mass Cvmass Smass_idealgas",
    "kg/mol": "molar_mass",
    "mol/mol": "Q",
    "kg/kg": "Qmass",
    "Pa-s": "viscosity",
    "W/m/K": "conductivity",
    "N/m": "surface_tension",
    "m/s": "speed_sound",
    "1/Pa": "isothermal_compressibility",
    "1/K": "isobaric_expansion_coefficient",
    "C-m": "dipole_moment",
}
_SYNONYMS = (
    "D=Dmass H=Hmass S=Smass U=Umass G=Gmass C=Cpmass O=Cvmass V=viscosity L=conductivity I=surface_tension "
    "A=speed_sound M=molar_mass molemass=molar_mass molarmass=molar_mass Tcrit=T_critical pcrit=P_critical "
    "rhocrit=rhomass_critical Ttriple=T_triple ptriple=P_triple Tmin=T_min Tmax=T_max pmin=P_min pmax=P_max"
)

_NUMBERS = {key.name[1:]: int(key) for key in parameters if 0 < key < constants.iundefined_parameter}
SHORT_NAMES = {number: _SHORT.get(name, name) for name, number in _NUMBERS.items()}
UNITS = {_NUMBERS[name]: unit for unit, names in _UNITS.items() for name in names.split()}
SPELLINGS = _NUMBERS | {name: number for number, name in SHORT_NAMES.items()}
SPELLINGS |= {entry.split("=")[0]: _NUMBERS[entry.split("=")[1]] for entry in _SYNONYMS.split()}
_IN_ANY_CASE = {name.lower(): number for name, number in SPELLINGS.items()}


def _keys_of(pair: str) -> tuple[int, int]:
    names = re.findall(r"[DHSUQ](?:mass|molar)|[TPQ]", pair.removesuffix("_INPUTS"))
    return (_NUMBERS[names[0]], _NUMBERS[names[1]]) if pair.endswith("_INPUTS") else (0, 0)


# The two keys of each input pair, by its number.
PAIRS = [_keys_of(pair.name) for pair in sorted(input_pairs)]


def find_key(name: str) -> int | None:
    return _IN_ANY_CASE.get(name.lower())


def get_parameter_index(name: str) -> int:
    key = find_key(name)
    if key is None:
        raise ValueError(f"helmflash does not support the key {name!r}")
    return key


def is_trivial_parameter(key: int) -> bool:
    """Whether it is a constant of the fluid."""
    return key < constants.iT or constants.ifraction_min <= key < constants.iPhase


def get_parameter_information(key: int, what: str) -> str:
    """`what` is "short", "units", "IO" or "long", which is the short name again."""
    if key not in SHORT_NAMES or what not in ("short", "long", "units", "IO"):
        raise ValueError(f"helmflash has no {what!r} for the key {key}")
    if what == "IO":
        return "IO" if any(key in pair for pair in PAIRS) else "O"
    return UNITS.get(key, "-") if what == "units" else SHORT_NAMES[key]


def get_phase_index(name: str) -> int:
    """Takes "gas", "phase_gas" or "iphase_gas"."""
    full = "iphase_" + name.removeprefix("iphase_").removeprefix("phase_")
    if full not in phases.__members__:
        raise ValueError(f"helmflash does not support the imposed phase {name!r}")
    return int(phases[full])


def generate_update_pair(key1: int, value1: float, key2: int, value2: float) -> tuple[int, float, float]:
    """The input pair of those keys, and the values in its order."""
    if (key1, key2) in PAIRS:
        return PAIRS.index((key1, key2)), value1, value2
    if (key2, key1) in PAIRS:
        return PAIRS.index((key2, key1)), value2, value1
    return constants.INPUT_PAIR_INVALID, value1, value2


_DERIVATIVES = (
    r"(\w+)",
    r"d\((\w+)\)/d\((\w+)\)\|sigma",
    r"d\((\w+)\)/d\((\w+)\)\|(\w+)",
    r"d\(d\((\w+)\)/d\((\w+)\)\|(\w+)\)/d\((\w+)\)\|(\w+)",
)


def output_keys(output: str) -> list[int]:
    """One key, or those of a derivative in the order in which they are written."""
    for pattern in _DERIVATIVES:
        if (match := re.fullmatch(pattern, output)) and all(map(find_key, match.groups())):
            return [get_parameter_index(name) for name in match.groups()]
    raise ValueError(f"helmflash does not support the output {output!r}")
