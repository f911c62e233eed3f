"""What an array says of itself beside its numbers: a unit, a basis, a qualifier or a packing."""

import contextlib
import warnings
from collections.abc import Mapping
from typing import Any

import numpy as np

from . import _core


def _as_text(value: Any) -> str:
    value = value.item() if isinstance(value, np.ndarray) and value.size == 1 else value
    return value.decode(errors="replace") if isinstance(value, bytes) else str(value)


def _attributes(values: Any) -> dict[str, Any]:
    """Those of xarray, pandas, h5py and zarr, by their names in lower case."""
    own = getattr(values, "attrs", None)
    return {str(key).lower(): value for key, value in own.items()} if isinstance(own, Mapping) else {}


def is_quantity(values: Any) -> bool:
    """Whether it is pint's, astropy's or unyt's, or holds such. xarray also shows its `attrs` as members."""
    if isinstance(values, list | tuple):
        return bool(values) and is_quantity(values[0])
    if hasattr(values, "dims") and hasattr(values, "attrs") and hasattr(values, "data"):
        return is_quantity(values.data)
    types = (
        [*values.dtypes]
        if hasattr(values, "columns") and hasattr(values, "dtypes")
        else [getattr(values, "dtype", None)]
    )
    if any(hasattr(dtype, "units") for dtype in types):
        return True
    return not hasattr(values, "iloc") and any(getattr(values, name, None) is not None for name in ("units", "unit"))


def _warn_of_name(name: str, values: Any, molar_mass: float) -> None:
    """A column keeps its name through arithmetic, so a unit in that name may or may not still hold."""
    heading = getattr(values, "name", None)
    if not isinstance(heading, str) or heading == name:
        return
    try:
        is_plain = _core.input(name, "", heading, molar_mass)[0] == name
    except ValueError:
        is_plain = False
    with contextlib.suppress(ValueError):
        is_plain = is_plain and _core.input(name, _core.unit_in_heading(heading, name), "", molar_mass) == (name, 1, 0)
    if not is_plain:
        warnings.warn(
            f"{name} is named {heading!r}, but a name has no effect: its numbers were taken as {name} in SI units. "
            "Convert them if need be, and pass them without the name, as by .to_numpy()",
            stacklevel=5,
        )


def conversion_of(name: str, values: Any, molar_mass: float) -> tuple[str, float, float]:
    """For an array that is passed as `name`: the input that it holds, and its factor and offset to SI."""
    if is_quantity(values):
        raise TypeError(f"{name} carries a unit; pass plain numbers in {_core.unit('Y' if name == 'X' else name)}")
    own = _attributes(values)
    if "scale_factor" in own or "add_offset" in own or "flag_meanings" in own:
        raise ValueError(f"{name} is packed, or holds codes; decode it first, as xarray.open_dataset does")
    unit = own.get("units", own.get("unit", ""))
    # A DataFrame hands its attributes to each of its columns.
    unit = _as_text(unit.get(getattr(values, "name", None), "") if isinstance(unit, Mapping) else unit)
    remarks = " ".join(_as_text(own[key]) for key in ("long_name", "standard_name", "description") if key in own)
    if not unit:
        _warn_of_name(name, values, molar_mass)
    return _core.input(name, unit, remarks, molar_mass) if unit or remarks else (name, 1, 0)


def without_fill(values: Any, numbers: Any) -> Any:
    """`numbers` are those of `values`. Where its attributes mark one as missing, it becomes NaN."""
    own = _attributes(values)
    fills = [fill for key in ("_fillvalue", "missing_value") if key in own for fill in np.ravel(own[key])]
    return np.where(np.isin(numbers, fills), np.nan, numbers) if fills else numbers
