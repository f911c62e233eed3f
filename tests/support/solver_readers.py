"""Readers of the solvers' tables, written from the layouts alone. Each interpolates as its solver does.

The (p, T) readers return {helmflash's name for a field: function of p and T}.
"""

import re
from pathlib import Path

import numpy as np
import pandas as pd
from matplotlib.tri import Triangulation
from scipy.interpolate import CubicHermiteSpline, RegularGridInterpolator


def bilinear(p, T, values):
    assert np.isfinite(values).all()
    table = RegularGridInterpolator((p, T), np.reshape(values, (len(p), len(T))))
    return lambda at_p, at_T: table((at_p, at_T))


def bicubic(p, T, values):
    def spline(x):
        """Maps values at the nodes to values anywhere; slopes are differences of neighbouring nodes."""
        unit = np.eye(len(x))
        above, below = np.minimum(np.arange(len(x)) + 1, len(x) - 1), np.maximum(np.arange(len(x)) - 1, 0)
        return CubicHermiteSpline(x, unit, (unit[above] - unit[below]) / (x[above] - x[below])[:, None])

    grid = np.reshape(values, (len(p), len(T)))
    assert np.isfinite(grid).all()
    return lambda at_p, at_T: (spline(p)(at_p) @ grid * spline(T)(at_T)).sum(axis=1)


def openfoam(path):
    names = {"rho": "rho", "Hs": "h", "Es": "u", "Cp": "cp", "Cv": "cv", "mu": "mu", "kappa": "lambda"}
    text = Path(path).read_text()
    assert re.search(r"specie\s*{\s*molWeight [\d.]+;", text) and re.search(r"Hf \S+;\s*Sf \S+;", text)
    pattern = r"(\w+)\s*{\s*low \((\S+) (\S+)\);\s*high \((\S+) (\S+)\);\s*values (\d+) (\d+)\s*\(([^;]*)\);\s*}"
    fields = {}
    for name, p0, T0, p1, T1, rows, columns, body in re.findall(pattern, text):
        values = np.array([row.split() for row in re.findall(r"\(([^()]*)\)", body)], float)
        assert values.shape == (int(rows), int(columns))
        p, T = np.linspace(float(p0), float(p1), int(rows)), np.linspace(float(T0), float(T1), int(columns))
        fields[names[name]] = bilinear(p, T, values)
    assert len(fields) == 6
    return fields


def _csv_grid(table, p_name, T_name, names, interpolator):
    p, T = table[p_name].unique(), table[T_name].unique()
    assert (table[p_name] == np.repeat(p, len(T))).all() and (table[T_name] == np.tile(T, len(p))).all()
    assert set(table) == {p_name, T_name, *names}
    return {ours: interpolator(p, T, table[theirs].to_numpy()) for theirs, ours in names.items()}


def starccm(path):
    names = {
        "Density": "rho",
        "dDensity_dPressure": "drho_dp_T",
        "dDensity_dTemperature": "drho_dT_p",
        "dEnthalpy_dPressure": "dh_dp_T",
        "Enthalpy": "h",
        "SpecificHeat": "cp",
        "Entropy": "s",
        "SpeedOfSound": "w",
        "DynamicViscosity": "mu",
        "ThermalConductivity": "lambda",
    }
    return _csv_grid(pd.read_csv(path), "AbsolutePressure", "Temperature", names, bilinear)


def moose(path):
    names = {
        "density": "rho",
        "enthalpy": "h",
        "internal_energy": "u",
        "entropy": "s",
        "cp": "cp",
        "cv": "cv",
        "c": "w",
        "viscosity": "mu",
        "k": "lambda",
    }
    return _csv_grid(pd.read_csv(path, comment="#"), "pressure", "temperature", names, bicubic)


def parse_rgp(path):
    """Returns the parameters, the nine tables as (T, p, values, clip T, clip values), and the 22 saturation arrays."""
    header, data = Path(path).read_text().removeprefix("$$$$HEADER\n").split("$$$$DATA\n")
    key, _, marker, count, *entries = header.splitlines()
    parameters = dict(zip(entries[::2], entries[1::2], strict=True))
    assert marker == "$$PARAM" and int(count) == len(parameters) == 28
    assert key == "$$$" + parameters["NAME"] and len(parameters["NAME"]) <= 8
    assert data.startswith(header + "$$SUPER_TABLE\n9\n")
    body, saturation = data.split("$$SAT_TABLE\n")
    tables = []
    for k, text in enumerate(re.split(r"\$TABLE_\d\n", body)[1:], 1):
        sizes, numbers = text.split("\n", 1)
        assert sizes == parameters[f"TABLE_{k}"]
        nT, nP = map(int, sizes.split())
        tables.append(np.split(np.array(numbers.split(), float), np.cumsum([nT, nP, nT * nP, nP])))
        assert len(tables[-1][4]) == nP and np.isfinite(tables[-1][4]).all()
    sizes, numbers = saturation.split("\n", 1)
    assert sizes == parameters["SAT_TABLE"]
    return parameters, tables, np.array(numbers.split(), float).reshape(22, int(sizes.split()[0]))


