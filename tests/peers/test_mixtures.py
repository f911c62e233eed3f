"""Mixtures beside CoolProp 8.1 and measurements, and from Python."""

import itertools
import json
import pickle

import CoolProp.CoolProp as CP
import deviations
import numpy as np
import pytest
from command import ROOT

import helmflash
import helmflash.coolprop as H

pytestmark = pytest.mark.filterwarnings("ignore:estimated pair", "ignore:.* is used above its own")
FOUR = {"n-Heptane": 0.1, "n-Octane": 0.2, "n-Decane": 0.3, "n-Dodecane": 0.4}
FOUR_NAME = "&".join(f"{name}[{x}]" for name, x in FOUR.items())


def test_decane_with_nitrogen_equals_coolprop_in_one_phase_and_two():
    random, mixture = np.random.default_rng(1), helmflash.Mixture("n-decane", "nitrogen")
    T, p, Y = random.uniform([300, 1e6, 0], [900, 2e7, 1], (400, 3)).T
    ours, state, theirs = mixture.eval(T=T, p=p, Y=Y), CP.AbstractState("HEOS", "n-Decane&Nitrogen"), []
    for i in range(len(T)):
        state.set_mass_fractions([Y[i], 1 - Y[i]])
        state.update(CP.PT_INPUTS, p[i], T[i])
        theirs.append((state.rhomass(), state.hmass(), state.smass(), 0 <= state.Q() <= 1))
    rho, h, s, splits = np.transpose(theirs)
    assert 100 < splits.sum() < 300
    np.testing.assert_array_equal(ours["phase"] == "two_phase", splits)
    np.testing.assert_allclose(ours["rho"], rho, rtol=1e-5)
    np.testing.assert_allclose(ours["h"], h, atol=5)
    np.testing.assert_allclose(ours["s"], s, atol=0.05)


@pytest.mark.filterwarnings("ignore:pair n-decane")
@pytest.mark.parametrize(
    "feed, inputs",
    [
        ({"n-Decane": 0.5, "Ethanol": 0.5}, {"T": 320, "Q": 0}),
        ({"n-Octane": 0.3, "Water": 0.7}, {"p": 1e6, "Q": 0.2}),
        ({"n-Decane": 0.2, "Nitrogen": 0.7, "Water": 0.1}, {"T": 340, "p": 6e6}),
    ],
)
def test_three_phases_coexist_by_coolprops_equation(feed, inputs):
    """CoolProp has no flash for them, but gives each phase's pressure and fugacities."""
    phases, numbers = ("liquid", "gas", "second_liquid"), range(1, len(feed) + 1)
    columns = [f"rho_{phase}" for phase in phases] + [f"x_{phase}_{i}" for phase in phases for i in numbers]
    ours = helmflash.Mixture(feed, pairs="published").eval(**inputs, props=["T", "p", "phase", *columns])
    assert ours["phase"] == "three_phase"
    state, fugacities = CP.AbstractState("HEOS", "&".join(feed)), []
    state.specify_phase(CP.iphase_gas)
    for phase in phases:
        state.set_mole_fractions([float(ours[f"x_{phase}_{i}"]) for i in numbers])
        state.update(CP.DmassT_INPUTS, ours[f"rho_{phase}"], ours["T"])
        assert state.p() == pytest.approx(ours["p"], rel=1e-4)
        fugacities.append([state.fugacity(i - 1) for i in numbers])
    np.testing.assert_allclose(fugacities, [fugacities[0]] * 3, rtol=1e-6)


def test_four_alkanes_equal_coolprop_in_one_phase_and_two():
    random, blend = np.random.default_rng(2), helmflash.Mixture(FOUR, pairs="published")
    boiling = blend.eval(T=random.uniform(320, 600, 60), Q=random.uniform(0.02, 0.98, 60), props="T,p")
    T = np.r_[boiling["T"], random.uniform(300, 700, 100)]
    p = np.r_[boiling["p"], 10 ** random.uniform(4, 8, 100)]
    np.testing.assert_allclose(blend.eval(T=T, p=p)["rho"], CP.PropsSI("D", "T", T, "P", p, FOUR_NAME), rtol=1e-5)


