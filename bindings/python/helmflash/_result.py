"""The columns that an evaluation returns."""

from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

from . import _core
from ._labels import Labels

STATUSES: tuple[str, ...] = tuple(_core.statuses)
PHASES: tuple[str, ...] = tuple(_core.phases)


class Result(Mapping[str, Any]):
    """What `eval` returns: a mapping from each property's name to its array, or to a number if the inputs were numbers.

    `result["status"]` and `result["phase"]` are arrays of words, which are made on first use.

    Attributes:
        status_code: each state's status as a uint8, which is quicker to test than the word. It indexes `STATUSES`:
            0 ok, 1 extrapolated, 2 out_of_range, 3 solid, 4 invalid_input, 5 not_converged. From 2 up, every property
            of that state is NaN.
    """

    def __init__(
        self,
        columns: dict[str, NDArray[np.floating[Any]]],
        status_code: NDArray[np.uint8],
        labels: Labels | None = None,
    ) -> None:
        self._labels = labels or Labels({}, 0)
        self._columns = columns
        self._words: dict[str, Any] = {}
        self.status_code = status_code

    @property
    def ok(self) -> NDArray[np.bool_]:
        """Where the status is "ok"."""
        return np.equal(self.status_code, 0)

    def to_dataframe(self) -> Any:
        """A row for each state, with the inputs first. Pandas inputs give it their index, and xarray ones their
        coordinates."""
        import pandas

        shape, labels = self.status_code.shape, self._labels
        inputs = {name: np.broadcast_to(values, shape) for name, values in labels.values.items()}
        table = {
            name: np.ravel(values) for name, values in (inputs | {name: self._bare(name) for name in self}).items()
        }
        index = labels.index if labels.index is not None and shape == labels.index.shape else None
        if labels.template is not None and shape:
            index = labels.template.coords.to_index()
        return pandas.DataFrame(table, index)

    def __getitem__(self, name: str) -> Any:
        return self._labels.attach(name, self._bare(name))

    def _bare(self, name: str) -> Any:
        if name == "status" and name not in self._words:
            self._words[name] = np.array(STATUSES)[self.status_code]
        if name == "phase" and name not in self._words:
            codes = np.nan_to_num(self._columns[name], nan=len(PHASES)).astype(np.intp)
            self._words[name] = np.array([*PHASES, ""])[codes]
        return self._words[name] if name in self._words else self._columns[name]

    def __iter__(self) -> Iterator[str]:
        return iter([*self._columns, "status"])

    def __len__(self) -> int:
        return len(self._columns) + 1

    def __repr__(self) -> str:
        return f"Result({dict(self)})"