def rgp(path):
    names = ["h", "w", "v", "cv", "cp", "dp_dv_T", "s", "mu", "lambda"]
    return {name: bilinear(p, T, values) for name, (T, p, values, *_) in zip(names, parse_rgp(path)[1], strict=True)}


class Su2Table:
    def __init__(self, path):
        text = Path(path).read_text()

        def block(tag):
            return re.search(rf"^<{tag}>\n(.*?)^</{tag}>", text, re.S | re.M)[1]

        header = dict(re.findall(r"\[(.*?)\]\n([^\[]*)", block("Header")))
        assert header["Version"] == "1.0.1\n"
        names = [line.split(":")[1] for line in header["Variable names"].split()]
        data = np.array(block("Data").split(), float).reshape(
            int(header["Number of points"]), int(header["Number of variables"])
        )
        assert np.isfinite(data).all()
        self.columns = dict(zip(names, data.T, strict=True))
        assert np.array_equal(self.columns["dsde"], self.columns["dsde_rho"])
        self.triangles = np.array(block("Connectivity").split(), int).reshape(int(header["Number of triangles"]), 3) - 1
        self.hull = np.array(block("Hull").split(), int).reshape(int(header["Number of hull points"])) - 1
        self.mesh = Triangulation(self.columns["Density"], self.columns["Energy"], self.triangles)

    def state(self, rho, e, version="8.3"):
        """What SU2 rebuilds from the interpolated entropy derivatives. Only 8.3 reports the clipped rho and e."""
        x, y = self.columns["Density"], self.columns["Energy"]
        at_x, at_y = (np.clip(a, b.min() + 1e-12 * abs(b.min()), b.max() * (1 - 1e-12)) for a, b in ((rho, x), (e, y)))
        found = self.mesh.get_trifinder()(at_x, at_y)
        assert (found >= 0).all()
        corners = self.triangles[found]
        dx, dy = x[corners] - at_x[:, None], y[corners] - at_y[:, None]
        weights = np.roll(dx, 1, 1) * np.roll(dy, 2, 1) - np.roll(dx, 2, 1) * np.roll(dy, 1, 1)
        at = {name: (values[corners] * weights).sum(1) / weights.sum(1) for name, values in self.columns.items()}
        rho, e = (rho, e) if version == "8.1" else (at_x, at_y)
        T = 1 / at["dsde_rho"]
        p = -(rho**2) * T * at["dsdrho_e"]
        T_rho, T_e = -(T**2) * at["d2sdedrho"], -(T**2) * at["d2sde2"]
        p_rho = p * (2 / rho + T_rho / T) - rho**2 * T * at["d2sdrho2"]
        p_e = p * T_e / T - rho**2 * T * at["d2sdedrho"]
        w = np.sqrt(np.maximum(p_rho + p / rho**2 * p_e, 0))
        return {"rho": rho, "e": e, "s": at["s"], "T": T, "p": p, "w": w, "slopes": (p_rho, p_e, T_rho, T_e)}

    def from_p_T(self, p, T, version, relaxation, steps=50):
        """rho and e by Newton's method, from an ideal gas that is fitted at the centre of the table's box."""
        box = (self.columns[name] for name in ("Density", "Energy"))
        centre = self.state(*(np.array([(values.min() + values.max()) / 2]) for values in box))
        cv = centre["e"] / centre["T"] if version == "8.1" else 1 / centre["slopes"][3]
        rho, e = centre["rho"] * p / centre["p"] * centre["T"] / T, cv * T
        for _ in range(steps):
            at = self.state(rho, e, version)
            p_rho, p_e, T_rho, T_e = at["slopes"]
            scale = relaxation / (p_rho * T_e - p_e * T_rho)
            rho = np.nan_to_num(rho - scale * (T_e * (at["p"] - p) - p_e * (at["T"] - T)))
            e = np.nan_to_num(e - scale * (p_rho * (at["T"] - T) - T_rho * (at["p"] - p)))
        return at["rho"], at["e"]
