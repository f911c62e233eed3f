"""Fluids, and their evaluation on NumPy arrays."""

import functools
import os
import warnings
from collections.abc import Iterable, Mapping
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike, DTypeLike, NDArray

from . import _core
from ._labels import Labels
from ._result import Result


@functools.cache
def installed_coolprop() -> Any:
    """Its module, or None."""
    try:
        from CoolProp import CoolProp
    except ImportError:
        return None
    return CoolProp


def coolprop_text(name: str) -> str | None:
    """The fluid file of that name in an installed CoolProp."""
    try:
        return str(installed_coolprop().get_fluid_param_string(name, "JSON")) if installed_coolprop() else None
    except (ValueError, RuntimeError):
        return None


def _as_numbers(name: str, values: Any, dtype: DTypeLike = np.float64) -> NDArray[Any]:
    """Without a copy where the values are already of that type. Masked and missing values become NaN."""
    if np.ma.isMaskedArray(values):
        values = np.ma.filled(values.astype(np.float64), np.nan)
    if np.iscomplexobj(values):
        raise TypeError(f"{name} is complex")
    # What overflows a float becomes infinite, and gets the status "invalid_input".
    with np.errstate(over="ignore"):
        return np.asarray(values, dtype=dtype)


def _flat(values: NDArray[Any], shape: tuple[int, ...]) -> NDArray[Any]:
    return np.require(np.broadcast_to(values, shape), requirements=["C", "A"]).reshape(-1)


def _output(name: str, given: Mapping[str, NDArray[Any]], shape: tuple[int, ...], dtype: DTypeLike) -> NDArray[Any]:
    if name not in given:
        return np.empty(shape, dtype)
    array = given[name]
    if array.shape != shape or array.dtype != dtype or not array.flags.carray:
        raise ValueError(f"out[{name!r}] must be a writeable, C-contiguous {np.dtype(dtype)} array of shape {shape}")
    return array


