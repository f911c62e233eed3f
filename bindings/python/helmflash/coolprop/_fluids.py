"""From a script's name for a fluid to the fluid, with its constants and its zero of h and s."""

import functools
import json
import math
import os
import re
import sys
from dataclasses import dataclass
from typing import Any

from .. import _core
from .._fluid import Fluid, coolprop_text, installed_coolprop
from . import constants as c
from ._catalogue import Entry, as_in_coolprop, entry_of


@dataclass(frozen=True, eq=False)
class Known:
    """A fluid that has been asked for."""

    entry: Entry
    fluid: Fluid
    constants: dict[int, float]
    shifts: tuple[float, float] = (0, 0)


# By `Entry.name`: the state at which h and s take given values, as (inputs of `Fluid.eval`, h, s).
_reference_states: dict[str, tuple[dict[str, Any], float, float]] = {}
# Prepared calls. They hold a zero of h and s, so a new one clears them.
calls: dict[tuple[Any, ...], _core.Call] = {}


def extract_backend(name: str) -> tuple[str, str]:
    backend, _, fluid = name.rpartition("::")
    return backend or "?", fluid


def listed_fractions(name: str) -> tuple[list[str], list[float]]:
    parts = [re.fullmatch(r"(.*?)(?:\[([^\]]*)\])?", part, re.DOTALL) for part in name.split("&")]
    return [part[1] for part in parts if part], [float(part[2]) for part in parts if part and part[2]]


def extract_fractions(name: str) -> tuple[list[str], list[float]]:
    """As in CoolProp, a fluid whose fraction is 0 is left out."""
    names, fractions = listed_fractions(name)
    if len(names) != len(fractions) or not any(fractions):
        return names, fractions
    kept = [k for k, fraction in enumerate(fractions) if not abs(fraction) < 10 * sys.float_info.epsilon]
    return [names[k] for k in kept], [fractions[k] for k in kept]


def without_absent(name: str) -> str:
    """What is left of a mixture's string may be a pure fluid."""
    if "&" not in name or os.path.isfile(name):
        return name
    backend, rest = extract_backend(name)
    names, fractions = extract_fractions(rest)
    if len(names) == rest.count("&") + 1 or not names:
        return name
    return f"{backend}::" + "&".join(f"{one}[{x!r}]" for one, x in zip(names, fractions, strict=True))


def _bare(name: str) -> str:
    backend, name = extract_backend(name)
    if backend not in ("?", "HEOS"):
        kind = "incompressible fluids, or " if backend == "INCOMP" else ""
        raise ValueError(f"helmflash does not support {kind}the backend {backend!r}")
    if os.path.isfile(name):
        return name
    names, fractions = listed_fractions(name)
    if len(names) > 1 or fractions not in ([], [1]) or name.lower().endswith(".mix"):
        raise ValueError(f"helmflash does not support predefined mixtures, or this call for mixtures, such as {name!r}")
    return names[0]


def _constants(fluid: Fluid, entry: Entry) -> dict[int, float]:
    k, M = fluid.constants, fluid.constants["molar_mass"]
    p_acentric = fluid.eval(T=0.7 * k["T_critical"], Q=1, props="p", extrapolate=True)["p"]
    return {
        c.igas_constant: k["gas_constant"],
        c.imolar_mass: M,
        c.iacentric_factor: -math.log10(p_acentric / k["p_critical"]) - 1 if entry.acentric is None else entry.acentric,
        c.irhomolar_reducing: k["rho_reducing"] / M,
        c.irhomolar_critical: k["rho_critical"] / M,
        c.iT_reducing: k["T_reducing"],
        c.iT_critical: k["T_critical"],
        c.irhomass_reducing: k["rho_reducing"],
        c.irhomass_critical: k["rho_critical"],
        c.iP_critical: k["p_critical"],
        c.iP_reducing: entry.p_reducing or k["p_critical"],
        c.iT_triple: k["T_triple"],
        c.iP_triple: k["p_triple"],
        c.iT_min: k["T_triple"],
        c.iT_max: k["T_max"],
        c.iP_max: k["p_max"],
        c.iP_min: k["p_triple"],
    }


@functools.cache
def _builtin(name: str, as_coolprop: bool) -> Known:
    fluid = Fluid(name)
    if as_coolprop and name == "n-dodecane":
        fluid = Fluid.from_json(json.dumps(as_in_coolprop(json.loads(fluid.to_json()))))
    entry = entry_of(name)
    h, s = entry.shifts if as_coolprop else (0, 0)
    return Known(entry, fluid, _constants(fluid, entry) | {c.iHmolar_formation: entry.h_formation}, (h, s))


