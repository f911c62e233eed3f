"""Blends, and two streams."""

import json
import os
import warnings
from collections.abc import Iterable, Mapping
from typing import Any, Literal, Union

from . import _core
from ._fluid import Fluid

Component = str | os.PathLike[str] | Fluid
Stream = Union[Component, Mapping[Any, float], "Mixture"]


def _native(component: Component) -> _core.Fluid:
    return (component if isinstance(component, Fluid) else Fluid(component))._native


def _stream(given: Stream, basis: str) -> "_core.StreamArgument":
    if isinstance(given, Mixture):
        if given._first_stream:
            raise ValueError(f"{given.name} is already two streams")
        return _stream(given._arguments[0], given._arguments[2])
    if isinstance(given, Mapping):
        return [(_native(component), float(fraction)) for component, fraction in given.items()], basis
    if isinstance(given, str) and _core.is_blend(given):
        return given, basis
    return [(_native(given), 1.0)], "mole"


def _listed_pairs(
    pairs: str | os.PathLike[str] | Iterable[Mapping[str, Any]] | None, streams: Iterable[Stream | None]
) -> list[Any]:
    """A blend that becomes a stream keeps the pairs that it was given."""
    listed = (
        json.loads(_core.pair_file(os.fspath(pairs)))["pairs"]
        if isinstance(pairs, str | os.PathLike)
        else [dict(pair) for pair in pairs or []]
    )
    return listed + [pair for stream in streams if isinstance(stream, Mixture) for pair in stream._arguments[3]]


def _restore(
    first: Stream, second: Stream | None, basis: Any, pairs: list[Any], reference_state: str | None
) -> "Mixture":
    return Mixture(first, second, basis=basis, pairs=pairs, reference_state=reference_state)


class Mixture(Fluid):
    """A blend of fixed composition, or two streams that mix in each state's own proportion.

    >>> blend = Mixture({"n-heptane": 0.4, "n-decane": 0.6})
    >>> out = Mixture(blend, "nitrogen").eval(T=450, p=6e6, Y=[0.1, 0.5])

    Arguments:
        first: a fluid, a named blend such as "diesel", a dict of fluids and their fractions, or a blend's `Mixture`.
        second: the other stream, in the same forms. With it, `eval` also takes Y, the mass fraction of `first`.
        basis: what the fractions within a blend are of: "mole", "mass" or "volume".
        pairs: interaction parameters that go before the built-in ones. Give a pair file, its entries as dicts, or
            "published" to prefer the papers' pairs to ours.
        reference_state: the zero of h and s of every component, as for `Fluid`.

    Attributes, besides those of a `Fluid`:
        components, molar_masses: the fluids' names in order, and their molar masses in kg/mol.
        mole_fractions: for each stream, the mole fractions of all components.
        pairs: the interaction parameters in use.
        notes: each warning that it has given. It warns of a pair that is only an estimate, and of a component the
            first time that it is used above its own highest temperature.
    """

    def __init__(
        self,
        first: Stream,
        second: Stream | None = None,
        *,
        basis: Literal["mole", "mass", "volume"] = "mole",
        pairs: str | os.PathLike[str] | Iterable[Mapping[str, Any]] | None = None,
        reference_state: str | None = None,
    ) -> None:
        given = _listed_pairs(pairs, (first, second))
        self._arguments: tuple[Stream, Stream | None, str, list[Any], str | None] = (
            dict(first) if isinstance(first, Mapping) else first,
            dict(second) if isinstance(second, Mapping) else second,
            basis,
            given,
            reference_state,
        )
        text = json.dumps({"format": "helmflash-pairs", "version": 1, "pairs": given})
        streams = _stream(first, basis), None if second is None else _stream(second, basis)
        self._adopt(_core.Fluid.mix(*streams, text, reference_state))
        components, of_first, of_second, pair_file, self.notes, first_name = self._native.describe_mixture()
        self.molar_masses = dict(components)
        self.components = list(self.molar_masses)
        self.mole_fractions = [of_first, of_second] if of_second else [of_first]
        self.pairs: list[dict[str, Any]] = json.loads(pair_file)["pairs"]
        self._first_stream = first_name if of_second else ""
        for note in self.notes:
            warnings.warn(note, stacklevel=2)

    def _warn_of_new_notes(self) -> None:
        for note in self._native.notes_on_hot_components():
            if note not in self.notes:
                self.notes.append(note)
                warnings.warn(note, stacklevel=3)

    def __reduce__(self) -> tuple[Any, ...]:
        return _restore, self._arguments

    def __repr__(self) -> str:
        return f"Mixture({self.name!r})"