@pytest.mark.parametrize("gases", ["Methane&Nitrogen", "CarbonDioxide&Nitrogen", "Methane&n-Propane", "Water&Nitrogen"])
def test_each_kind_of_departure_term_equals_coolprop(gases):
    name = gases.replace("&", "[0.3]&") + "[0.7]"
    for key in ("D", "C", "A"):
        assert H.PropsSI(key, "T", 600, "P", 3e7, name) == pytest.approx(CP.PropsSI(key, "T", 600, "P|gas", 3e7, name))


@pytest.mark.parametrize("name", [FOUR_NAME, "HEOS::n-Decane[0.6]&n-Heptane[0.4]"])
def test_coolprops_mixture_strings(name):
    thermal = "T P D Dmolar H Hmolar Smass Smolar U Q"
    for inputs, keys in [
        (("T", 350, "P", 1e6), thermal + " G C Cvmolar A Z M d(Dmolar)/d(T)|P isothermal_compressibility"),
        (("T", 450, "Q", 0), thermal),
        (("P", 1e5, "Q", 0.4), thermal),
        (("P", 1e6, "Hmass", 1e4), thermal),
    ]:
        for key in keys.split():
            # The zeros of h and s are arbitrary, so they count against cp T and cp.
            floor = {"H": 1e6, "U": 1e6, "G": 1e6, "Hmolar": 1e5, "Smass": 2e3, "Smolar": 2e2}.get(key, 0)
            theirs = CP.PropsSI(key, *inputs, name)
            assert H.PropsSI(key, *inputs, name) == pytest.approx(theirs, rel=2e-6, abs=2e-6 * floor), key
    np.testing.assert_array_equal(np.isinf(H.PropsSI("D", "T", [300, 100], "P", 1e6, name)), [False, True])
    assert H.PhaseSI("P", 1e5, "Q", 0.4, name) == "twophase"
    with pytest.raises(ValueError, match="out_of_range"):
        H.PropsSI("D", "T", 100, "P", 1e6, name)


def test_an_abstract_state_of_a_mixture():
    ours, theirs = (module.AbstractState("HEOS", "Nitrogen&n-Decane") for module in (H, CP))
    with pytest.raises(ValueError, match="not been set"):
        ours.update(H.PT_INPUTS, 1e7, 450)
    for state in (ours, theirs):
        state.set_mole_fractions([0.5, 0.5])
        state.update(H.PT_INPUTS, 1e7, 450)
    for getter in ["rhomolar", "hmass", "Q", "molar_mass", "mole_fractions_liquid", "mole_fractions_vapor", "phase"]:
        assert getattr(ours, getter)() == pytest.approx(getattr(theirs, getter)(), rel=1e-6), getter
    table = H.PropsSImulti(["D", "Q"], "T", [450], "P", [1e7], "HEOS", ["Nitrogen", "n-Decane"], [0.5, 0.5])
    assert table[0] == pytest.approx([theirs.rhomass(), theirs.Q()], rel=1e-6)


def test_the_pairs_meet_their_measurements_as_they_say():
    series = list(deviations.all_series(deviations.measured()))
    mean = {(*one.fluids, one.quantity): np.abs(one.errors).mean() for one in series}
    assert mean["nitrogen", "n-dodecane", "x"] < 3
    assert mean["n-decane", "n-heptane", "rho"] < 0.2 and mean["n-dodecane", "n-heptane", "rho"] < 0.2
    alkanes = [one.errors for one in series if one.quantity == "mu" and all(n.startswith("n-") for n in one.fluids)]
    assert np.abs(np.concatenate(alkanes)).mean() < 1.6
    said = {}
    for pair in reversed(json.loads((ROOT / "fluids/mixtures/pairs.json").read_text())["pairs"]):
        said[frozenset(pair["fluids"])] = pair.get("deviation")
    found = deviations.by_fluids(series)
    assert said == {fluids: found.get(fluids) for fluids in said}


def test_streams_of_every_kind_and_pickling():
    heptane = helmflash.Fluid.from_json(CP.get_fluid_param_string("n-Heptane", "JSON"))
    blend = helmflash.Mixture({heptane: 30, "n-decane": 70}, basis="mass")
    spray = pickle.loads(pickle.dumps(helmflash.Mixture(blend, "nitrogen")))
    by_text = helmflash.Mixture("n-heptane:0.3+n-decane:0.7", "N2", basis="mass")
    found = spray.eval(T=400, p=5e6, Y=[0.5, 1], props="rho,mu")
    np.testing.assert_allclose(found["rho"], by_text.eval(T=400, p=5e6, Y=[0.5, 1])["rho"], rtol=1e-9)
    assert found["mu"][1] == pytest.approx(blend.eval(T=400, p=5e6, props="mu")["mu"], rel=1e-9)
    single = spray.eval(T=400, p=5e6, Y=0.5, props="rho", precision="single")["rho"]
    assert single == np.float32(found["rho"][0])
    with pytest.raises(TypeError, match="and Y, the mass fraction of"):
        spray.eval(T=400, p=5e6)
    with pytest.raises(TypeError, match="two of"):
        blend.eval(T=400, p=5e6, Y=0.5)
    with pytest.raises(ValueError, match="Y = 2.0, is invalid_input"):
        spray.eval(T=400, p=5e6, Y=2, strict=True)


