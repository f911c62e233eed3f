"""The n-dodecane states of the comparison, and how they are timed. workloads.cpp has the same distributions."""

import time
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any, Literal

import numpy as np
from numpy.typing import NDArray

import helmflash

Array = NDArray[np.float64]
States = dict[str, Array]
Row = list[str]

BUILD = Path(__file__).resolve().parents[1] / "build"
FLUID = helmflash.Fluid("n-dodecane")
OURS = 10**6  # The states in one of our batches.


def make_states(pair: str, count: int, wet: float | None = None) -> States:
    """Shuffled. `wet` is the two-phase share: by default a fifth for a pair without T, else none."""
    random = np.random.default_rng(8)
    T, p = random.uniform(270, 700, count), 1e3 * 1e5 ** random.uniform(size=count)
    if pair == "T,p":
        return {"T": T, "p": p}
    dry = FLUID.eval(T=T, p=p, props=pair, strict=True)
    mixed = random.uniform(size=count) < (wet if wet is not None else 0 if "T" in pair else 0.2)
    T, Q = random.uniform(270, FLUID.constants["T_critical"], mixed.sum()), random.uniform(size=mixed.sum())
    dome = FLUID.eval(T=T, Q=Q, props=pair, strict=True)
    for name in pair.split(","):
        dry[name][mixed] = dome[name]
    return {name: dry[name] for name in pair.split(",")}


def usual_outputs(states: States) -> list[str]:
    return ["T" if "T" not in states else "p" if "rho" in states else "rho", "h", "s", "cp", "w"]


def seconds(work: Callable[[], object]) -> float:
    start = time.perf_counter()
    work()
    return time.perf_counter() - start


def best_so_far(measure: Callable[[], float]) -> Callable[[], float]:
    """A timer: each call measures again, and returns the best of all its calls."""
    times: list[float] = []

    def timer() -> float:
        times.append(measure())
        return min(times)

    return timer


def ours(
    states: States,
    props: Sequence[str] = (),
    fluid: helmflash.Fluid = FLUID,
    threads: int = 1,
    precision: Literal["single", "double"] = "double",
) -> Callable[[], float]:
    """A timer of evaluating the states into the same arrays, in nanoseconds a point."""
    names = list(props or usual_outputs(states))
    dtype = np.float32 if precision == "single" else np.float64
    given: dict[str, Any] = {name: values.astype(dtype, copy=False) for name, values in states.items()}
    x = next(iter(states.values()))
    out = {name: np.zeros(len(x), dtype) for name in names}

    def work() -> helmflash.Result:
        return fluid.eval(props=names, out=out, threads=threads, precision=precision, **given)

    assert work().ok.all()
    return best_so_far(lambda: min(seconds(work) for _ in range(3)) / len(x) * 1e9)


def fastest(timers: dict[str, Callable[[], float]], rounds: int) -> dict[str, float]:
    """The timers take turns, so that a slow spell of the machine hits them all."""
    times = [{name: timer() for name, timer in timers.items()} for _ in range(rounds)]
    return times[-1]
