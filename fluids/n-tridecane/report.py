"""report.py PICTURE: the deviation plots and the figures of docs/model.md."""

import sys

import handbook
import numpy as np
from assessment import FUEL, measured, table_nodes
from matplotlib.figure import Figure

figure = Figure(figsize=(10, 9), layout="constrained")
density, pressure, *at_nodes = figure.subplots(3, 2).flat

data = measured("rho")
for name, points in data.groupby("set"):
    density.plot(points["p"] / 1e6, points["percent"], ".", label=name)
density.set(title="Measured densities", xlabel="p, MPa", ylim=(-0.2, 0.2))
print(
    f"measured rho: {len(data)} points, mean {data.percent.abs().mean():.3f} %, worst {data.percent.abs().max():.3f} %"
)
print(f"  {data['T'].min()} to {data['T'].max()} K, up to {data['p'].max() / 1e6} MPa")
data = measured("mu")
print(
    f"ambient mu: {len(data)} points, mean {data.percent.abs().mean():.2f} %, {data['T'].min()} to {data['T'].max()} K"
)

for label, correlation, low, high in [
    ("Antoine (Poling)", handbook.antoine_poling, 384, 540.19),
    ("Antoine (WebBook)", handbook.antoine_webbook, 412.5, 509.21),
    ("Wagner (Poling)", handbook.wagner_poling, 270, 674),
]:
    T = np.linspace(low, high, 100)
    percent = 100 * (FUEL.eval(T=T, Q=0)["p"] / [correlation(at) for at in T] - 1)
    pressure.plot(T, percent, label=label)
    print(f"{label}: worst {np.abs(percent).max():.2f} %")
pressure.set(title="Vapour pressure correlations", xlabel="T, K")

for axes, name in zip(at_nodes, ("rho", "cp", "w", "mu"), strict=True):
    nodes = list(table_nodes(name))
    temperatures = [node.T for node in nodes]
    axes.plot(temperatures, [node.from_neighbours for node in nodes], "o", fillstyle="none", label="neighbours")
    if name != "mu":
        axes.plot(temperatures, [node.from_huber for node in nodes], "x", label="Huber 2011")
    for sign, label in [(1, "the standard's uncertainty"), (-1, "_")]:
        axes.plot(temperatures, [sign * node.uncertainty for node in nodes], "_", color="grey", label=label)
    axes.set(title=f"{name} at the nodes of the standard's table", xlabel="T, K")
for axes in figure.axes:
    axes.set(ylabel="ours over theirs, less one, %")
    axes.legend(fontsize="small")
figure.savefig(sys.argv[1], dpi=90)

for name in ("rho", "cp", "w"):
    nodes = list(table_nodes(name))
    print(f"{name}: {len(nodes)} nodes; outside the uncertainty:", *(node for node in nodes if node.ratio > 1))
for name in ("mu", "lambda"):
    print(
        f"{name}: mean {np.mean([abs(node.from_neighbours) for node in table_nodes(name)]):.2f} % from the neighbours"
    )
ambient = FUEL.eval(T=298.15, p=101325)
print(f"298.15 K: cp {ambient['cp'] * handbook.MOLAR_MASS:.1f} J/(mol K), w {ambient['w']:.1f} m/s")
print(f"boils at {FUEL.eval(p=101325, Q=0)['T']:.2f} K; pc {FUEL.constants['p_critical'] / 1e6:.4f} MPa")