@functools.lru_cache(maxsize=256)
def _from_coolprop(text: str) -> Known:
    fluid, file = Fluid.from_json(text), json.loads(text)[0]
    info, equation = file["INFO"], file["EOS"][0]
    formula = installed_coolprop().get_fluid_param_string(info["NAME"], "formula")
    quoted = equation["acentric"], equation["STATES"]["reducing"]["p"]
    entry = Entry(info["NAME"], info["CAS"], formula, info["ALIASES"], *quoted)
    constants = _constants(fluid, entry)
    constants[c.iHmolar_formation] = info.get("STANDARD_STATE", {}).get("hmolar_formation", {}).get("value", math.nan)
    if equation["pseudo_pure"]:
        # The real mixture's, which the equation's own miss.
        critical = file["STATES"]["critical"]
        constants |= {c.iT_critical: critical["T"], c.iP_critical: critical["p"]}
        constants |= {c.irhomolar_critical: critical["rhomolar"]}
        constants |= {c.irhomass_critical: critical["rhomolar"] * equation["molar_mass"]}
        constants |= dict.fromkeys([c.iP_triple, c.iP_min], equation["STATES"]["sat_min_liquid"]["p"])
    return Known(entry, fluid, constants)


@functools.lru_cache(maxsize=256)
def find(name: str, as_coolprop: bool = True) -> Known:
    """A built-in fluid, a file, or a fluid of an installed CoolProp. Without `as_coolprop`, the first keeps our own
    choices where CoolProp's differ."""
    name = _bare(name)
    if builtin := _core.builtin_name(name):
        return _builtin(builtin, as_coolprop and (builtin == "n-dodecane" or any(entry_of(builtin).shifts)))
    if not os.path.isfile(name) and (text := coolprop_text(name)):
        return _from_coolprop(text)
    fluid = Fluid(name)
    entry = Entry(name)
    return Known(entry, fluid, _constants(fluid, entry))


def shifts_of(known: Known) -> tuple[float, float]:
    """What is added to its h and s."""
    if known.entry.name not in _reference_states:
        return known.shifts
    state, h, s = _reference_states[known.entry.name]
    there = known.fluid.eval(**state, props="h,s", extrapolate=True)
    return h - there["h"], s - there["s"]


def substance_of(known: Known, lenient: bool = False) -> _core.Substance:
    return _substance(known, shifts_of(known), lenient)


@functools.lru_cache(maxsize=256)
def _substance(known: Known, shifts: tuple[float, float], lenient: bool) -> _core.Substance:
    return _core.Substance(known.fluid._native, known.constants, *shifts, lenient)


_NAMED_STATES: dict[str, tuple[dict[str, Any], float, float]] = {
    "IIR": ({"T": 273.15, "Q": 0}, 2e5, 1e3),
    "ASHRAE": ({"T": 233.15, "Q": 0}, 0, 0),
    "NBP": ({"p": 101325, "Q": 0}, 0, 0),
}


def set_reference_state(fluid: str, *state: Any) -> None:
    """Takes "IIR", "ASHRAE", "NBP" or "DEF"; or T, rhomolar, and the hmolar and smolar that that state shall have.
    An `AbstractState` that exists keeps its zero."""
    known = find(fluid)
    M = known.fluid.constants["molar_mass"]
    if state in (("DEF",), ("RESET",)):
        _reference_states.pop(known.entry.name, None)
    else:
        if len(state) != 4 and not (len(state) == 1 and state[0] in _NAMED_STATES):
            raise ValueError(f"unknown reference state {state}; use IIR, ASHRAE, NBP, DEF, or four numbers")
        chosen = (
            ({"T": state[0], "rho": state[1] * M}, state[2] / M, state[3] / M)
            if len(state) == 4
            else _NAMED_STATES[state[0]]
        )
        if math.isnan(known.fluid.eval(**chosen[0], props="h", extrapolate=True)["h"]):
            raise ValueError(f"{known.entry.name} has no state at {chosen[0]}, which this reference state needs")
        _reference_states[known.entry.name] = chosen
    calls.clear()


def FluidsList() -> list[str]:
    """The built-in fluids, and those of an installed CoolProp."""
    theirs = installed_coolprop().get_global_param_string("FluidsList").split(",") if installed_coolprop() else []
    return list(dict.fromkeys([*(entry_of(name).name for name in _core.fluids()), *theirs]))


def get_aliases(fluid: str) -> list[str]:
    return list(find(fluid).entry.aliases)


def get_fluid_param_string(fluid: str, what: str) -> str:
    known = find(fluid)
    if what == "JSON":
        return known.fluid.to_json()
    entry = known.entry
    if what == "pure":
        return "false" if "glide" in json.loads(known.fluid.to_json()) else "true"
    texts = {"name": entry.name, "aliases": ",".join(get_aliases(fluid)), "formula": entry.formula}
    texts |= dict.fromkeys(["CAS", "CAS_number"], entry.CAS)
    if what.startswith("BibTeX"):
        return known.fluid.source
    if what not in texts:
        raise ValueError(f"helmflash does not have a fluid's {what!r}")
    return texts[what]
