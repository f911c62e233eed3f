"""Against CoolProp 8.1: our built-in fluids, its fluid files and our export."""

import functools
import json
import subprocess
import sys
from pathlib import Path

import CoolProp.CoolProp as CP
import numpy as np
import pytest
from command import frame, refusal, run

import helmflash

KEYS = {"T": "T", "p": "P", "rho": "D", "h": "H", "s": "S", "u": "U", "cv": "O", "cp": "C", "w": "A", "Q": "Q"}
KEYS |= {"mu": "V", "lambda": "L", "sigma": "I"}
ALL_FLUIDS = sorted(CP.get_global_param_string("FluidsList").split(","))
PSEUDO_PURE = ["Air", "R404A", "R407C", "R410A", "R507A", "SES36"]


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


@functools.cache
def coolprop_fluid(name):
    return helmflash.Fluid.from_json(CP.get_fluid_param_string(name, "JSON"))


@pytest.mark.parametrize("name", [name for name in ALL_FLUIDS if name not in PSEUDO_PURE])
def test_its_fluid_files_give_its_answers(name):
    fluid = coolprop_fluid(name)
    T, p = states_of(fluid, 150)
    answered = np.isfinite(theirs("rho", name, T=T, p=p)) & (fluid.eval(T=T, p=p)["status"] != "solid")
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


def test_where_we_differ_on_propylene_glycol_its_own_equation_sides_with_us():
    name, T = "PropyleneGlycol", np.array([260, 280, 303.0])
    fluid = coolprop_fluid(name)

    def gibbs_gap(density_at):
        return np.abs(np.subtract(*(CP.PropsSI("G", "T|gas", T, "D", density_at(Q), name) for Q in (0, 1))))

    assert gibbs_gap(lambda Q: fluid.eval(T=T, Q=Q)["rho"]).max() < 1e-7
    assert gibbs_gap(lambda Q: theirs("rho", name, T=T, Q=Q)).min() > 10


@pytest.mark.parametrize("name", PSEUDO_PURE)
def test_pseudo_pure_fluids_give_its_answers_in_one_phase_and_none_in_two(name):
    fluid = coolprop_fluid(name)
    T, p = states_of(fluid, 300)
    ours = fluid.eval(T=T, p=p, props="T,rho,h,cv,w")
    assert ours.ok.mean() > 0.85
    for key in ("rho", "h", "w"):
        assert distance(key, ours[key], theirs(key, name, T=T, p=p), ours)[ours.ok].max() < 1e-8, key
    back = fluid.eval(p=p[ours.ok], h=ours["h"][ours.ok], props="T", strict=True)
    np.testing.assert_allclose(back["T"], T[ours.ok], rtol=1e-9)
    cold = 0.8 * fluid.constants["T_critical"]
    bubble, dew = (CP.PropsSI("P", "T", cold, "Q", Q, name) for Q in (0, 1))
    # SES36's equation condenses before its dew line. Where the two disagree on the phase, there is no answer.
    gas, liquid = (CP.PropsSI("G", "T", cold, f"P|{phase}", 0.999 * dew, name) for phase in ("gas", "liquid"))
    assert (gas > liquid) == (name == "SES36")
    around = fluid.eval(T=cold, p=[0.85 * dew, 0.999 * dew, 1.001 * bubble])
    assert around["phase"].tolist() == ["gas", "" if gas > liquid else "gas", "liquid"]
    assert around["status"][1] == ("out_of_range" if gas > liquid else "ok")
    between = [{"p": (bubble + dew) / 2}] if bubble > dew else []
    for state in [*between, {"Q": 0}, {"Q": 0.5}, {"rho": fluid.constants["rho_critical"]}]:
        assert fluid.eval(T=cold, **state, extrapolate=True)["status"] == "out_of_range"


@pytest.mark.parametrize("name", [name for name in ALL_FLUIDS if CP.AbstractState("HEOS", name).has_melting_line()])
def test_a_solid_is_out_of_range(name):
    fluid, state = coolprop_fluid(name), CP.AbstractState("HEOS", name)
    for T in np.array([1.06, 1.2]) * fluid.constants["T_triple"]:
        if state.melting_line(CP.iT_max, -1, -1) > T and (p := state.melting_line(CP.iP, CP.iT, T)) < state.pmax():
            assert fluid.eval(T=T, p=[p * (1 - 1e-6), p * (1 + 1e-6)])["status"].tolist() == ["ok", "solid"]
    assert fluid.eval(T=fluid.constants["T_triple"], p=state.pmax())["status"] == "solid"


