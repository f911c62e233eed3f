"""CoolProp's high-level call."""

import functools
import warnings
from collections.abc import Sequence
from typing import Any, Literal

import numpy as np

from . import _coolprop_keys as keys
from . import _core
from ._fluid import Fluid
from ._result import STATUSES

_CARBON_NUMBERS = {"c11": "n-undecane", "c12": "n-dodecane", "c13": "n-tridecane", "c16": "n-hexadecane"}
_BRANCHES: dict[str, Literal["liquid", "gas"] | None] = {
    "liquid": "liquid",
    "gas": "gas",
    **dict.fromkeys(["", "not_imposed", "twophase", "supercritical", "supercritical_gas", "supercritical_liquid"]),
}


@functools.lru_cache(maxsize=256)
def _fluid(name: str) -> Fluid:
    backend, _, name = name.rpartition("::")
    if backend not in ("", "HEOS"):
        raise ValueError(f"helmflash does not support the backend {backend!r}")
    if "&" in name or name.lower().endswith(".mix"):
        raise ValueError(f"helmflash does not support mixtures such as {name!r}")
    bare = name.lower().removeprefix("n").removeprefix("-")
    return Fluid(f"n-{bare}" if f"n-{bare}" in _core.fluids() else _CARBON_NUMBERS.get(bare, name))


def _constant(output: str, fluid: Fluid) -> float:
    if output.lower() == "acentric":
        p = fluid.eval(T=0.7 * fluid.constants["T_critical"], Q=0, props="p", strict=True)["p"]
        return float(-np.log10(p / fluid.constants["p_critical"]) - 1)
    if output.lower() not in keys.CONSTANTS:
        raise ValueError(f"helmflash does not support {output!r} as a constant of the fluid")
    name, power = keys.CONSTANTS[output.lower()]
    return fluid.constants[name] * fluid.constants["molar_mass"] ** power


def _at_states(outputs: Sequence[str], given: list[tuple[str, Any]], fluid: Fluid) -> list[Any]:
    molar_mass = fluid.constants["molar_mass"]
    inputs = {}
    branch = None
    for spelling, values in given:
        name, _, imposed = spelling.partition("|")
        if imposed.removeprefix("phase_") not in _BRANCHES:
            raise ValueError(f"helmflash does not support the imposed phase {imposed!r}")
        branch = branch or _BRANCHES[imposed.removeprefix("phase_")]
        key = keys.variable(name)
        inputs[key.columns[0]] = np.multiply(values, molar_mass**-key.molar_power) if key.molar_power else values
    if len(inputs) != 2:
        raise ValueError("the two inputs are the same quantity")

    wanted = [keys.output(output) for output in outputs]
    fixed = {
        "R": fluid.constants["gas_constant"],
        "Tc": fluid.constants["T_critical"],
        "pc": fluid.constants["p_critical"],
    }
    scalar = all(np.ndim(values) == 0 for values in inputs.values())
    props = [column for key in wanted for column in key.columns if column not in fixed]
    result = fluid.eval(props=props, phase=branch, extrapolate=True, strict=scalar, **inputs)
    if np.any(result.status_code == STATUSES.index("extrapolated")):
        warnings.warn(f"{fluid.name}: some states lie outside the equation's range", RuntimeWarning, stacklevel=3)

    answers = []
    for output, key in zip(outputs, wanted, strict=True):
        with np.errstate(divide="ignore"):
            value = key.combine(*(np.asarray(fixed[c] if c in fixed else result[c]) for c in key.columns))
        if scalar and np.isnan(value):
            raise ValueError(f"{output!r} has no meaning at this state")
        # CoolProp marks an array's failed states with infinity.
        answers.append(
            np.where(np.isnan(value) | (result.status_code > 1), np.inf, value * molar_mass**key.molar_power)
        )
    return answers


def PropsSI(output: str | Sequence[str], *arguments: Any) -> Any:
    """PropsSI(output, name1, value1, name2, value2, fluid) or PropsSI(constant, fluid), as in CoolProp.

    A single state with no answer raises ValueError; in an array it is infinity.
    """
    if len(arguments) == 1 and isinstance(output, str):
        swapped = str(arguments[0]).lower() in keys.CONSTANTS
        return _constant(arguments[0], _fluid(output)) if swapped else _constant(output, _fluid(arguments[0]))
    if len(arguments) != 5:
        raise TypeError("PropsSI takes (output, name1, value1, name2, value2, fluid) or (output, fluid)")
    name1, value1, name2, value2, name = arguments
    if not isinstance(name, str):
        raise ValueError("helmflash does not support mixtures or lists of fluids")
    if isinstance(output, str) and (output.lower() in keys.CONSTANTS or output.lower() == "acentric"):
        return _constant(output, _fluid(name))
    outputs = [output] if isinstance(output, str) else output
    answers = _at_states(outputs, [(name1, value1), (name2, value2)], _fluid(name))
    if not isinstance(output, str):
        return np.stack(answers, axis=-1)
    return answers[0] if answers[0].ndim else float(answers[0])
