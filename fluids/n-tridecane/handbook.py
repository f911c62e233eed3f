"""Handbook correlations for n-tridecane, in mass-based SI units. They are models, not measurements.

The coefficients are as read in the tables of the `chemicals` library (Caleb Bell and contributors),
not in the books themselves.
"""

import math

MOLAR_MASS = 0.184361
GAS_CONSTANT = 8.314462618
R = GAS_CONSTANT / MOLAR_MASS


def ideal_gas_cp(T: float) -> float:
    """TRC tables, 200-1000 K."""
    y = (T - 144) / (T + 101)
    return R * (4 + 3603000 / T**2 * math.exp(-303 / T) + 113.075 * y**2 + (10.037 + 31510000 / (T - 144) ** 2) * y**8)


def antoine_poling(T: float) -> float:
    """Poling, Prausnitz and O'Connell, 5th ed., 388.85-540.19 K."""
    return math.pow(10, 9.13246 - 1690.67 / (T - 98.93))


def antoine_webbook(T: float) -> float:
    """NIST Chemistry WebBook, 412.5-509.21 K."""
    return math.exp(21.018664 - 3889.2804 / (T - 98.866))


def wagner_poling(T: float) -> float:
    """Poling, Prausnitz and O'Connell, 5th ed., 267.76-676 K."""
    x = 1 - T / 676
    return 1.71e6 * math.exp((-9.32959 * x + 2.89925 * x**1.5 - 5.555 * x**2.5 - 4.47 * x**5) * 676 / T)


def liquid_cp(T: float) -> float:
    """Zabransky and others, 271.7-373.1 K."""
    return R * (55.6085 - 9.93489 * T / 100 + 2.58183 * (T / 100) ** 2)


def liquid_density(T: float) -> float:
    """ChemSep 8.32, on the saturation line."""
    return 1000 * MOLAR_MASS * 0.29787 / math.pow(0.24164, 1 + (1 - T / 675) ** 0.29254)


def liquid_conductivity(T: float) -> float:
    """Perry's handbook, 8th ed., table 2-315, 267.76-508.62 K."""
    return 0.20447 - 2.2612e-4 * T
