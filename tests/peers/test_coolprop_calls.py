"""helmflash.coolprop and helmflash.PropsSI, call for call beside CoolProp 8.1."""

import os
import subprocess
import sys
import tracemalloc

import CoolProp
import CoolProp.CoolProp as CP
import numpy as np
import pytest
from command import BUILD

import helmflash
import helmflash.coolprop as H

pytestmark = pytest.mark.filterwarnings("ignore:.*outside the equation's range")

D = "n-Dodecane"
SHARED = [name for name in CP.FluidsList() if helmflash._core.builtin_name(name)]
NO_VALUE = "FH HH PH ODP GWP20 GWP100 GWP500 dipole_moment fraction_min fraction_max T_freeze"
KEYS = sorted(
    {CP.get_parameter_information(k, "short") for k in map(int, CP.parameters) if 0 < k < 87} - set(NO_VALUE.split())
)
DERIVATIVES = [
    *(f"d({of})/d(T)|P" for of in ["Cpmass", "Cvmolar", "speed_of_sound", "Gmass", "Hmolar"]),
    *["d(Dmass)/d(P)|Hmass", "d(P)/d(Dmolar)|Smolar", "d(Tau)/d(Delta)|P", "d(Cpmolar)/d(P)|T"],
    *["d(d(P)/d(Dmass)|T)/d(Dmass)|T", "d(d(Hmolar)/d(T)|P)/d(P)|Smass"],
]
SIGMA = ["d(P)/d(T)|sigma", "d(Hmass)/d(P)|sigma", "d(Dmolar)/d(T)|sigma", "d(T)/d(P)|sigma"]
# In the dome CoolProp's other keys are those of an unstable single phase.
OF_A_MIXTURE = "T P Q Qmass D Dmolar H Smolar U G Helmholtzmolar Phase I Cp0mass Tau"
PAIRS = [
    "T P",
    "Dmass T",
    "T Smolar",
    "P Hmass",
    "Smass P",
    "P Umolar",
    "Dmolar P",
    "Dmass Umass",
    "Dmass Hmass",
    "Hmass Smass",
]


def tolerance(keys, usual):
    """(rtol, atol). docs/coolprop.md has the reasons for the last two."""
    if {"V", "L", "viscosity", "conductivity", "Prandtl"} & set(keys):
        usual = 1e-4
    return (2e-3 if {"Cvirial", "dCvirial_dT"} & set(keys) else usual), (
        3e-7 if {"p_triple", "P_min"} & set(keys) else 0
    )


def outcome(library, *call):
    try:
        value = library.PropsSI(*call)
        # By some pairs, CoolProp's Q of a single phase is 10000.
        return np.where(value == 10000, -1, value) if np.ndim(value) else -1.0 if value == 10000 else value
    except (ValueError, TypeError) as error:
        return type(error)


def assert_same(call, rtol=1e-8, atol=0):
    found, expected = outcome(H, *call), outcome(CP, *call)
    assert type(found) is type(expected), (call, found, expected)
    if isinstance(expected, type):
        assert found is expected, call
    else:
        assert np.shape(found) == np.shape(expected), call
        np.testing.assert_allclose(found, expected, rtol, atol, err_msg=str(call))


@pytest.mark.parametrize("library", [H, helmflash])
def test_calls_that_were_silently_wrong_or_refused(library):
    P = library.PropsSI
    assert P("I", "T", 530, "Q", 0, "n-Heptane") == pytest.approx(3.648e-4, rel=2e-4)
    assert P("Q", "P", 2e5, "H", P("H", "P", 2e5, "Q", 1, D), D) == 1
    assert P("Phase", "T", 450, "Q", 0, D) == 6
    assert P("D", "T|supercritical_liquid", 500, "P", 1e5, D) == pytest.approx(583.9, abs=0.05)
    assert P(["D"], "T", [320, 330], "P", 2e6, D).shape == (2,)
    assert P("acentric", "n-Heptane") == 0.349
    assert P("I", "T", 592, "Q", 0, D) == P("I", "T", 592, "Q", 0, "NC12H26")
    for call in [
        ("V", "T", 320, "P", 2e6, "n-Heptane"),
        ("d(Cpmass)/d(T)|P", "T", 320, "P", 2e6, D),
        ("Hmolar_residual", "T", 320, "P", 2e6, D),
        ("T", "D", 20, "Q", 0.3, D),
    ]:
        assert P(*call) == pytest.approx(CP.PropsSI(*call), rel=1e-7)
    try:
        H.set_reference_state("R134a", "ASHRAE")
        assert P("H", "T", 233.15, "Q", 0, "R134a") == pytest.approx(0, abs=1e-6)
    finally:
        H.set_reference_state("R134a", "DEF")


