"""The index of pandas inputs and the coordinates of xarray ones, on their way to the results."""

import sys
from collections.abc import Mapping
from typing import Any

import numpy as np

from . import _core


def _is(values: Any, package: str, kind: str) -> bool:
    """Neither package is imported for this: whoever passes its arrays has done that."""
    return package in sys.modules and isinstance(values, getattr(sys.modules[package], kind))


class Labels:
    """`values` are the inputs, bare and in SI units. DataArrays broadcast by the names of their dimensions."""

    def __init__(self, inputs: Mapping[str, Any], molar_mass: float) -> None:
        self.values = dict(inputs)
        self.template: Any = None
        series = [values.index for values in inputs.values() if _is(values, "pandas", "Series")]
        self.index = series[0] if series and all(map(series[0].equals, series)) else None
        arrays = {name: values for name, values in inputs.items() if _is(values, "xarray", "DataArray")}
        if not arrays:
            return
        xarray = sys.modules["xarray"]
        spread = xarray.broadcast(*xarray.align(*arrays.values(), join="exact", copy=False))
        for (name, given), values in zip(arrays.items(), spread, strict=True):
            self.values[name] = values.data
            if given.attrs.get("units", "") not in ("", _core.unit(name)):
                _, factor, offset = _core.output(f"{name}[{given.attrs['units']}]", molar_mass)
                self.values[name] = (np.asarray(values.data, float) + offset) * factor
        # A bare array that adds dimensions leaves them without names.
        if np.broadcast_shapes(*map(np.shape, self.values.values())) == spread[0].shape:
            self.template = spread[0].assign_coords(
                {key: axis for array in reversed(spread) for key, axis in array.coords.items()}
            )

    def attach(self, name: str, values: Any) -> Any:
        if self.template is None:
            return values.item() if values.ndim == 0 else values
        attributes = {} if name in ("status", "phase") else {"units": _core.unit(name)}
        return type(self.template)(values, self.template.coords, self.template.dims, name, attributes)
