"""The columns that an evaluation returns."""

from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

from . import _core

STATUSES: tuple[str, ...] = tuple(_core.statuses)
PHASES: tuple[str, ...] = tuple(_core.phases)


class Result(Mapping[str, Any]):
    """Arrays by property name, and "status"; scalars if both inputs were.

    "status" and "phase" are strings, made on first use. `status_code` indexes `STATUSES`.
    """

    def __init__(self, columns: dict[str, NDArray[np.floating[Any]]], status_code: NDArray[np.uint8]) -> None:
        self._columns = columns
        self._words: dict[str, Any] = {}
        self.status_code = status_code

    @property
    def ok(self) -> NDArray[np.bool_]:
        """Where the status is "ok"."""
        return np.equal(self.status_code, 0)

    def __getitem__(self, name: str) -> Any:
        if name == "status" and name not in self._words:
            self._words[name] = np.array(STATUSES)[self.status_code]
        if name == "phase" and name not in self._words:
            codes = np.nan_to_num(self._columns[name], nan=len(PHASES)).astype(np.intp)
            self._words[name] = np.array([*PHASES, ""])[codes]
        value = self._words[name] if name in self._words else self._columns[name]
        return value.item() if value.ndim == 0 else value

    def __iter__(self) -> Iterator[str]:
        return iter([*self._columns, "status"])

    def __len__(self) -> int:
        return len(self._columns) + 1

    def __repr__(self) -> str:
        return f"Result({dict(self)})"