@pytest.mark.parametrize("seed", range(12))
def test_drawn_calls_give_its_values_shapes_and_failures(seed):
    random = np.random.default_rng(seed)

    def pick(items):
        return items[random.integers(len(items))]

    for _ in range(60):
        fluid = pick([*SHARED, "R134a", "Argon", "HEOS::n-Pentane"])
        low, Tc, high, pc = (CP.PropsSI(key, fluid) for key in ("Tmin", "Tcrit", "Tmax", "pcrit"))
        count, place = pick([None, None, 1, 4]), pick(["one phase", "one phase", "line", "dome"])
        if place == "one phase":
            T = random.uniform(max(1.15 * low, 0.5 * Tc), high, count)
            state = (
                "T",
                np.where(np.abs(T / Tc - 1) < 0.04, 0.9 * Tc, T)[()],
                "P",
                pc * 10 ** random.uniform(-2, 0.7, count),
            )
            keys, pairs = [key for key in KEYS + DERIVATIVES if key != "HFORMATION"], PAIRS
        else:
            Q = random.integers(2, size=count) * 1.0 if place == "line" else random.uniform(0.05, 0.95, count)
            state = ("T", random.uniform(max(1.15 * low, 0.6 * Tc), 0.96 * Tc, count), "Q", Q)
            keys = [*OF_A_MIXTURE.split(), "A", "V", "L", *(["C", "O", "Prandtl", *SIGMA] if place == "line" else [])]
            pairs = ["T Q", "Q P", "T Q", "Q P"] + (PAIRS[1:] if place == "dome" else [])
        first, second = pick(pairs).split()
        x, y = (CP.PropsSI(key, *state, fluid) for key in (first, second))
        outputs = [pick(keys) for _ in range(pick([1, 1, 3]))]
        # It has no value for this one.
        outputs = [key.replace("rhomass_reducing", "rhomolar_reducing") for key in outputs]
        if count and first == "T" and random.uniform() < 0.3:
            x[0] = 2 * Tc if second == "Q" else -1
            outputs = [
                key if key not in ("T", second) and not H.is_trivial_parameter(H._keys.output_keys(key)[0]) else "H"
                for key in outputs
            ]
        x = list(x) if count and random.uniform() < 0.5 else x
        output = outputs if len(outputs) > 1 or random.uniform() < 0.2 else outputs[0]
        # Its flashes stop at about 1e-8, which derivatives magnify.
        assert_same((output, first, x, second, y, fluid), *tolerance(outputs, 1e-5))


@pytest.mark.parametrize("fluid", [D, "Water", "CO2", "Ammonia", "Methanol"])
def test_every_key_in_liquid_and_gas(fluid):
    Tc, pc = CP.PropsSI("Tcrit", fluid), CP.PropsSI("pcrit", fluid)
    for key in sorted({*KEYS, *DERIVATIVES} - {"rhomass_reducing"}):
        rtol = tolerance([key], 1e-7)
        assert_same((key, "T", 0.8 * Tc, "P", 2 * pc, fluid), *rtol)
        assert_same((key, "P", np.array([0.2, 1.5]) * pc, "T", 1.03 * Tc, fluid), *rtol)


