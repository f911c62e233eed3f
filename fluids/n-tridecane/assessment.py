"""Comparisons of the shipped n-tridecane with its sources, for the tests and the documentation's plots."""

import json
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from derive import HUBER, is_well_inside_liquid
from neighbours import RHO_CRITICAL, at_equal_reduced_state, at_equal_state

import helmflash

FUEL = helmflash.Fluid("n-tridecane")


def measured(name: str) -> Any:
    """The measurements of one property at (T, p), with our deviation from each in percent."""
    data = pd.read_csv(Path(__file__).with_name("measured.csv"), comment="#")
    data = data[data["property"] == name]
    return data.assign(percent=100 * (FUEL.eval(T=data["T"], p=data["p"], props=name)[name] / data["value"] - 1))


def neighbours(T: float, p: float) -> dict[str, float]:
    return at_equal_state(T, p) if is_well_inside_liquid(T, p) else at_equal_reduced_state(T, p)


@dataclass
class Node:
    """Deviations and the standard's uncertainty, in percent, at one node of its tables 2-6."""

    name: str
    T: float
    p: float
    uncertainty: float
    from_huber: float
    from_neighbours: float

    @property
    def ratio(self) -> float:
        """The smaller deviation over the uncertainty."""
        return float(np.nanmin(np.abs([self.from_huber, self.from_neighbours]))) / self.uncertainty


def table_nodes(name: str) -> Iterator[Node]:
    """Outside the critical region. Huber's equation is extrapolated from 690.6 to 700 K."""
    table = json.loads(FUEL.to_json())["uncertainty"][name]
    for p, row in zip(table["p"], table["values"], strict=True):
        for T, uncertainty in zip(table["T"], row, strict=True):
            ours = FUEL.eval(T=T, p=p, props=["rho", name])
            if uncertainty is None or 0.7 <= ours["rho"] / RHO_CRITICAL <= 1.3:
                continue
            huber = np.nan if name in ("mu", "lambda") else HUBER.eval(T=T, p=p, props=name, extrapolate=True)[name]
            yield Node(
                name, T, p, uncertainty, 100 * (ours[name] / huber - 1), 100 * (ours[name] / neighbours(T, p)[name] - 1)
            )
