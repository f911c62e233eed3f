"""Writes derived.csv: values that fill the gaps between the n-tridecane measurements.

None of them is a measurement. They come from the equations of the neighbouring alkanes, from Huber's
2011 equation, and from handbook correlations, each as its `set` says.
"""

import csv
import sys
from collections.abc import Iterator
from pathlib import Path

import handbook
import numpy as np
from neighbours import P_CRITICAL, RHO_CRITICAL, T_CRITICAL, at_equal_reduced_state, at_equal_state

import helmflash

Row = tuple[str, str, float, float | str, float | str, str, float, float]
COLUMNS = ["set", "kind", "property", "T", "p", "rho", "phase", "value", "weight"]
PRESSURES = [0.1e6, 0.5e6, 1.5e6, 3e6, 5e6, 10e6, 20e6, 35e6, 50e6, 75e6, 100e6]
HUBER = helmflash.Fluid("n-tridecane-huber2011")


def weight(percent: float) -> float:
    """Weight 1 goes with an uncertainty of 0.2 %, the standard's figure for the liquid density."""
    return (0.2 / percent) ** 2


def is_fluid(T: float, p: float) -> bool:
    """A little past the melting line, so that the fit holds up to it."""
    return p < 10e6 + 5e6 * (T - 268)


def correlations() -> Iterator[Row]:
    for T in np.arange(200.0, 1001, 25):
        yield "TRC ideal gas", "cp0", T, "", "", "", handbook.ideal_gas_cp(T), 1
    for T in np.arange(390.0, 541, 10):
        yield "Antoine equation (Poling)", "p_sat", T, "", "", "", handbook.antoine_poling(T), weight(0.15)
    for T in np.arange(415.0, 510, 10):
        yield "Antoine equation (WebBook)", "p_sat", T, "", "", "", handbook.antoine_webbook(T), weight(0.15)
    for T in [*np.arange(270.0, 390, 15), *np.arange(555.0, 671, 15)]:
        percent = 5 if T < 330 else 1.5 if T < 390 else 0.7
        yield "Wagner equation (Poling)", "p_sat", T, "", "", "", handbook.wagner_poling(T), weight(percent)
    for T in np.arange(275.0, 374, 10):
        yield "Liquid cp (Zabransky)", "cp", T, 101325, "", "liquid", handbook.liquid_cp(T), weight(0.25)
    for T in np.arange(400.0, 661, 20):
        percent = 0.5 if T < 600 else 2
        yield "Liquid density (ChemSep)", "rho_liquid", T, "", "", "", handbook.liquid_density(T), weight(percent)
    for T in np.arange(270.0, 500, 15):
        yield "Liquid conductivity (Perry)", "lambda", T, 2e5, "", "liquid", handbook.liquid_conductivity(T), weight(2)


def is_well_inside_liquid(T: float, p: float) -> bool:
    """Equal (T, p) serves while n-dodecane, the first to become critical, is still a stiff liquid."""
    return (T <= 550 or p >= 10e6 + 0.1e6 * (T - 600)) and (T < 480 or p >= 0.5e6)


def dense_fluid() -> Iterator[Row]:
    name = "Neighbours at equal T and p"
    for T in [270.0, 285.0, *np.arange(300.0, 701, 25)]:
        for p in PRESSURES:
            if not is_fluid(T, p) or not is_well_inside_liquid(T, p):
                continue
            values = at_equal_state(T, p)
            percents = {"rho": 0.2 if T < 560 else 0.4, "cp": 0.6, "cv": 2, "w": 0.6, "mu": 3, "lambda": 2}
            for key, percent in percents.items():
                yield name, key, T, p, "", "liquid", values[key], weight(percent)
    yield name, "w", 298.15, 101325, "", "liquid", at_equal_state(298.15, 101325)["w"], weight(0.1)
    # Lightly weighted, to steer extrapolation.
    for T, p in [(T, p) for T in (340.0, 400.0, 500.0, 700.0, 850.0, 1000.0) for p in (20e6, 100e6, 200e6, 300e6)]:
        if T > 700 or p > 100e6:
            values = at_equal_state(T, p)
            for key, percent in {"rho": 2, "cp": 5, "w": 5, "mu": 20, "lambda": 15}.items():
                if np.isfinite(values[key]):
                    yield f"{name}, extrapolated", key, T, p, "", "liquid", values[key], weight(percent)


def gas_and_critical_region() -> Iterator[Row]:
    name = "Neighbours at equal reduced state"
    for T in [
        300.0,
        400.0,
        450.0,
        500.0,
        550.0,
        575.0,
        600.0,
        625.0,
        650.0,
        660.0,
        670.0,
        680.0,
        690.0,
        700.0,
        800.0,
        1000.0,
    ]:
        dilute = at_equal_reduced_state(T, 1e-12 * P_CRITICAL)
        yield from ((name, key, T, "", 0, "", dilute[key], 1) for key in ("mu", "lambda"))
        for p in [1e4, 1e5, 0.25e6, 0.5e6, 1e6, 1.5e6, 2e6, 2.5e6, 3e6, 4e6, 5e6, 7e6, 10e6]:
            if T < 450 or is_well_inside_liquid(T, p):
                continue
            if T < T_CRITICAL and abs(p / handbook.wagner_poling(T) - 1) < 0.12:
                continue
            values = at_equal_reduced_state(T, p)
            delta = values["rho"] / RHO_CRITICAL
            doubt = 5 if T > 700 or 0.55 < delta < 1.5 else 1
            # The neighbours' critical compressibility is not the standard's, which biases a dense state by 2 %.
            percents = {"rho": 4 if delta > 1 else 1, "cp": 1.5, "w": 2, "mu": 3, "lambda": 3}
            for key, percent in percents.items():
                yield name, key, T, p, "", "liquid" if delta > 1 else "gas", values[key], weight(percent * doubt)


def huber() -> Iterator[Row]:
    for T in [270.0, *np.arange(300.0, 651, 50), 660.0, 670.0, 680.0, 690.0, 700.0]:
        for p in [0.5e6, 1.5e6, 3e6, 5e6, 10e6, 50e6, 100e6]:
            values = HUBER.eval(T=T, p=p, props="rho,cp,w", extrapolate=True)
            delta = values["rho"] / RHO_CRITICAL
            if is_fluid(T, p) and not 0.7 <= delta <= 1.3:
                percents = {"rho": 0.25 if T >= 600 and p <= 10e6 else 0.5, "cp": 1.2, "w": 2.5 if T < 550 else 1.2}
                for key, percent in percents.items():
                    yield "Huber 2011", key, T, p, "", "liquid" if delta > 1 else "gas", values[key], weight(percent)
    for T in np.arange(400.0, 701, 50):
        yield "Huber 2011", "B", T, "", "", "", HUBER.eval(T=T, rho=0, props="B", extrapolate=True)["B"], weight(8)


def main(path: Path) -> None:
    with path.open("w", newline="") as file:
        file.write("# Derived values, not measurements. Written by derive.py; mass-based SI units.\n")
        writer = csv.writer(file, lineterminator="\n")
        writer.writerow(COLUMNS)
        for source in (correlations, dense_fluid, gas_and_critical_region, huber):
            for name, key, T, p, rho, phase, value, point_weight in source():
                pressure = p if isinstance(p, str) else f"{p:.7g}"
                writer.writerow(
                    [name, "derived", key, f"{T:g}", pressure, rho, phase, f"{value:.6g}", f"{point_weight:.3g}"]
                )


if __name__ == "__main__":
    main(Path(sys.argv[1]))
