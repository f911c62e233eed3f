"""Against CoolProp 8.1: our built-in fluids, its fluid files, our export, and its PropsSI."""

import json
import subprocess
import sys
import warnings
from pathlib import Path

import CoolProp.CoolProp as CP
import numpy as np
import pytest
from command import frame, refusal, run

import helmflash

KEYS = {"T": "T", "p": "P", "rho": "D", "h": "H", "s": "S", "u": "U", "cv": "O", "cp": "C", "w": "A", "Q": "Q"}
KEYS |= {"mu": "V", "lambda": "L", "sigma": "I"}
ALL_FLUIDS = sorted(CP.get_global_param_string("FluidsList").split(","))
UNSUPPORTED = {"Water": "NonAnalytic", "CarbonDioxide": "NonAnalytic", "Ammonia": "GaoB", "R125": "Lemmon2005"}
UNSUPPORTED |= {"Methanol": "DoubleExponential"} | dict.fromkeys(
    ["Air", "R404A", "R407C", "R410A", "R507A", "SES36"], "pseudo-pure"
)


UNSUPPORTED |= dict.fromkeys(["Chlorine", "DimethylCarbonate", "m-Xylene"], "critical point is not unique")


def theirs(name, fluid, **state):
    if name == "p" and "Q" in state:
        # Its vapour pressure is up to 2e-7 Pa from what its own equation gives for its saturated vapour.
        return CP.PropsSI("P", "T|gas", state["T"], "D", theirs("rho", fluid, T=state["T"], Q=1), fluid)
    (first, x), (second, y) = state.items()
    return CP.PropsSI(KEYS[name], KEYS[first], x, KEYS[second], y, fluid)


def states_of(fluid, count):
    """(T, p) away from the critical point and the saturation curve."""
    c = fluid.constants
    random = np.random.default_rng(1)
    T = np.exp(random.uniform(np.log(c["T_triple"] * 1.001), np.log(c["T_max"]), count))
    p = np.exp(random.uniform(np.log(min(1e2, c["p_triple"])), np.log(c["p_max"]), count))
    p = np.maximum(p, 1)
    critical = (np.abs(T / c["T_critical"] - 1) < 0.03) & (np.abs(p / c["p_critical"] - 1) < 0.3)
    keep = ~critical & ~(np.abs(p / fluid.eval(T=T, Q=0)["p"] - 1) < 1e-3)
    return T[keep], p[keep]


def distance(name, found, expected, ours):
    """Energies and entropies count from an arbitrary zero, so they are measured against cv T and cv."""
    scale = np.abs(expected) + (ours["cv"] * ours["T"] if name in "hu" else ours["cv"] if name == "s" else 0)
    return np.abs(found - expected) / scale


@pytest.mark.parametrize("name", ["n-Dodecane", "n-Undecane"])
def test_built_in_fluids_over_their_whole_surface(name):
    fluid = helmflash.Fluid(name)
    T, p = states_of(fluid, 5000)
    ours = fluid.eval(T=T, p=p, props=["T", "rho", "h", "s", "u", "cv", "cp", "w"], strict=True)
    for key in list(ours)[1:-1]:
        # Its n-undecane misses h = s = 0 at the normal boiling point, by 1.3 J/kg in h.
        zero = theirs("s" if key == "s" else "h", name, p=101325, Q=0) if key in "hsu" else 0
        assert distance(key, ours[key], theirs(key, name, T=T, p=p) - zero, ours).max() < 1e-8, key
    T = np.linspace(fluid.constants["T_triple"], fluid.constants["T_critical"] - 0.01, 300)
    for key, Q in [("p", 0), ("rho", 0), ("rho", 1), ("rho", 0.4)]:
        np.testing.assert_allclose(fluid.eval(T=T, Q=Q)[key], theirs(key, name, T=T, Q=Q), rtol=1e-9)


def coolprop_fluid(name):
    Path("fluid.json").write_text(CP.get_fluid_param_string(name, "JSON"))
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        return helmflash.Fluid("fluid.json")


