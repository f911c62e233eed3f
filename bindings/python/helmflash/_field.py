"""Adds properties to a mesh's point and cell data."""

import os
import warnings
from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from . import _core
from ._mesh import PLACES, Mesh
from ._result import PHASES, STATUSES, Result


def _as_arrays(result: Result) -> dict[str, NDArray[Any]]:
    """With codes for the words, which ParaView cannot colour by."""
    arrays = {name: result[name] for name in result if name not in ("status", "phase")}
    if "phase" in result:
        codes = np.select([result["phase"] == word for word in PHASES], range(len(PHASES)), 255)
        arrays["phase"] = codes.astype(np.uint8)
    return arrays | {"status": result.status_code}


def _write_whole(mesh: Mesh, target: str) -> None:
    part = _core.PartFile(target)
    try:
        mesh.write(target, part.path)
        os.replace(part.path, target)
    finally:
        # That removes it, which must not wait for a traceback to be dropped.
        del part


def eval_field(
    fluid: _core.Fluid,
    evaluate: Callable[..., Result],
    source: str,
    target: str,
    inputs: str,
    data: str | None,
    gauge: float | None,
    kinematic: float | None,
    rest: str,
) -> dict[str, Result]:
    if data not in (None, *PLACES):
        raise ValueError(f"unknown data {data!r}; use 'point' or 'cell'")
    mesh = Mesh(source)
    mesh.check_target(target)
    results, notes, refusals = {}, [], []
    for place in [data] if data else PLACES:
        if not (arrays := mesh.arrays(place)):
            continue
        origin = f"{source}, {place} data"
        try:
            choice = _core.choose_inputs(list(arrays), inputs, fluid, gauge, kinematic, rest, origin)
        except ValueError as refusal:
            refusals.append(str(refusal))
            continue
        columns = [list(arrays.values())[index].astype(np.float64) for index, _ in choice.columns()]
        choice.to_si(columns, origin)
        given: dict[str, Any] = {name: values for (_, name), values in zip(choice.columns()[:3], columns, strict=False)}
        results[place] = evaluate(**given)
        notes += choice.notes + mesh.add(place, _as_arrays(results[place]))
        if failed := np.count_nonzero(results[place].status_code > STATUSES.index("extrapolated")):
            notes.append(
                f"no answer for {failed} of {results[place].status_code.size} {place}s; the array 'status' says why"
            )
    if not results:
        raise ValueError(". ".join(refusals) or f"{source}: has no {data or 'point or cell'} data")
    _write_whole(mesh, target)
    for message in [f"{source}: {note}" for note in notes] + [f"left as it is: {refusal}" for refusal in refusals]:
        warnings.warn(message, stacklevel=3)
    return results
