"""Extrapolation to the temperatures of a spray's surroundings, against CoolProp's same equation."""

import CoolProp.CoolProp as CP
import numpy as np
import pytest
from command import run

import helmflash

FUEL = helmflash.Fluid("n-dodecane")
T, P = (values.ravel() for values in np.meshgrid([1049, 1051, 1200, 2000, 3000.0], [1e3, 6e6, 3e8]))


def test_hot_states_are_coolprops_and_flagged():
    ours = FUEL.eval(T=T, p=P, extrapolate=True)
    assert (ours["status"] == "extrapolated").all()
    peer = CP.AbstractState("HEOS", "n-Dodecane")
    for i in range(T.size):
        peer.update(CP.DmassT_INPUTS, ours["rho"][i], T[i])
        assert [P[i], ours["cp"][i], ours["w"][i]] == pytest.approx([peer.p(), peer.cpmass(), peer.speed_sound()], 1e-9)
    assert (FUEL.eval(T=T, p=P)["status"] == "out_of_range").all()


@pytest.mark.parametrize("pair", ["T,rho", "T,s", "p,h", "p,s", "p,u", "rho,u", "rho,h", "rho,s", "rho,p", "h,s"])
@pytest.mark.parametrize("backend", ["kokkos", "reference"])
def test_every_pair_finds_them(pair, backend):
    states = FUEL.eval(T=T, p=P, props="T,p,rho,h,s,u", extrapolate=True, backend="reference")
    found = FUEL.eval(
        **{name: states[name] for name in pair.split(",")}, props="T,p", extrapolate=True, backend=backend
    )
    np.testing.assert_allclose([found["T"], found["p"]], [T, P], rtol=1e-9)
    assert (found["status"] == "extrapolated").all()


@pytest.mark.parametrize("backend", ["kokkos", "reference"])
def test_a_conductivity_that_turns_over_ends_there(backend):
    def thin_gas(T):
        return CP.PropsSI("L", "T", T, "Dmass", 1e-6, "n-Dodecane")

    assert thin_gas(1200) < thin_gas(1250) and thin_gas(1400) < thin_gas(1350)
    options = {"T": [1250, 1400], "p": 1e5, "extrapolate": True, "backend": backend}
    assert FUEL.eval(props="lambda", **options)["status"].tolist() == ["extrapolated", "out_of_range"]
    assert FUEL.eval(props="mu", **options)["status"].tolist() == ["extrapolated"] * 2


@pytest.mark.parametrize("backend", ["kokkos", "reference"])
def test_a_viscosity_that_compression_would_lower_has_no_answer(backend):
    # At 2000 K and 160 kg/m3, eq. (11) gives n-tridecane a third of the thin gas's viscosity.
    found = helmflash.Fluid().eval(T=2000, rho=[1, 50, 160], props="mu", extrapolate=True, backend=backend)
    assert found["status"].tolist() == ["extrapolated", "extrapolated", "out_of_range"]


def test_a_refusal_names_the_range():
    assert "--extrapolate goes to 3000 K" in run("state T=1500 p=6MPa", code=3).stderr
    said = run("state T=3001 p=6MPa --extrapolate --fluid dodecane", code=3).stderr
    assert "263.6 to 3000 K, up to 600 MPa" in said and "its conductivity ends at" in said


def test_an_unphysical_heat_capacity_ends_the_range():
    # cp0/R = 20 + 0.06 T - 2e-5 T^2 is greatest at 1500 K.
    ideal = '"ideal": {"power": {"c": [20, 0.06, -2e-5], "k": [0, 1, 2]}}, "residual"'
    text = FUEL.to_json()
    fluid = helmflash.Fluid.from_json(text[: text.index('"ideal"')] + ideal + text.split('"residual"', 1)[1])
    assert fluid.eval(T=[1500, 1501], p=1e5, extrapolate=True)["status"].tolist() == ["extrapolated", "out_of_range"]