@pytest.mark.parametrize("name", [name for name in ALL_FLUIDS if name not in UNSUPPORTED])
def test_its_fluid_files_give_its_answers(name):
    fluid = coolprop_fluid(name)
    T, p = states_of(fluid, 150)
    # CoolProp refuses states past a melting line, which we do not read.
    answered = np.isfinite(theirs("rho", name, T=T, p=p))
    assert answered.mean() > 0.7
    # Below this its saturation curve is wrong; the next test shows it.
    trusted_T = 345 if name == "PropyleneGlycol" else 0
    answered &= (trusted_T < T) | (p > 1e3)
    T, p = T[answered], p[answered]
    wet_T = np.linspace(
        max(fluid.constants["T_triple"] * 1.01, 0.45 * fluid.constants["T_critical"]),
        0.97 * fluid.constants["T_critical"],
        20,
    )
    wet_T = wet_T[(wet_T > trusted_T) & (wet_T < fluid.constants["T_max"])]
    keys = ["T", "p", "rho", "h", "s", "u", "cv", "cp", "w"]
    for state in [{"T": T, "p": p}, {"T": wet_T, "Q": np.linspace(0.05, 0.95, len(wet_T))}]:
        ours = fluid.eval(**state, props=keys, strict=True)
        for key in keys[: 6 if "Q" in state else None]:
            assert distance(key, ours[key], theirs(key, name, **state), ours).max() < 1e-8, key
        for pair in [("p", "h"), ("rho", "u")]:
            given = {key: theirs(key, name, **state) for key in pair}
            back = fluid.eval(**given, props="T,rho", strict=True)
            np.testing.assert_allclose([back["T"], back["rho"]], [ours["T"], ours["rho"]], rtol=1e-8)
            their_T = theirs("T", name, **given)
            solved = np.isfinite(their_T)
            if name == "OrthoHydrogen":
                # Near 1 GPa its (rho, u) finds a second root, deep in the solid, where cv is negative.
                solved &= ~(theirs("cv", name, T=their_T, rho=ours["rho"]) < 0)
            assert solved.mean() > 0.8
            np.testing.assert_allclose(back["T"][solved], their_T[solved], rtol=1e-8)
    for key in ("mu", "lambda"):
        if {"mu": "viscosity", "lambda": "conductivity"}[key] in json.loads(fluid.to_json()):
            ours = fluid.eval(T=T, p=p, props=key)
            assert ours.ok.mean() > 0.8
            np.testing.assert_allclose(ours[key][ours.ok], theirs(key, name, T=T, p=p)[ours.ok], rtol=1e-6)


def test_where_we_differ_on_propylene_glycol_its_own_equation_sides_with_us():
    name, T = "PropyleneGlycol", np.array([260, 280, 303.0])
    fluid = coolprop_fluid(name)

    def gibbs_gap(density_at):
        return np.abs(np.subtract(*(CP.PropsSI("G", "T|gas", T, "D", density_at(Q), name) for Q in (0, 1))))

    assert gibbs_gap(lambda Q: fluid.eval(T=T, Q=Q)["rho"]).max() < 1e-7
    assert gibbs_gap(lambda Q: theirs("rho", name, T=T, Q=Q)).min() > 10


@pytest.mark.parametrize("name", UNSUPPORTED)
def test_the_rest_are_refused_with_the_reason(name):
    with pytest.raises(ValueError, match=UNSUPPORTED[name]):
        helmflash.Fluid(name)


def test_models_that_are_not_read_are_named():
    with pytest.warns(UserWarning, match="not supported.*viscosity.*melting line"):
        helmflash.Fluid("Methane")
    Path("Methane.json").write_text(CP.get_fluid_param_string("Methane", "JSON"))
    assert "melting line" in run("state T=300 p=1e5 --fluid Methane.json").stderr
    assert (
        "not supported in its file: viscosity ("
        in run("state T=300 p=1e5 --props mu --fluid Methane.json", code=2).stderr
    )
    Path("Water.json").write_text(CP.get_fluid_param_string("Water", "JSON"))
    assert "EOS[0].alphar[2]: the term ResidualHelmholtzNonAnalytic" in refusal("state T=300 p=1e5 --fluid Water.json")


