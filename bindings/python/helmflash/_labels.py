"""The index of pandas inputs and the coordinates of xarray ones, on their way to the results."""

import sys
from collections.abc import Mapping
from typing import Any

import numpy as np

from . import _core
from ._attributes import conversion_of, without_fill


def _is(values: Any, package: str, *kinds: str) -> bool:
    """Neither package is imported for this: whoever passes its arrays has done that."""
    return package in sys.modules and any(isinstance(values, getattr(sys.modules[package], kind)) for kind in kinds)


def _in_order_of(axes: list[Any], name: str, values: Any) -> Any:
    """A Series or a DataFrame, with its rows and columns in the order of those axes."""
    for axis, (own, wanted) in enumerate(zip(values.axes, axes, strict=False)):
        if own.equals(wanted):
            continue
        if len(own) != len(wanted) or not (own.is_unique and wanted.is_unique and own.isin(wanted).all()):
            raise ValueError(
                f"{name} has other labels than the first input; align them, or pair them by position with .to_numpy()"
            )
        values = values.reindex(wanted, axis=axis)
    return values


def aligned(inputs: Mapping[str, Any]) -> dict[str, Any]:
    """Inputs with labels or named dimensions pair by those, and take the first one's order. A single value has none."""
    values = dict(inputs)
    tables = {name: one for name, one in values.items() if _is(one, "pandas", "Series", "DataFrame") and one.size != 1}
    arrays = {name: one for name, one in values.items() if _is(one, "xarray", "DataArray", "Variable")}
    if len({one.ndim for one in tables.values()}) > 1:
        raise ValueError("a Series beside a DataFrame could pair with its rows or its columns; use .to_numpy()")
    axes: list[Any] = next((one.axes for one in tables.values()), [])
    if arrays:
        xarray = sys.modules["xarray"]
        named = [one if _is(one, "xarray", "DataArray") else xarray.DataArray(one) for one in arrays.values()]
        spread = xarray.broadcast(*xarray.align(*named, join="exact", copy=False))
        values |= zip(arrays, spread, strict=True)
        if len(axes) == 1 and spread[0].ndim and spread[0].dims[-1] in spread[0].indexes:
            # A default index only counts the rows.
            is_count = _is(axes[0], "pandas", "RangeIndex")
            axes = axes if is_count else [spread[0].indexes[spread[0].dims[-1]]]
    return values | {name: _in_order_of(axes, name, one) for name, one in tables.items()}


class Labels:
    """`values` are the inputs, bare and in SI units. A fraction by mole is under the name X or Q_molar."""

    def __init__(self, inputs: Mapping[str, Any], molar_mass: float) -> None:
        self.values = dict(inputs)
        self.template: Any = None
        self.index: Any = None
        if all(type(values) in (float, int, np.ndarray) for values in inputs.values()):
            return
        self.values = {}
        in_order = aligned(inputs)
        for name, given in inputs.items():
            meant, factor, offset = conversion_of(name, given, molar_mass)
            values = in_order[name]
            values = without_fill(given, values.data if _is(values, "xarray", "DataArray") else values)
            if (factor, offset) != (1, 0):
                values = (np.asarray(values, float) + offset) * factor
            self.values[meant] = values
        series = [values.index for values in in_order.values() if _is(values, "pandas", "Series")]
        self.index = max(series, key=len, default=None)
        spread = [in_order[name] for name, given in inputs.items() if _is(given, "xarray", "DataArray")]
        # A bare array that adds dimensions leaves them without names.
        if spread and np.broadcast_shapes(*map(np.shape, self.values.values())) == spread[0].shape:
            self.template = spread[0].assign_coords(
                {key: axis for array in reversed(spread) for key, axis in array.coords.items()}
            )

    def attach(self, name: str, values: Any) -> Any:
        if self.template is None:
            return values.item() if values.ndim == 0 else values
        attributes = {} if name in ("status", "phase") else {"units": _core.unit(name)}
        return type(self.template)(values, self.template.coords, self.template.dims, name, attributes)