def test_failures_and_odd_shapes():
    psat = CP.PropsSI("P", "T", 450, "Q", 0, D)
    for call in [
        ("D", "T", [-2, -1], "P", 2e6, D),
        ("D", "T", [-1], "P", 2e6, D),
        ("D", "T", [], "P", 2e6, D),
        ("D", "T", np.array(320.0), "P", 2e6, D),
        ("D", "T", np.float32(320), "P", 2000000, D),
        ("D", "T", [320, 330], "P", [2e6], D),
        ("D", "T", [320, 330], "P", [2e6, 1, 2], D),
        (["D", "I"], "T", 320, "P", 2e6, D),
        (["D", "H"], "T", [320], "P", 2e6, D),
        (["D", "Tcrit"], "T", (320, 330), "P", 2e6, D),
        ("Tcrit", "", 0, "", 0, D),
        ("D", "T", 450, "P", psat, D),
        ("D", "T", 450, "P", [psat, 1e6], D),
        ("D", "T|gas", 450, "P", psat, D),
        ("Phase", "T", 450, "P|phase_gas", 1e5, D),
        ("D", "T|twophase", 450, "P", 1e5, D),
        ("D", "T|gas", 450, "P|gas", 1e5, D),
        ("D", "T", 280, "P", 9e8, "Water"),
        ("D", "T", 320, "P", 2e6, D + "[1.0]"),
        ("D", "T", 320, "P", 2e6, "unobtainium"),
        ("D", "T", 700, "Q", 0, D),
        ("D", "T", 320, "H", 0, D),
        ("V", "T", 300, "P", 1e5, "Neon"),
        ("Density", "T", 320, "P", 2e6, D),
    ]:
        assert_same(call)
    for state in [
        ("T", 450, "Q", 0),
        ("T", 300, "P", 1e5),
        ("T", 690, "P", 1e5),
        ("T", 690, "D", 300),
        ("T", 300, "P", 1e7),
    ]:
        assert H.PhaseSI(*state, D) == CP.PhaseSI(*state, D)
    assert H.PhaseSI("T", H.Props1SI(D, "Tcrit"), "P", H.Props1SI("pcrit", D), D) == "critical_point"
    assert H.PhaseSI("T", 450, "P", -1, D).startswith("unknown: ")


@pytest.mark.parametrize("fluid", [D, "Water", "Hydrogen"])
def test_a_saturated_state_comes_back_saturated_by_any_pair(fluid):
    T = np.linspace(0.55, 0.99, 40) * H.PropsSI("Tcrit", fluid)
    for Q in (0, 1):
        for first, second in [("P", "H"), ("P", "S"), ("T", "D"), ("T", "S"), ("D", "U")]:
            x, y = (H.PropsSI(key, "T", T, "Q", Q, fluid) for key in (first, second))
            found = H.PropsSI(["Q", "C"], first, x, second, y, fluid)
            assert (found[:, 0] == Q).all(), (first, second)
            np.testing.assert_allclose(found[:, 1], CP.PropsSI("C", "T", T, "Q", Q, fluid), rtol=1e-7)


@pytest.mark.parametrize("name", SHARED)
def test_all_its_names_for_a_fluid_give_one_built_in_fluid(name):
    assert H.get_aliases(name) == CP.get_aliases(name)
    for what in ("CAS", "formula", "name", "pure"):
        assert H.get_fluid_param_string(name, what) == CP.get_fluid_param_string(name, what)
    names = [name, name.upper(), CP.get_fluid_param_string(name, "CAS"), *CP.get_aliases(name)]
    assert len({helmflash.Fluid(other).name for other in names} & set(helmflash.fluids())) == 1
    assert {H.AbstractState("HEOS", other).name() for other in names} == {name}
    assert len({helmflash.Fluid(other).source for other in names}) == 1


def test_constants_lists_and_submodules():
    from helmflash.coolprop.CoolProp import PropsSI
    from helmflash.coolprop.HumidAirProp import HAPropsSI

    for kind in ("parameters", "input_pairs", "phases"):
        for member in getattr(CP, kind):
            assert getattr(H, member.name) == getattr(H, kind)[member.name] == getattr(CoolProp, member.name, member)
    for name in CP.get_global_param_string("parameter_list").split(","):
        key = H.get_parameter_index(name)
        assert key == CP.get_parameter_index(name) and H.is_trivial_parameter(key) == CP.is_trivial_parameter(key)
        assert all(
            H.get_parameter_information(key, k) == CP.get_parameter_information(key, k) for k in ("short", "units")
        )
    assert H.generate_update_pair(H.iT, 1, H.iP, 2) == CP.generate_update_pair(CP.iT, 1, CP.iP, 2)
    assert set(H.FluidsList()) > set(CP.FluidsList()) and PropsSI is H.CoolProp.PropsSI is H.PropsSI
    for call, cause in [
        (lambda: HAPropsSI("H", "T", 298, "P", 1e5, "R", 0.5), "humid air"),
        (lambda: H.PropsSI("D", "T", 300, "P", 1e5, "INCOMP::MEG-20%"), "incompressible"),
        (lambda: H.AbstractState("BICUBIC&HEOS", "Water"), "backend 'BICUBIC&HEOS'"),
        (lambda: H.AbstractState("HEOS", "R410A.mix"), "predefined mixtures"),
        (lambda: H.PropsSI("D", "T", 80, "Q", 0, "Air"), "in one phase only"),
        (lambda: H.PropsSI("V", "T", 300, "P", 1e5, "R11"), r"viscosity \(ECS\)"),
        (
            lambda: H.PropsSI("T", "S", 100, "Q", 1, "n-Heptane") + H.PropsSI("T", "D", 999.85, "Q", 0, "Water"),
            "saturated state",
        ),
    ]:
        with pytest.raises(ValueError, match=cause):
            call()