def test_transport_matches_in_liquid_gas_and_near_the_critical_point_or_is_refused_by_name():
    matched = {"mu": 0, "lambda": 0}
    for name in ALL_FLUIDS:
        file, fluid = json.loads(CP.get_fluid_param_string(name, "JSON"))[0], coolprop_fluid(name)
        c, random = fluid.constants, np.random.default_rng(2)
        T, p = states_of(fluid, 100)
        rho = fluid.eval(T=T, p=p, props="rho")["rho"]
        # CoolProp's methane has two reducing densities in one derivative, which tells within 3 % of Tc.
        near = CP.PropsSI("Tcrit", name) * (1 + np.geomspace(0.031 if name == "Methane" else 1e-3, 0.1, 30))
        T, rho = np.r_[T[rho > 0], near], np.r_[rho[rho > 0], c["rho_critical"] * random.uniform(0.6, 1.4, 30)]
        for key, model in [("mu", "viscosity"), ("lambda", "conductivity")]:
            if model in json.loads(fluid.to_json()):
                ours = fluid.eval(T=T, rho=rho, props=key, extrapolate=True)
                # The rest are past a correlation's pole, where CoolProp gives a number all the same.
                answered = ours.status_code <= 1
                assert answered.mean() > 0.85, name
                expected = theirs(key, name, T=T, rho=rho)
                np.testing.assert_allclose(ours[key][answered], expected[answered], rtol=1e-4, err_msg=name)
                matched[key] += 1
            elif model in file.get("TRANSPORT", {}):
                with pytest.raises(ValueError, match=rf"not supported in its file: .*{model} \(\w"):
                    fluid.eval(T=T, rho=rho, props=key)
        if (sigma := file["ANCILLARIES"].get("surface_tension")) and name not in PSEUDO_PURE:
            top = min(sigma["Tc"], c["T_critical"], c["T_max"])
            T = np.linspace(c["T_triple"], top, 8)[1:] - 0.01
            np.testing.assert_allclose(
                fluid.eval(T=T, Q=0, props="sigma", extrapolate=True)["sigma"],
                theirs("sigma", name, T=T, Q=0),
                rtol=1e-9,
                err_msg=name,
            )
    assert matched == {"mu": 59, "lambda": 52}


def test_a_pseudo_pure_fluids_table_stays_on_one_side_of_its_lines():
    Path("Air.json").write_text(CP.get_fluid_param_string("Air", "JSON"))
    table = "table T=100:300:9 p=0.1MPa:{}MPa:9 --fluid Air.json --format openfoam -o air"
    run(table.format(0.5))
    assert f"below {CP.PropsSI('P', 'T', 100, 'Q', 1, 'Air'):.6g} Pa" in refusal(table.format(3))


def test_the_command_names_what_it_does_not_read():
    Path("R11.json").write_text(CP.get_fluid_param_string("R11", "JSON"))
    assert "not used: viscosity (ECS), conductivity (ECS)" in run("state T=300 p=1e5 --fluid R11.json").stderr
    with pytest.warns(UserWarning, match=r"viscosity \(ECS\)"):
        helmflash.Fluid("R11")
    Path("R11.json").write_text(Path("R11.json").read_text().replace("HelmholtzPower", "HelmholtzCubic"))
    assert "alphar[0]: the term ResidualHelmholtzCubic" in refusal("state T=300 p=1e5 --fluid R11.json")


@pytest.mark.parametrize(
    "name", [name for name in helmflash.fluids()[5:] if name not in ("iso-octane", "n-tetradecane")]
)
def test_a_library_fluid_is_its_fluid(name):
    fluid, same = helmflash.Fluid(name), coolprop_fluid(helmflash.coolprop.get_fluid_param_string(name, "name"))
    assert fluid.constants == same.constants
    T, p = states_of(fluid, 500)
    ours, expected = (of.eval(T=T, p=p, props="rho,h,s,cp,mu,lambda,sigma") for of in (fluid, same))
    # Its water freezes a little early.
    fluid_in_both = expected["status"] != "solid"
    assert ours.ok.mean() > 0.8 and (ours["status"] != expected["status"]).sum() <= (name == "water")
    for key in list(ours)[:-1]:
        np.testing.assert_allclose(ours[key][fluid_in_both], expected[key][fluid_in_both], rtol=1e-11, err_msg=key)


@pytest.mark.parametrize("name", ["n-tridecane", "n-hexadecane"])
def test_it_loads_our_export_and_agrees(name):
    assert "needs CoolProp 8.1" in run(f"fluids {name} --export out.json --format coolprop").stderr
    assert "CoolProp 8.1" in json.loads(Path("out.json").read_text())[0]["INFO"]["NEEDS"]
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
