"""A prepared plan, called from C, by the size of its batches."""

import subprocess
from collections.abc import Iterator
from pathlib import Path

import numpy as np
from peers import coolprop_exact
from workloads import BUILD, FLUID, Row, make_states, usual_outputs

HEADING = ["Pair", "1", "8", "64", "1e6", "64 over 1e6", "CoolProp's `AbstractState`", "That over 1"]


def plan_rows(folder: Path) -> Iterator[Row]:
    for pair, one_phase in [("T,p", False), ("p,h", True), ("rho,u", True), ("p,h", False), ("rho,u", False)]:
        states = make_states(pair, 10**6)
        if one_phase:
            dry = np.isnan(FLUID.eval(props="Q", **states)["Q"])  # type: ignore[arg-type]
            states = {name: np.resize(values[dry], 10**6) for name, values in states.items()}
        np.array(list(states.values())).tofile(folder / "states")
        command = [f"{BUILD}/bin/helmflash_plan_bench", pair, ",".join(usual_outputs(states)), f"{folder}/states"]
        peer = coolprop_exact({name: values[:4000] for name, values in states.items()}, arrays=False)
        runs, theirs = [], np.inf
        for _ in range(10):
            lines = subprocess.run(command, check=True, capture_output=True, text=True).stdout.splitlines()
            runs += [list(map(float, line.split())) for line in lines]
            theirs = peer()
        best = np.min(runs, axis=0)
        # Of neighbours in time, which the machine slows alike.
        overhead = np.median([run[2] / run[3] for run in runs])
        ratios = [f"{overhead:.2f}", f"{theirs:.0f}", f"{theirs / best[0]:.1f}"]
        yield [f"({pair}){', one phase' if one_phase else ''}", *(f"{time:.0f}" for time in best), *ratios]
