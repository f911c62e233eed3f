"""CoolProp's high-level calls."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .. import _core
from .._attributes import conversion_of, is_quantity, without_fill
from .._labels import aligned
from . import _fluids, _mixtures, constants
from ._fluids import calls
from ._keys import find_key, get_parameter_index, get_phase_index, is_trivial_parameter, output_keys

_MOST_CALLS = 4096
_ODD_MOLAR_MASS = math.pi


def _constant(output: str, fluid: str, lenient: bool) -> float:
    key = find_key(output)
    if key is None or not is_trivial_parameter(key):
        raise ValueError(f"helmflash does not support {output!r} as a constant of the fluid")
    fluid = _fluids.without_absent(fluid)
    if _mixtures.is_mixture(fluid):
        return _mixtures.Composition(*_mixtures.parse(fluid)).constant(key)
    value = _fluids.find(fluid, not lenient).constants.get(key, np.nan)
    if np.isnan(value):
        raise ValueError(f"helmflash does not support the output {output!r}")
    return value


def _either_order(first: str, second: str, lenient: bool) -> float:
    key = find_key(second)
    swapped = key is not None and is_trivial_parameter(key)
    return _constant(second, first, lenient) if swapped else _constant(first, second, lenient)


def _prepare(outputs: Sequence[str], name1: str, name2: str, fluid: str, lenient: bool) -> _core.Call:
    (first, _, phase1), (second, _, phase2) = name1.partition("|"), name2.partition("|")
    if phase1 and phase2 and not lenient:
        raise ValueError("a phase may be imposed on one of the inputs only")
    return _core.Call(
        _fluids.substance_of(_fluids.find(fluid, not lenient), lenient),
        get_parameter_index(first),
        get_parameter_index(second),
        get_phase_index(phase1 or phase2 or "not_imposed"),
        [(output, output_keys(output)) for output in outputs],
    )


def _is_in_si(key: str, values: Any) -> bool:
    """Whether its attributes, if it has any, agree with what the key takes."""
    if not getattr(values, "attrs", None):
        return not is_quantity(values)
    name, molar_power = _mixtures.input_of(get_parameter_index(key.partition("|")[0]))
    # With this molar mass, the SI unit by mole has a factor that no other unit has.
    meant, factor, offset = conversion_of(name, values, _ODD_MOLAR_MASS)
    has_unit = any(str(attribute).lower() in ("unit", "units") for attribute in values.attrs)
    return meant == name and offset == 0 and math.isclose(factor, _ODD_MOLAR_MASS ** (-molar_power * has_unit))


def _as_array(key: str, given: Any, values: Any) -> NDArray[np.float64]:
    """`values` are those that were `given`, aligned with the other input's."""
    if not _is_in_si(key, given) or np.iscomplexobj(values):
        raise TypeError(f"{key}: PropsSI takes plain real numbers, in SI units")
    values = without_fill(given, values)
    return np.asarray(np.ma.filled(values.astype(float), np.nan) if np.ma.isMaskedArray(values) else values, float)


def _of_mixture(outputs: Sequence[str], inputs: dict[str, NDArray[np.float64]], fluid: str) -> NDArray[np.float64]:
    composition = _mixtures.Composition(*_mixtures.parse(fluid))
    given = {get_parameter_index(name.partition("|")[0]): values.reshape(-1) for name, values in inputs.items()}
    phase = get_phase_index("".join(name.partition("|")[2] for name in inputs) or "not_imposed")
    table = composition.table(composition.inputs(given), [output_keys(output) for output in outputs], phase)
    if table.size and np.all(table == np.inf):
        raise ValueError(f"{outputs[0]!r} has no meaning at this state")
    return table