def test_three_phases_are_not_passed_off_as_two():
    wet = helmflash.Mixture({"n-decane": 0.5, "water": 0.5}, "nitrogen")
    assert list(wet.eval(T=[320, 700], p=5e6, Y=0.8)["phase"]) == ["three_phase", "gas"]


def test_no_two_built_in_hydrocarbon_liquids_split_falsely():
    x = np.linspace(0.02, 0.98, 49)
    liquids = [
        name for name in helmflash.fluids() if name.startswith(("n-", "iso", "tol", "m-")) and "huber" not in name
    ]
    for names in itertools.combinations(liquids, 2):
        mixture = helmflash.Mixture(*names)
        first, second = mixture.molar_masses.values()
        T = np.array([[max(mixture.constants["T_triple"], 250)], [320], [400]])
        states = mixture.eval(
            T=T, p=1e6, Y=x * first / (x * first + (1 - x) * second), phase="liquid", props="ln_phi_1", extrapolate=True
        )
        assert (np.diff(states["ln_phi_1"] + np.log(x)) > 0).all(), names


@pytest.mark.parametrize(
    "call",
    [
        (["P", "Q", "Qmass"], "T", 300, "Q", 0.5, "Hydrogen[0.5]&n-Decane[0.5]"),
        (["T", "Q"], "P", 5e6, "Q", 0.4634023, "Nitrogen[0.5]&n-Decane[0.5]"),
        ("P", "T", 300, "Q", 0.518384, "Nitrogen[0.5]&Water[0.5]"),
        ("P", "T", 250, "Q", np.linspace(0, 1, 5), "Methane[0.2]&Propane[0.5]&n-Heptane[0.3]"),
        ("H", "T", 300, "P", 1e5, "n-Decane[0.0]&Water[1.0]"),
        ("D", "T", 100, "P", 1e5, "HEOS::Nitrogen[1.0]&Water[0.0]"),
        ("D", "T", 300, "P", 1e5, "Nitrogen[0.79]&Oxygen[0.21]&R134a[0]"),
        ("Tcrit", "Water[1.0]&Nitrogen[0]"),
        *(("Phase", "T", T, "P", p, "Methane[0.3]&Propane[0.7]") for T in (330, 500) for p in (1e6, 1e7, 3e7)),
    ],
    ids=str,
)
def test_molar_qualities_absent_fluids_and_phase_names_are_coolprops(call):
    np.testing.assert_allclose(H.PropsSI(*call), CP.PropsSI(*call), rtol=1e-7)


@pytest.mark.parametrize("Q", [0, 1])
def test_fugacities_on_the_bubble_and_dew_lines_are_coolprops(Q):
    def fugacities(library):
        state = library.AbstractState("HEOS", "Methane&Propane")
        state.set_mole_fractions([0.3, 0.7])
        state.update(CP.QT_INPUTS, Q, 260)
        return [getter(i) for getter in (state.fugacity_coefficient, state.fugacity) for i in (0, 1)]

    np.testing.assert_allclose(fugacities(H), fugacities(CP), rtol=1e-7)


def test_a_liquid_that_would_split_is_kept_whole_with_a_warning():
    call = ("P", "T", 320, "Q", [0, 1], "n-Decane[0.5]&Ethanol[0.5]")
    with pytest.warns(RuntimeWarning, match="splits in two"):
        np.testing.assert_allclose(H.PropsSI(*call), CP.PropsSI(*call), rtol=1e-7)


def test_the_gas_is_the_lighter_phase_by_mass_where_coolprop_goes_by_moles():
    call = ("Q", "T", 400, "P", 3e7, "n-Decane[0.3]&Nitrogen[0.7]")
    assert H.PropsSI(*call) == pytest.approx(1 - CP.PropsSI(*call), rel=1e-6)
