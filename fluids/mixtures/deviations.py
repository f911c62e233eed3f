"""Prints how far the built-in pairs are from measured.csv: the table of docs/mixture-model.md.

Fluids that are not built in come from an installed CoolProp.
"""

import warnings
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

import helmflash


def measured() -> Any:
    data = pd.read_csv(Path(__file__).with_name("measured.csv"), comment="#")
    data["quantity"] = np.select([data["rho"] > 0, data["mu"] > 0], ["rho", "mu"], "x")
    # A pair of liquids is listed in either order. A gas comes first.
    swapped = (data["quantity"] != "x") & (data["first"] > data["second"])
    data.loc[swapped, ["first", "second"]] = data.loc[swapped, ["second", "first"]].to_numpy()
    data.loc[swapped, "x1"] = 1 - data.loc[swapped, "x1"]
    return data


def errors(mixture: helmflash.Mixture, rows: Any, quantity: str) -> Any:
    """In percent; NaN where the model has no such state. For bubble points it is the gas dissolved at that T and p."""
    x1, T, p = (rows[name].to_numpy(float) for name in ("x1", "T", "p"))
    first, second = mixture.molar_masses.values()

    def by_mass(x: Any) -> Any:
        return x * first / (x * first + (1 - x) * second)

    if quantity != "x":
        found = mixture.eval(T=T, p=p, Y=by_mass(x1), props=quantity, phase="liquid", extrapolate=True)[quantity]
        return 100 * (found / rows[quantity].to_numpy() - 1)
    # Any feed between the tie line's ends will do.
    found = np.full(len(rows), np.nan)
    for excess in (0.5, 0.2, 0.8, 0.05):
        lost = np.isnan(found)
        Y = by_mass(x1 + excess * (1 - x1))[lost]
        found[lost] = mixture.eval(T=T[lost], p=p[lost], Y=Y, props="x_liquid_1", extrapolate=True)["x_liquid_1"]
    return 100 * (found / x1 - 1)


@dataclass
class Series:
    fluids: tuple[str, str]
    quantity: str
    pair: dict[str, Any] | None
    errors: Any

    def __str__(self) -> str:
        known = np.abs(self.errors[np.isfinite(self.errors)])
        lost = f", {len(self.errors) - len(known)} with no answer" if len(known) < len(self.errors) else ""
        what = {"x": "solubilities", "rho": "densities", "mu": "viscosities"}[self.quantity]
        if self.pair is None:
            return f"{len(self.errors)} {what}: no pair"
        return f"{len(self.errors)} {what}: {known.mean():.2f} % on average, {known.max():.2f} % at worst{lost}"


def all_series(data: Any) -> Iterator[Series]:
    for (quantity, first, second), rows in data.groupby(["quantity", "first", "second"]):
        try:
            with warnings.catch_warnings():
                warnings.simplefilter("ignore")
                mixture = helmflash.Mixture(
                    *(
                        {"cyclohexane": "CycloHexane", "n-hexane": "n-Hexane"}.get(name, name)
                        for name in (first, second)
                    )
                )
        except ValueError:
            yield Series((first, second), quantity, None, np.full(len(rows), np.nan))
        else:
            yield Series((first, second), quantity, mixture.pairs[0], errors(mixture, rows, quantity))


def by_fluids(series: Iterable[Series]) -> dict[frozenset[str], str]:
    """What a pair's `deviation` says."""
    texts: dict[frozenset[str], list[str]] = {}
    for one in series:
        if one.quantity != "mu":
            texts.setdefault(frozenset(one.fluids), []).append(str(one))
    return {fluids: "; ".join(parts) for fluids, parts in texts.items()}


if __name__ == "__main__":
    every = list(all_series(measured()))
    kinds = {frozenset(series.fluids): series.pair["kind"] if series.pair else "" for series in every}
    for fluids, text in by_fluids(every).items():
        print("|", " + ".join(sorted(fluids)), "|", kinds[fluids], "|", text, "|")
    for rings in (False, True):
        chosen = [
            one for one in every if one.quantity == "mu" and bool({"toluene", "m-xylene"} & set(one.fluids)) == rings
        ]
        print(
            "with an aromatic:" if rings else "alkanes:",
            Series(("", ""), "mu", {}, np.concatenate([one.errors for one in chosen])),
        )