class Fluid:
    """A pure fluid. Make it once, and call `eval` on whole arrays.

    >>> out = Fluid("n-dodecane").eval(T=[300, 500], p=6e6, props=["rho", "w"])

    Arguments:
        name: a built-in fluid (see `fluids()`), the path of a fluid file (ours, CoolProp's or REFPROP's), or the name
            of a fluid in an installed CoolProp.
        reference_state: the zero of h and s, "gost", "nbp" or "native". By default it is the fluid's own.

    Attributes:
        name, source: what the fluid is called, and where its equations come from.
        constants: the molar mass, the critical and triple points and the range, in mass-based SI units.
        uncertainty_note: whose figures the `unc_` properties are.
    """

    _first_stream = ""  # The name of the stream that Y counts, if there are two.

    def __init__(self, name: str | os.PathLike[str] = "n-tridecane", reference_state: str | None = None) -> None:
        name = os.fspath(name)
        if _core.is_blend(name):
            raise ValueError(f"{name!r} is a blend; use helmflash.Mixture")
        is_ours = _core.builtin_name(name) or os.path.isfile(name)
        text = None if is_ours else coolprop_text(name)
        if not (is_ours or installed_coolprop() or os.path.exists(name)):
            raise ValueError(
                f"{name!r} is neither a fluid file nor a built-in fluid ({', '.join(_core.fluids())}); "
                "for the other fluids of CoolProp, install CoolProp"
            )
        self._adopt(_core.Fluid.load(name, text, reference_state))
        if self._native.omitted:
            warnings.warn(f"{name}: not supported, so not used: {self._native.omitted}", stacklevel=2)

    def _adopt(self, native: _core.Fluid) -> None:
        self._native = native
        self.name = native.name
        self.source = native.source
        self.uncertainty_note = native.uncertainty_note
        self.constants = native.constants()

    @classmethod
    def from_json(cls, text: str) -> "Fluid":
        """From the text of a fluid file."""
        fluid = cls.__new__(cls)
        fluid._adopt(_core.Fluid.load("fluid text", text, None))
        return fluid

    def to_json(self) -> str:
        """The text of its fluid file."""
        return self._native.to_json()

    def __reduce__(self) -> tuple[Any, ...]:
        return Fluid.from_json, (self.to_json(),)

    def __repr__(self) -> str:
        return f"Fluid({self.name!r})"

    def eval(
        self,
        *,
        props: str | Iterable[str] | None = None,
        phase: Literal["liquid", "gas"] | None = None,
        extrapolate: bool = False,
        strict: bool = False,
        backend: Literal["kokkos", "cpu", "reference"] = "kokkos",
        precision: Literal["single", "double"] = "double",
        threads: int = 0,
        out: Mapping[str, NDArray[Any]] | None = None,
        **inputs: ArrayLike,
    ) -> Result:
        """Returns the properties at many states, as a `Result`. All numbers are in mass-based SI units.

        A state with no answer gets NaN in every property, and its status says why.

        Arguments:
            inputs: two of T, p, rho, h, s, u and Q, as numbers or arrays that broadcast. Two streams also take Y, the
                first one's mass fraction, or X, its mole fraction. `Q_molar` is Q by mole. If an input is an
                `xarray.DataArray`, so are the results, with its coordinates.
            props: the properties to compute, as a list or as "rho,w". A name may be a long one and have a unit, as in
                "density[g/cm3]". The default is the common thermodynamic properties.
            phase: "liquid" or "gas" keeps that phase where it is metastable. The default is phase equilibrium.
            extrapolate: whether states somewhat outside the range get an answer, with the status "extrapolated".
            strict: whether a state with no answer raises ValueError.
            backend: "kokkos" uses a GPU if the build has one, and else the CPU. "cpu" always uses the CPU.
                "reference" is the slow, independent code that the tests compare with.
            precision: "single" rounds the inputs to float32, returns float32, and is up to twice as fast.
            threads: the most threads to use. 0 means OMP_NUM_THREADS, or else every core.
            out: arrays to fill in place of new ones, by property name. Each must be C-contiguous, and have the
                inputs' shape and the precision's type.
        """
        if len(inputs) != 2 + bool(self._first_stream) or len(inputs.keys() - {"Y", "X"}) != 2:
            also = (
                f" and Y, the mass fraction of {self._first_stream}, or its mole fraction X,"
                if self._first_stream
                else ""
            )
            raise TypeError(f"eval takes two of T, p, rho, h, s, u and Q,{also} not {list(inputs)}")
        if precision not in ("single", "double"):
            raise ValueError(f"unknown precision {precision!r}; use 'single' or 'double'")
        dtype = np.float32 if precision == "single" else np.float64
        labels = Labels(inputs, self.constants["molar_mass"])
        first, second = (name for name in labels.values if name not in ("Y", "X"))
        if props is None:
            props = self._native.default_properties((first, second))
        asked = props.split(",") if isinstance(props, str) else props
        names = [name for name in dict.fromkeys(map(str.strip, asked)) if name != "status"]

        outputs = [_core.output(name, self._native) for name in names]
        labels.values = {name: _as_numbers(name, values, dtype) for name, values in labels.values.items()}
        shape = np.broadcast_shapes(*(values.shape for values in labels.values.values()))
        flat = {name: _flat(values, shape) for name, values in labels.values.items()}
        no_Y: NDArray[Any] = np.empty(0, dtype)
        Y = _as_numbers("X", self._mass_fraction(flat["X"]), dtype) if "X" in flat else flat.get("Y", no_Y)
        columns = {name: _output(name, out or {}, shape, dtype) for name in names}
        status = np.empty(shape, np.uint8)
        (self._native.eval_single if precision == "single" else self._native.eval)(
            (first, second),
            flat[first],
            flat[second],
            Y,
            [output[0] for output in outputs],
            [column.reshape(-1) for column in columns.values()],
            status.reshape(-1),
            phase or "equilibrium",
            bool(extrapolate),
            str(backend),
            threads,
        )
        self._warn_of_new_notes()
        if strict and (failed := np.flatnonzero(status > 1)).size:
            at = failed[0]
            state = " and ".join(f"{name} = {values[at]}" for name, values in flat.items())
            raise ValueError(
                f"{self.name}: no answer for {failed.size} of {status.size} states; the first, {state}, "
                f"is {_core.statuses[status.flat[at]]}"
            )
        for column, (_, factor, offset) in zip(columns.values(), outputs, strict=True):
            if (factor, offset) != (1, 0):
                column /= factor
                column -= offset
        return Result(columns, status, labels)

    def _mass_fraction(self, X: NDArray[Any]) -> NDArray[np.float64]:
        Y = X.astype(np.float64)
        _core.to_mass_fractions(self._native, Y)
        return Y

    def _warn_of_new_notes(self) -> None:
        """A pure fluid has none: its statuses say everything."""

    def eval_field(
        self,
        source: str | os.PathLike[str],
        target: str | os.PathLike[str],
        *,
        inputs: str = "",
        data: Literal["point", "cell"] | None = None,
        gauge: float | None = None,
        kinematic: float | None = None,
        rest: str = "",
        **options: Any,
    ) -> dict[str, Result]:
        """Writes the VTK file `source` to `target`, with properties added to each of its point and cell data that has
        two inputs. Returns those results under "point" and "cell". Needs `helmflash[vtk]`.

        Arguments:
            source, target: the paths of the mesh to read and of the one to write.
            inputs: which arrays are the inputs, such as "p,h" or "T=Temp,p=P_abs". By default their names decide.
            data: "point" or "cell", to evaluate only that data.
            gauge: for a gauge pressure, the absolute pressure at its zero, in Pa.
            kinematic: for a pressure in m2/s2, the solver's density in kg/m3.
            rest: for two streams, the one that also counts the species which the mixture lacks.
            options: any further arguments of `eval`.
        """
        # Imported here, because VTK is optional.
        from ._field import eval_field

        evaluate = functools.partial(self.eval, **options)
        return eval_field(
            self._native, evaluate, os.fspath(source), os.fspath(target), inputs, data, gauge, kinematic, rest
        )
