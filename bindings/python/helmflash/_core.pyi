from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

statuses: list[str]
phases: list[str]
version: str

class Fluid:
    name: str
    source: str
    omitted: str
    uncertainty_note: str
    @staticmethod
    def load(name: str, text: str | None, reference_state: str | None) -> Fluid: ...
    def eval(
        self,
        given: tuple[str, str],
        x: NDArray[np.float64],
        y: NDArray[np.float64],
        names: Sequence[str],
        out: Sequence[NDArray[np.float64]],
        status: NDArray[np.uint8],
        phase: str,
        extrapolate: bool,
        backend: str,
        threads: int,
        /,
    ) -> None: ...
    def eval_single(
        self,
        given: tuple[str, str],
        x: NDArray[np.float32],
        y: NDArray[np.float32],
        names: Sequence[str],
        out: Sequence[NDArray[np.float32]],
        status: NDArray[np.uint8],
        phase: str,
        extrapolate: bool,
        backend: str,
        threads: int,
        /,
    ) -> None: ...
    def constants(self) -> dict[str, float]: ...
    def to_json(self) -> str: ...

class InputChoice:
    notes: list[str]
    def column(self, k: int, /) -> tuple[int, str]: ...
    def to_si(self, x: NDArray[np.float64], y: NDArray[np.float64], origin: str, /) -> None: ...

def choose_inputs(
    names: Sequence[str], wishes: str, molar_mass: float, gauge: float | None, kinematic: float | None, origin: str, /
) -> InputChoice: ...
def output(text: str, molar_mass: float, /) -> tuple[str, float, float]: ...
def fluids() -> list[str]: ...
def default_properties(given: tuple[str, str], /) -> list[str]: ...
def unit(name: str, /) -> str: ...
def info() -> dict[str, str]: ...
