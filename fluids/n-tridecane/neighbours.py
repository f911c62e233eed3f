"""n-Tridecane by interpolation between the published n-dodecane and n-hexadecane equations."""

import json
import math

from handbook import MOLAR_MASS, R, ideal_gas_cp

import helmflash

# The standard's critical point; the pressure is the IUPAC review's.
T_CRITICAL = 675.2
RHO_CRITICAL = 1282.2 * MOLAR_MASS
P_CRITICAL = 1.68e6

# n-Hexadecane's share: linear in 1/(carbon number), and for ln(viscosity) in ln(carbon number).
SHARE = (1 / 12 - 1 / 13) / (1 / 12 - 1 / 16)
VISCOSITY_SHARE = math.log(13 / 12) / math.log(16 / 12)


def _widened(name: str) -> helmflash.Fluid:
    """n-Hexadecane freezes at 291 K; below that its supercooled liquid serves."""
    definition = json.loads(helmflash.Fluid(name).to_json())
    return helmflash.Fluid.from_json(json.dumps(definition | {"T_triple": 260, "T_max": 800}))


FLUIDS = [_widened("n-dodecane"), _widened("n-hexadecane")]


def _mix(lighter: dict[str, float], heavier: dict[str, float]) -> dict[str, float]:
    mixed = {key: lighter[key] + SHARE * (heavier[key] - lighter[key]) for key in lighter}
    return mixed | {"mu": lighter["mu"] * math.pow(heavier["mu"] / lighter["mu"], VISCOSITY_SHARE)}


def _evaluate(fluid: helmflash.Fluid, T: float, p: float) -> dict[str, float]:
    # One at a time, so that a viscosity past its pole does not take the other values with it.
    keys = ["rho", "cp", "cv", "w", "mu", "lambda", "Z", "a0_20"]
    return {key: fluid.eval(T=T, p=p, props=key, extrapolate=True)[key] for key in keys}


def at_equal_state(T: float, p: float) -> dict[str, float]:
    """For the dense fluid."""
    return _mix(*(_evaluate(fluid, T, p) for fluid in FLUIDS))


def _scales(molar_mass: float, T_critical: float, p_critical: float) -> tuple[float, float]:
    """Of speed and viscosity, by corresponding states."""
    return math.sqrt(T_critical / molar_mass), math.sqrt(molar_mass) * p_critical ** (2 / 3) / T_critical ** (1 / 6)


def _reduced(fluid: helmflash.Fluid, T: float, p: float) -> dict[str, float]:
    c = fluid.constants
    state = _evaluate(fluid, T / T_CRITICAL * c["T_critical"], p / P_CRITICAL * c["p_critical"])
    speed, viscosity = _scales(c["molar_mass"], c["T_critical"], c["p_critical"])
    ideal_cp = c["gas_constant"] / c["molar_mass"] * (1 - state["a0_20"])
    residual_cp = (state["cp"] - ideal_cp) * c["molar_mass"] / c["gas_constant"]
    return {
        "Z": state["Z"],
        "cp": residual_cp,
        "w": state["w"] / speed,
        "mu": state["mu"] / viscosity,
        "lambda": state["lambda"],
    }


def at_equal_reduced_state(T: float, p: float) -> dict[str, float]:
    """For the gas, and near and above the critical temperature."""
    mixed = _mix(*(_reduced(fluid, T, p) for fluid in FLUIDS))
    speed, viscosity = _scales(MOLAR_MASS, T_CRITICAL, P_CRITICAL)
    return {
        "rho": p / (mixed["Z"] * R * T),
        "cp": ideal_gas_cp(T) + R * mixed["cp"],
        "w": mixed["w"] * speed,
        "mu": mixed["mu"] * viscosity,
        "lambda": mixed["lambda"],
    }