def _on_arrays(outputs: Sequence[str], given: Sequence[Any], lenient: bool) -> NDArray[np.float64]:
    """With the outputs along the last axis."""
    name1, value1, name2, value2, fluid = given
    try:
        first, second = aligned({"the first input": value1, "the second input": value2}).values()
        x, y = np.broadcast_arrays(_as_array(name1, value1, first), _as_array(name2, value2, second))
    except ValueError as error:
        raise (ValueError if lenient else TypeError)(f"the inputs do not fit together: {error}") from None
    shape = (*x.shape, len(outputs))
    if _mixtures.is_mixture(fluid):
        return _of_mixture(outputs, {name1: x, name2: y}, fluid).reshape(shape)
    out = np.empty((x.size, len(outputs)))
    keys = [output_keys(output) for output in outputs]
    for column, output in enumerate(outputs):
        if is_trivial_parameter(keys[column][0]):
            out[:, column] = _constant(output, fluid, lenient)
    if not all(is_trivial_parameter(key[0]) for key in keys):
        call = _prepare(outputs, name1, name2, fluid, lenient)
        x, y = (np.require(values, requirements=["C", "A"]) for values in (x, y))
        call.many(x.reshape(-1), y.reshape(-1), out)
        if out.size and (np.all(out == np.inf) if not lenient else x.ndim == 0 and np.any(out == np.inf)):
            # The first failure by itself raises, with its cause.
            failed = outputs[int(np.argmax(out[0] == np.inf))]
            _prepare([failed], name1, name2, fluid, lenient).one(float(x.flat[0]), float(y.flat[0]))
    return out.reshape(shape)


def general(output: str | Sequence[str], given: Sequence[Any], lenient: bool) -> Any:
    """Any form of the call. It remembers those that can take single states quickly."""
    if len(given) == 1 and isinstance(output, str):
        return _either_order(output, given[0], lenient)
    if len(given) != 5:
        raise TypeError("PropsSI takes (output, name1, value1, name2, value2, fluid) or (output, fluid)")
    name1, value1, name2, value2, fluid = given
    if not isinstance(fluid, str):
        raise ValueError("helmflash does not support lists of fluids; write a mixture as 'A[0.4]&B[0.6]'")
    fluid = _fluids.without_absent(fluid)
    given = name1, value1, name2, value2, fluid
    if not isinstance(output, str):
        values = _on_arrays(list(output), given, lenient)
        # As in CoolProp, one state or one output loses its axis.
        return values.reshape(-1) if values.ndim == 2 and 1 in values.shape else values
    if is_trivial_parameter(output_keys(output)[0]):
        if lenient:
            return _constant(output, fluid, lenient)
    elif not _mixtures.is_mixture(fluid):
        if len(calls) >= _MOST_CALLS:
            calls.clear()
        call = calls[output, name1, name2, fluid, lenient] = _prepare([output], name1, name2, fluid, lenient)
        if (value := call.one(value1, value2)) is not None:
            return value
    values = _on_arrays([output], given, lenient)[..., 0]
    return values if values.ndim else float(values)


def PropsSI(output: str | Sequence[str], *given: Any) -> Any:
    """PropsSI(output, name1, value1, name2, value2, fluid) or PropsSI(constant, fluid).

    A single state with no answer raises ValueError. In an array it is infinity, unless every state fails.
    """
    try:
        name1, value1, name2, value2, fluid = given
        call = calls[output, name1, name2, fluid, False]
    except (KeyError, TypeError, ValueError):
        pass
    else:
        if (value := call.one(value1, value2)) is not None:
            return value
    return general(output, given, False)


def Props1SI(first: str, second: str) -> float:
    """A fluid's name and a constant's, in either order."""
    return _either_order(first, second, False)


def PhaseSI(name1: str, value1: float, name2: str, value2: float, fluid: str) -> str:
    """The phase's name; as in CoolProp, "unknown: " and the cause if there is no such state."""
    try:
        index = int(PropsSI("Phase", name1, float(value1), name2, float(value2), fluid))
    except ValueError as error:
        return f"unknown: {error}"
    return constants.phases(index).name.removeprefix("iphase_")


def PropsSImulti(
    outputs: Sequence[str],
    name1: str,
    values1: Sequence[float],
    name2: str,
    values2: Sequence[float],
    backend: str,
    fluids: Sequence[str],
    fractions: Sequence[float],
) -> Any:
    """A list of outputs for each state."""
    if len(fractions) not in (0, len(fluids)):
        raise ValueError("a mixture needs a mole fraction for each fluid")
    parts = [f"{name}[{float(x)!r}]" for name, x in zip(fluids, fractions, strict=False)] or fluids
    return _on_arrays(outputs, (name1, values1, name2, values2, f"{backend}::{'&'.join(parts)}"), False).tolist()
