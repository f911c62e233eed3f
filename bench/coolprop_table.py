"""coolprop_table.py OUT [NODES]: the script that a CoolProp user would write for the benchmark's 1000 x 1000 tables.

The ending of OUT names the format whose columns it makes. It writes them as CSV or HDF5, and checks no error.
"""

import sys
from pathlib import Path

import CoolProp.CoolProp as CP
import h5py
import numpy as np

SOLVERS = {
    ".openfoam": "D H C O V L",
    ".su2": "D U S O d(P)/d(T)|D d(P)/d(D)|T",
    ".rgp": "H A D O C d(P)/d(D)|T S V L",
    ".starccm": "D d(D)/d(P)|T d(D)/d(T)|P d(H)/d(P)|T H C S A V L",
    ".moose": "D H U S C O A V L",
}

out = Path(sys.argv[1])
keys = SOLVERS.get(out.suffix, "D H S C A V L").split()
axes = [np.linspace(300, 700, 1000), np.geomspace(1e5, 1e8, 1000)]
if out.suffix in SOLVERS:
    axes = [np.linspace(300, 450, 1000), np.linspace(1e6, 1e8, int(sys.argv[2]) // 1000)]
T, p = (axis.ravel() for axis in np.meshgrid(*axes, indexing="ij"))
values = CP.PropsSI(keys, "T", T, "P", p, "n-Dodecane")
# OpenFOAM's and CFX's files hold each axis once.
columns = ({} if out.suffix in (".openfoam", ".rgp") else {"T": T, "p": p}) | dict(zip(keys, values.T, strict=True))
if out.suffix == ".h5":
    with h5py.File(out, "w") as file:
        for name, column in columns.items():
            file[name] = column.reshape(1000, 1000)
else:
    digits = "%.9E" if out.suffix == ".rgp" else "%.17g"
    np.savetxt(out, np.column_stack(list(columns.values())), digits, ",", header=",".join(columns))