def test_abstract_state():
    ours, theirs = (library.AbstractState("HEOS", "CO2") for library in (H, CP))

    def compare(*calls):
        for name, *arguments in calls:
            found, expected = getattr(ours, name)(*arguments), getattr(theirs, name)(*arguments)
            assert found == expected or found == pytest.approx(expected, *tolerance([name], 2e-7)), name

    def update(*arguments):
        ours.update(*arguments), theirs.update(*arguments)

    with pytest.raises(ValueError, match="has not been updated"):
        ours.T()
    update(CP.PT_INPUTS, 8e6, 310)
    needs_arguments = (
        "update",
        "set_",
        "first_",
        "second_",
        "saturated_",
        "fugacity",
        "chemical",
        "melting",
        "fluid_param",
    )
    others = (
        "clear",
        "keyed_output",
        "trivial_keyed_output",
        "specify_phase",
        "unspecify_phase",
        "surface_tension",
        "Qmass",
    )
    getters = [name for name in dir(ours) if not name.startswith(("_", *needs_arguments)) and name not in others]
    assert len(getters) > 80
    compare(*([name] for name in getters if name != "rhomass_reducing"))
    compare(("keyed_output", CP.iCpmolar), ("fugacity", 0), ("melting_line", CP.iT, CP.iP, 1e8))
    compare(
        ("first_partial_deriv", CP.iHmass, CP.iP, CP.iT),
        ("second_partial_deriv", CP.iP, CP.iT, CP.iDmolar, CP.iDmass, CP.iT),
    )
    update(H.PQ_INPUTS, 3e6, 0.4)
    compare(
        ["phase"],
        ["surface_tension"],
        ("saturated_vapor_keyed_output", CP.iviscosity),
        ("first_saturation_deriv", CP.iT, CP.iP),
    )
    compare(("first_two_phase_deriv", CP.iDmass, CP.iHmass, CP.iP))
    update(H.QSmolar_INPUTS, 0, theirs.saturated_liquid_keyed_output(CP.iSmolar))
    compare(["p"])
    ours.specify_phase(H.iphase_liquid), theirs.specify_phase(CP.iphase_liquid)
    update(H.PT_INPUTS, 3e6, 275)
    compare(["rhomass"], ["phase"])
    with pytest.raises(ValueError, match="invalid_input"):
        ours.update(H.PT_INPUTS, 3e6, -1)
    with pytest.raises(ValueError, match="invalid_input"):
        ours.rhomass()


def test_a_guess_chooses_among_saturated_states():
    state, guesses = H.AbstractState("HEOS", "Water"), H.PyGuessesStructure()
    for T, guess in [(275, 273), (279, 285)]:
        guesses.T = guess
        state.update_with_guesses(H.DmassQ_INPUTS, CP.PropsSI("D", "T", T, "Q", 0, "Water"), 0, guesses)
        assert state.T() == pytest.approx(T, abs=1e-6)
    with pytest.raises(ValueError, match="several saturated states"):
        state.update(H.DmassQ_INPUTS, state.rhomass(), 0)


@pytest.mark.parametrize("state", [("IIR",), ("NBP",), (300, 7000, 100, 2)])
def test_reference_states(state):
    fluid, before = "n-Heptane", H.AbstractState("HEOS", "n-Heptane")
    untouched = H.PropsSI("H", "T", 400, "P", 1e6, fluid)
    try:
        for library in (H, CP):
            library.set_reference_state(fluid, *state)
        for key in ("H", "Smolar", "U", "G", "alpha0", "Hmass_idealgas", "d(Gmass)/d(T)|P"):
            assert_same((key, "T", 400, "P", [1e5, 1e6], "NC7H16"), rtol=1e-7)
        assert_same(("T", "P", 1e6, "H", 3e5, fluid), rtol=1e-7)
        before.update(H.PT_INPUTS, 1e6, 400)
        assert before.hmass() == untouched
    finally:
        for library in (H, CP):
            library.set_reference_state(fluid, "DEF")
    assert H.PropsSI("H", "T", 400, "P", 1e6, fluid) == untouched
    with pytest.raises(ValueError, match="no state at"):
        H.set_reference_state("Water", "ASHRAE")


