"""Fluids that the tests write in REFPROP's layout, against CoolProp."""

import json
from pathlib import Path

import CoolProp.CoolProp as CP
import numpy as np
import pytest
from command import refusal, run
from refprop_layout import dodecane_file

import helmflash

T, P = np.array([280.0, 450, 600, 660, 700]), np.array([1e5, 5e7, 1e5, 1.9e6, 1e8])


def loaded(text, encoding="utf-8"):
    Path("FUEL.FLD").write_bytes(text.encode(encoding))
    return helmflash.Fluid("FUEL.FLD")


@pytest.mark.parametrize("form", ["CPP", "hyperbolic", "PH0", "Windows"])
def test_equation_and_transport_are_coolprops(form):
    text = dodecane_file(ideal=form)
    fluid = loaded(text.replace("\n", "\r\n").replace("e-", "D-"), "utf-16") if form == "Windows" else loaded(text)
    keys = {"rho": "D", "cp": "C", "w": "A", "mu": "V", "lambda": "L"}
    ours = fluid.eval(T=T, p=P, props=[*keys, "h"])
    for name, key in keys.items():
        np.testing.assert_allclose(ours[name], CP.PropsSI(key, "T", T, "P", P, "n-Dodecane"), rtol=2e-5, err_msg=name)
    np.testing.assert_allclose(ours["h"], CP.PropsSI("H", "T", T, "P", P, "n-Dodecane"), atol=1)
    assert (
        fluid.eval(T=400, Q=0, props="sigma")["sigma"]
        == helmflash.Fluid("n-dodecane").eval(T=400, Q=0, props="sigma")["sigma"]
    )


def test_gaussian_terms():
    own = json.loads(helmflash.Fluid("n-hexadecane").to_json())["residual"]["gaussian"]
    keys = ("n", "t", "d", "eta", "beta", "gamma", "epsilon")
    n, t, d, eta, beta, gamma, epsilon = (own[key][0] for key in keys)
    line = f"1e-6 {t} {d} 2. 2. {-eta} {-beta} {gamma} {epsilon} 0. 0. 0."
    read = json.loads(loaded(dodecane_file(bell=line)).to_json())["residual"]["gaussian"]
    assert [read[key][0] for key in keys] == [1e-6, t, d, eta, beta, gamma, epsilon]


@pytest.mark.parametrize(
    ("zero", "state", "h", "s"),
    [
        ("IIR", {"T": 273.15, "Q": 0}, 200e3, 1e3),
        ("OTH\n300 1000 170.33484 0", {"T": 300, "p": 1e6}, 1e3, 0),
        ("OT0\n600 1e-9 0 1.7033484", {"T": 600, "p": 1e-6}, 0, 10),
    ],
)
def test_reference_states(zero, state, h, s):
    found = loaded(dodecane_file().replace("NBP", zero)).eval(**state, props="h,s")
    assert [found["h"], found["s"]] == pytest.approx([h, s], abs=1e-5)


@pytest.mark.parametrize(
    ("change", "skipped"),
    [
        (("VS1", "VS7"), "viscosity (VS7), conductivity (needs the viscosity)"),
        (("TK3", "TK6"), "conductivity (TC1 with TK6)"),
        (("CI1", "CI0"), "viscosity (VS1 with CI0)"),
        (("@END", "#MLT\nML1\n@END"), "melting line"),
        (("#ETA", "#TRN"), "viscosity (corresponding states)"),
    ],
)
def test_says_what_was_skipped(change, skipped):
    Path("FUEL.FLD").write_text(dodecane_file().replace(*change))
    assert f"not used: {skipped}" in run("state T=300 p=1e5 --fluid FUEL.FLD").stderr


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (dodecane_file().replace("FEQ", "BWR"), "of the kind BWR"),
        (dodecane_file(bell="1 0 1 2 2 0.85 0.3 0.32 28 700 0.2 3.5"), "is not Gaussian"),
        (dodecane_file().replace("12 4 0 12", "13 4 0 12"), "ends too soon"),
        (dodecane_file().replace("1.38031", "l.38031"), "expected 4 number(s)"),
        (dodecane_file().replace("NBP", "XYZ"), "line 14: the reference state 'XYZ'"),
    ],
    ids=range(5),
)
def test_is_refused_with_the_cause(text, cause):
    Path("FUEL.FLD").write_text(text)
    assert cause in refusal("fluids FUEL.FLD")
