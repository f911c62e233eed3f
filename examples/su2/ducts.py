"""ducts.py SU2_CFD [HELMFLASH]: runs your SU2 on our tables and set-up lines, and holds it to the exact solution.

Each case is a straight duct with slip walls, from a total state to a static pressure. It exits with 0 only if every
node's density and velocity are within that case's limits.
"""

import csv
import json
import math
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import NamedTuple


class Duct(NamedTuple):
    name: str
    solver: str
    axes: str
    total_p: float
    total_T: float
    outlet_p: float
    fluid: str
    density_limit: float
    velocity_limit: float


DUCTS = [
    Duct("liquid", "EULER", "T=300:700:150 p=3MPa:100MPa:200", 60e6, 350, 59e6, "n-tridecane", 1e-5, 1e-3),
    Duct(
        "supercritical, viscous",
        "NAVIER_STOKES",
        "T=660:700:100 p=1MPa:4MPa:300",
        2.5e6,
        695,
        2.3e6,
        "n-tridecane",
        3e-5,
        1e-4,
    ),
    Duct("liquid diesel", "EULER", "T=300:450:100 p=3MPa:100MPa:200", 60e6, 350, 59e6, "diesel", 1e-5, 1e-3),
]

CONFIGURATION = """
SOLVER= {duct.solver}
MESH_FORMAT= RECTANGLE
MESH_BOX_SIZE= (21, 3, 0)
MESH_BOX_LENGTH= (1, 0.1, 0)
MARKER_EULER= (y_minus, y_plus)
MARKER_RIEMANN= (x_minus, TOTAL_CONDITIONS_PT, {duct.total_p}, {duct.total_T}, 1, 0, 0, \\
                 x_plus, STATIC_PRESSURE, {duct.outlet_p}, 0, 0, 0, 0)
INIT_OPTION= TD_CONDITIONS
FREESTREAM_PRESSURE= {duct.outlet_p}
FREESTREAM_TEMPERATURE= {duct.total_T}
MACH_NUMBER= 0.01
CONV_NUM_METHOD_FLOW= ROE
MUSCL_FLOW= YES
SLOPE_LIMITER_FLOW= NONE
TIME_DISCRE_FLOW= EULER_IMPLICIT
CFL_NUMBER= 20
ITER= 4000
CONV_FIELD= REL_RMS_DENSITY
CONV_RESIDUAL_MINVAL= -7
OUTPUT_FILES= RESTART_ASCII
SCREEN_WRT_FREQ_INNER= 100
"""


def output(*command: str | Path, folder: Path | None = None) -> str:
    done = subprocess.run(command, cwd=folder, capture_output=True, text=True, check=False)
    if done.returncode != 0:
        sys.exit(f"{command[0]} failed:\n{done.stdout[-2000:]}{done.stderr}")
    return done.stdout


def exact_flow(helmflash: str, duct: Duct) -> tuple[float, float]:
    """The density and the velocity: entropy and total enthalpy stay as they are."""
    options = ("--fluid", duct.fluid, "--json", "--backend", "reference", "--props", "rho,h,s")
    total = json.loads(output(helmflash, "state", f"T={duct.total_T}", f"p={duct.total_p}", *options))
    static = json.loads(output(helmflash, "state", f"p={duct.outlet_p}", f"s={total['s']}", *options))
    return static["rho"], math.sqrt(2 * (total["h"] - static["h"]))


def agrees(su2: Path, helmflash: str, duct: Duct, folder: Path) -> bool:
    lines = output(helmflash, "table", *duct.axes.split(), "--fluid", duct.fluid, "-o", folder / "fuel.drg")
    (folder / "duct.cfg").write_text(CONFIGURATION.format(duct=duct) + lines)
    output(su2, "duct.cfg", folder=folder)
    with next(folder.glob("restart*.csv")).open() as file:
        nodes = [(float(row["Density"]), float(row["Momentum_x"])) for row in csv.DictReader(file)]
    rho, velocity = exact_flow(helmflash, duct)
    rho_off = max(abs(density / rho - 1) for density, _ in nodes)
    velocity_off = max(abs(momentum / density / velocity - 1) for density, momentum in nodes)
    print(f"{duct.name}: {rho:.2f} kg/m3 within {rho_off:.4%}, {velocity:.2f} m/s within {velocity_off:.3%}")
    return rho_off < duct.density_limit and velocity_off < duct.velocity_limit


def main(su2: str, helmflash: str = str(Path(__file__).resolve().parents[2] / "scripts" / "run")) -> int:
    results = []
    for duct in DUCTS:
        with tempfile.TemporaryDirectory() as folder:
            results.append(agrees(Path(su2).resolve(), helmflash, duct, Path(folder)))
    return 0 if all(results) else 1


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]) if len(sys.argv) in (2, 3) else __doc__)
