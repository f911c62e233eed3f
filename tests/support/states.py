"""Two states of n-tridecane, and their densities by the scalar reference."""

from pathlib import Path

import numpy as np
from command import frame

T = np.array([350.0, 360.0])
P = np.array([5e6, 4e6])
RHO = [720.2691, 712.3438]


def saved(content, name="in.dat"):
    Path(name).write_bytes(content if isinstance(content, bytes) else content.encode())
    return name


def evaluated(path, *options):
    return frame("eval --props rho", path, *options)


def assert_right(table):
    np.testing.assert_allclose(table["rho"], RHO, rtol=1e-7)