@pytest.mark.parametrize("name", ["n-tridecane", "n-hexadecane"])
def test_it_loads_our_export_and_agrees(name):
    run(f"fluids {name} --export out.json --format coolprop")
    fluid = helmflash.Fluid(name)
    T, p = states_of(fluid, 1500)
    keys = ["T", "rho", "h", "s", "u", "cv", "cp", "w", "mu", "lambda"]
    T, p = (values[fluid.eval(T=T, p=p, props=keys).ok] for values in (T, p))
    wet = np.linspace(300, 670, 38)
    np.savez("states.npz", T=T, p=p, wet=wet)
    # In a process of its own, because a fluid cannot be taken out of CoolProp again.
    script = f"""
import numpy as np, CoolProp.CoolProp as CP
CP.add_fluids_as_JSON("HEOS", open("out.json").read())
s = np.load("states.npz")
np.savez("found.npz", one=CP.PropsSI({[KEYS[key] for key in keys]}, "T", s["T"], "P", s["p"], "{name}"),
         two=CP.PropsSI(["D", "H"], "T", s["wet"], "Q", s["wet"] * 0 + 0.5, "{name}"))
"""
    subprocess.run([sys.executable, "-c", script], check=True)
    found, ours = np.load("found.npz"), fluid.eval(T=T, p=p, props=keys)
    for key, values in zip(keys, found["one"].T, strict=True):
        # CoolProp's critical term takes an older Boltzmann constant, and its own critical pressure.
        assert distance(key, values, ours[key], ours).max() < (
            1e-6 if (key, name) == ("lambda", "n-hexadecane") else 1e-9
        ), key
    np.testing.assert_allclose(found["two"].T, list(fluid.eval(T=wet, Q=0.5, props="rho,h").values())[:2], rtol=1e-9)
    assert frame("state T=400 p=1e6 --fluid out.json").h[0] == pytest.approx(fluid.eval(T=400, p=1e6)["h"], rel=1e-12)


OUTPUTS = (
    "D Dmolar H Hmolar Smass Smolar U Umolar G Gmolar Helmholtzmass C Cpmolar O Cvmolar Cp0mass Cp0molar A Z Q Phase"
)
OUTPUTS += (
    " isothermal_compressibility isobaric_expansion_coefficient isentropic_expansion_coefficient Bvirial alphar alpha0"
)
OUTPUTS += " fundamental_derivative_of_gas_dynamics d(Hmolar)/d(T)|P d(Dmass)/d(P)|Hmass d(P)/d(Dmolar)|T V L Prandtl"


@pytest.mark.parametrize("output", OUTPUTS.split())
def test_propssi_is_a_drop_in(output):
    for state in [
        ("T", 400, "P", 2e5),
        ("P", np.array([1e4, 5e6, 5e6, 1e5]), "T", np.array([600, 690, 500, 690])),
        ("Dmolar", 4400, "T", 300),
    ]:
        found, expected = (library.PropsSI(output, *state, "HEOS::n-Dodecane") for library in (helmflash, CP))
        assert type(found) is type(expected)
        np.testing.assert_allclose(found, expected, rtol=1e-4 if output in ("V", "L", "Prandtl") else 1e-8)


def test_propssi_constants_phases_and_errors():
    for constant in ["Tcrit", "pcrit", "M", "Ttriple", "Tmax", "rhomolar_reducing", "gas_constant", "acentric"]:
        assert helmflash.PropsSI(constant, "nDodecane") == pytest.approx(CP.PropsSI(constant, "n-Dodecane"), rel=1e-3)
    for call in [
        ("D", "T|liquid", 500, "P", 1e5),
        ("Q", "P", 1e5, "H", 1e5),
        (["T", "D"], "P", [1e5, 2e5], "Q", [0, 1]),
    ]:
        np.testing.assert_allclose(helmflash.PropsSI(*call, "n-Dodecane"), CP.PropsSI(*call, "n-Dodecane"), rtol=1e-8)
    assert helmflash.PropsSI("D", "T", [300, 100], "P", 1e5, "n-Tridecane")[1] == np.inf
    with pytest.warns(RuntimeWarning, match="outside"):
        helmflash.PropsSI("D", "T", 800, "P", 1e5, "n-Tridecane")
    for call, cause in [
        (("GWP100", "T", 300, "P", 1e5, "n-Tridecane"), "does not support the output 'GWP100'"),
        (("D", "T", 300, "P", 1e5, "REFPROP::C13"), "does not support the backend"),
        (("D", "T", 300, "P", 1e5, "Methane[0.5]&Ethane[0.5]"), "does not support mixtures"),
        (("D", "T", 300, "H", 1e5, "n-Tridecane"), "not an input pair"),
        (("D", "T", 100, "P", 1e5, "n-Dodecane"), "out_of_range"),
        (("C", "T", 500, "Q", 0.5, "n-Tridecane"), "no meaning"),
    ]:
        with pytest.raises(ValueError, match=cause):
            helmflash.PropsSI(*call)
