"""coolprop_table.py OUT: the script that a CoolProp user would write for the benchmark's 1000 x 1000 table."""

import sys

import CoolProp.CoolProp as CP
import h5py
import numpy as np

T, p = (axis.ravel() for axis in np.meshgrid(np.linspace(300, 700, 1000), np.geomspace(1e5, 1e8, 1000), indexing="ij"))
keys = {"rho": "D", "h": "H", "s": "S", "cp": "C", "w": "A", "mu": "V", "lambda": "L"}
values = CP.PropsSI(list(keys.values()), "T", T, "P", p, "n-Dodecane")
columns = {"T": T, "p": p} | dict(zip(keys, values.T, strict=True))
if sys.argv[1].endswith(".h5"):
    with h5py.File(sys.argv[1], "w") as file:
        for name, column in columns.items():
            file[name] = column.reshape(1000, 1000)
else:
    np.savetxt(sys.argv[1], np.column_stack(list(columns.values())), "%.17g", ",", header=",".join(columns))