def test_a_single_state_allocates_nothing():
    state = H.AbstractState("HEOS", "Water")

    def loop():
        for _ in range(3):
            H.PropsSI("V", "T", 300.0, "P", 1e5, "Water")
            state.update(H.HmassP_INPUTS, 1e5, 1e5)

    loop()
    tracemalloc.start()
    loop()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 200  # Python's own loop.


def test_built_in_fluids_need_no_coolprop():
    script = "import sys; sys.modules['CoolProp'] = None; import helmflash.coolprop as CP\n"
    script += (
        "print(len(CP.FluidsList()), round(CP.PropsSI('T', 'P', 101325, 'Q', 0, 'Water'), 3)); CP.PropsSI('M', 'R134a')"
    )
    environment = os.environ | {"PYTHONPATH": str(BUILD / "python")}
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, env=environment)
    assert done.stdout == "23 373.124\n" and "install CoolProp" in done.stderr


OUTPUTS = (
    "D Dmolar H Hmolar Smass Smolar U Umolar G Gmolar Helmholtzmass C Cpmolar O Cvmolar Cp0mass Cp0molar A Z Q Phase"
)
OUTPUTS += (
    " isothermal_compressibility isobaric_expansion_coefficient isentropic_expansion_coefficient Bvirial alphar alpha0"
)
OUTPUTS += " fundamental_derivative_of_gas_dynamics d(Hmolar)/d(T)|P d(Dmass)/d(P)|Hmass d(P)/d(Dmolar)|T V L Prandtl"


@pytest.mark.parametrize("output", OUTPUTS.split())
def test_our_own_propssi_is_a_drop_in(output):
    for state in [
        ("T", 400, "P", 2e5),
        ("P", np.array([1e4, 5e6, 5e6, 1e5]), "T", np.array([600, 690, 500, 690])),
        ("Dmolar", 4400, "T", 300),
    ]:
        found, expected = (library.PropsSI(output, *state, "HEOS::n-Dodecane") for library in (helmflash, CP))
        assert type(found) is type(expected)
        np.testing.assert_allclose(found, expected, rtol=1e-4 if output in ("V", "L", "Prandtl") else 1e-8)


def test_our_own_propssi_constants_phases_and_errors():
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
        (("D", "T", 300, "P", 1e5, "Methane[0.5]&Ethane[0.5]"), "no pair for"),
        (("D", "T", 300, "H", 1e5, "n-Tridecane"), "not an input pair"),
        (("D", "T", 100, "P", 1e5, "n-Dodecane"), "out_of_range"),
        (("C", "T", 500, "Q", 0.5, "n-Tridecane"), "no meaning"),
    ]:
        with pytest.raises(ValueError, match=cause):
            helmflash.PropsSI(*call)


@pytest.mark.parametrize(("phase", "T"), [("liquid", 375.7), ("gas", 370)])
@pytest.mark.parametrize("pair", ["P H", "P S", "P U", "P D", "D U", "D H", "D S", "H S", "T D", "T S"])
def test_an_imposed_phase_holds_only_where_T_is_given(phase, T, pair):
    first, second = pair.split()
    x, y = (CP.PropsSI(key, f"T|{phase}", T, "P", 1e5, "Water") for key in (first, second))
    call = (["T", "P", "Q", "Phase"], f"{first}|{phase}", x, second, y, "Water")
    np.testing.assert_allclose(H.PropsSI(*call), CP.PropsSI(*call), rtol=1e-7, atol=1e-8)
    assert helmflash.PropsSI("T", *call[1:]) == pytest.approx(T)


@pytest.mark.parametrize("name", ["Water", "Nitrogen", "Methane", "CO2"])
def test_the_melting_line_starts_at_the_triple_point(name):
    ours, theirs = (library.AbstractState("HEOS", name).melting_line(CP.iP_min, CP.iT, 0) for library in (H, CP))
    # Ours starts where the line clears the saturation curve.
    assert ours == pytest.approx(theirs, rel=2e-3)
