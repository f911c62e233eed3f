"""coolprop_table.py OUT: the script that a CoolProp user would write for the benchmark's 1000 x 1000 tables."""

import sys

import CoolProp.CoolProp as CP
import h5py
import numpy as np

keys = {"rho": "D", "h": "H", "s": "S", "cp": "C", "w": "A", "mu": "V", "lambda": "L"}
axes = [np.linspace(300, 700, 1000), np.geomspace(1e5, 1e8, 1000)]
if sys.argv[1].endswith(".starccm"):
    keys |= {"drho_dp": "d(D)/d(P)|T", "drho_dT": "d(D)/d(T)|P", "dh_dp": "d(H)/d(P)|T"}
    axes = [np.linspace(300, 450, 1000), np.linspace(1e6, 1e8, 1000)]
T, p = (axis.ravel() for axis in np.meshgrid(*axes, indexing="ij"))
values = CP.PropsSI(list(keys.values()), "T", T, "P", p, "n-Dodecane")
columns = {"T": T, "p": p} | dict(zip(keys, values.T, strict=True))
if sys.argv[1].endswith(".h5"):
    with h5py.File(sys.argv[1], "w") as file:
        for name, column in columns.items():
            file[name] = column.reshape(1000, 1000)
else:
    np.savetxt(sys.argv[1], np.column_stack(list(columns.values())), "%.17g", ",", header=",".join(columns))
