"""Our n-tridecane against measurements, handbooks, other models and the standard."""

import json

import handbook
import numpy as np
import pytest
from assessment import FUEL, measured, table_nodes
from scipy.optimize import brentq

import helmflash

M = handbook.MOLAR_MASS


def test_has_the_standards_form_and_critical_point():
    power = json.loads(FUEL.to_json())["residual"]["power"]
    assert [exponent > 0 for exponent in power["l"]] == [False] * 6 + [True] * 8
    assert FUEL.constants["T_critical"] == pytest.approx(675.2, abs=1e-8)
    assert FUEL.constants["rho_critical"] / M == pytest.approx(1282.2, abs=1e-6)
    assert FUEL.constants["p_critical"] == pytest.approx(1.68e6, abs=0.03e6)
    assert (FUEL.constants["T_triple"], FUEL.constants["T_max"], FUEL.constants["p_max"]) == (267.79, 700, 1e8)


def test_measured_densities():
    deviations = measured("rho").percent.abs()
    assert len(deviations) == 207 and deviations.mean() <= 0.07 and deviations.max(skipna=False) <= 0.2


def test_ambient_values_and_vapour_pressure():
    ambient = FUEL.eval(T=298.15, p=101325)
    assert ambient["cp"] * M == pytest.approx(406.9, rel=0.005)
    assert ambient["w"] == pytest.approx(1299, rel=0.005)
    assert FUEL.eval(p=101325, Q=0)["T"] == pytest.approx(508.6, abs=0.3)
    for antoine, low, high in [(handbook.antoine_poling, 384, 540.19), (handbook.antoine_webbook, 412.5, 509.21)]:
        T = np.linspace(low, high, 50)
        np.testing.assert_allclose(FUEL.eval(T=T, Q=0)["p"], [antoine(at) for at in T], rtol=0.01)
    # doi:10.1016/j.fluid.2014.07.039
    assert FUEL.eval(T=344.15, Q=0, props="sigma")["sigma"] == pytest.approx(0.02156, rel=0.01)


# The nodes that docs/model.md lists as exceptions.
EXCEPTIONS = {"rho": [(600, 1.5e6), (600, 3e6)], "cp": [(600, 0.5e6)], "w": [(700, 3e6)]}


@pytest.mark.parametrize("name", EXCEPTIONS)
def test_within_the_standards_uncertainty_of_another_model(name):
    nodes = list(table_nodes(name))
    assert len(nodes) > 90
    assert [(node.T, node.p) for node in nodes if not node.ratio <= 1] == EXCEPTIONS[name]
    assert max(node.ratio for node in nodes) < 1.2


def test_transport():
    assert measured("mu").percent.abs().mean(skipna=False) <= 2
    for name, limit in [("mu", 2), ("lambda", 3)]:
        assert np.mean([abs(node.from_neighbours) for node in table_nodes(name)]) <= limit


def test_is_physical_everywhere_and_extrapolates_sanely():
    T, p = np.meshgrid(np.linspace(267.79, 1000, 400), np.geomspace(1e-2, 3e8, 600), indexing="ij")
    out = FUEL.eval(T=T, p=p, props="rho,cv,cp,w,dp_drho_T,alpha_p,mu,lambda,Pr,phase", extrapolate=True)
    assert (out["status"][(T > 700) | (p > 1e8)] == "extrapolated").all() and (out.status_code <= 1).all()
    for name in ("cv", "cp", "w", "dp_drho_T", "alpha_p", "mu", "lambda", "Pr"):
        assert np.isfinite(out[name]).all() and (out[name] > 0).all(), name
    dense = (out["rho"] > 400)[:, :-1]
    for name in ("w", "mu", "lambda"):
        assert (np.diff(out[name])[dense] > 0).all(), name
    assert (np.diff(out["mu"], axis=0)[(out["rho"] > 400)[1:]] < 0).all()


def test_transport_is_smooth():
    T, rho = np.meshgrid(np.linspace(676, 700, 5), np.linspace(0, 630, 316), indexing="ij")
    across_densities = FUEL.eval(T=T, rho=rho, props="mu,lambda", strict=True)
    # Even steps in sqrt(Tc - T), in which the saturated densities are regular.
    T = 675.2 - np.linspace(0.5, 20.18, 800) ** 2
    along_the_curve = [FUEL.eval(T=T, Q=Q, props="mu,lambda", strict=True) for Q in (0, 1)]
    for out in [across_densities, *along_the_curve]:
        for name in ("mu", "lambda"):
            assert np.abs(np.diff(np.log(out[name]), 2)).max() < 1e-3, name


@pytest.mark.parametrize(
    ("weights", "T_low"), [((1, 0, 0), 420), ((1, 1, 0), 680), ((1, 1, 1), 600)], ids=["ideal", "Boyle", "inversion"]
)
def test_ideal_curves_are_concave(weights, T_low):
    def condition(rho, T):
        out = FUEL.eval(T=T, rho=rho, props="ar_01,ar_02,ar_11", extrapolate=True)
        return np.dot(weights, [out["ar_01"], out["ar_02"], out["ar_11"]])

    pressures = []
    for T in np.arange(T_low, 1041, 10.0):
        low = FUEL.eval(T=T, Q=0)["rho"] if T < 675 else 20
        pressures.append(
            FUEL.eval(T=T, rho=brentq(condition, low, 700 - 0.3 * (T - 420), args=(T,)), extrapolate=True)["p"]
        )
    assert (np.diff(pressures, 2) < 0).all()


def test_melting_line():
    # The standard has values at 270 K up to 10 MPa, and none at 50 MPa. The fluid melts near 287 K at 100 MPa.
    out = FUEL.eval(T=[270, 270, 286, 289, 260, 260], p=[1e7, 5e7, 1e8, 1e8, 1e5, 1e-3])
    assert out["status"].tolist() == ["ok", "solid", "solid", "ok", "solid", "out_of_range"]
    supercooled = FUEL.eval(T=270, p=5e7, extrapolate=True)
    assert FUEL.eval(p=5e7, h=supercooled["h"])["status"] == "solid"


@pytest.mark.parametrize("backend", ["kokkos", "reference"])
def test_uncertainties_are_the_standards(backend):
    def row(**state):
        out = FUEL.eval(props="unc_rho,unc_cp,unc_w,unc_lambda,unc_mu", backend=backend, extrapolate=True, **state)
        return list(out.values())[:-1]

    assert row(T=500, p=5e7) == pytest.approx([0.28, 0.7, 0.8, 1.9, 2.4])
    assert row(T=325, p=3e7) == pytest.approx([0.2125, 0.55, 0.65, 1.725, 2.175])
    assert row(T=400, p=1e5) == pytest.approx([0.2, 0.5, 0.5, 1.7, 2.0])
    assert row(T=400, p=1e3) == pytest.approx([0.5, 1.0, 1.0, 1.7, 2.0])
    assert row(T=300, p=1e8) == pytest.approx([0.3, 1.0, 1.0, 1.9, 2.5])
    assert row(T=600, Q=1)[:2] + row(T=600, Q=0)[3:] == pytest.approx([0.5, 1.5, 2.3, 2.5])
    for state in [{"T": 680, "rho": 236}, {"T": 500, "Q": 0.5}, {"T": 750, "p": 1e7}]:
        assert np.isnan(row(**state)).all()


@pytest.mark.parametrize("backend", ["kokkos", "reference"])
def test_uncertainties_on_the_saturation_curve_are_those_of_table_7(backend):
    def row(**state):
        out = FUEL.eval(props="unc_p,unc_rho,unc_h,unc_s,unc_h_vap", backend=backend, extrapolate=True, **state)
        return pytest.approx(list(out.values())[:-1], nan_ok=True)

    nan = np.nan
    assert row(T=270, Q=0) == [1.5, 0.2, 0.5, 0.5, 0.5]
    assert row(T=670, Q=0) == [2.0, 2.0, 1.0, 1.0, 4.0]
    assert row(T=670, Q=1) == [2.0, 4.0, nan, nan, 4.0]
    assert row(T=630, Q=0) == [0.85, 0.525, 0.57, 0.57, 1.75]
    assert row(T=400, Q=0.5) == [0.15, nan, nan, nan, 0.7]
    assert row(T=400, rho=220) == [0.15, nan, nan, nan, 0.7]
    assert row(T=400, p=1e5) == [nan, 0.2, nan, nan, 0.7]
    assert row(T=674, Q=0) == [nan] * 5
    assert row(T=400, p=2e8) == [nan] * 5
    with pytest.raises(ValueError, match="n-dodecane has no uncertainties along its saturation curve"):
        helmflash.Fluid("n-dodecane").eval(T=400, Q=0, props="unc_p")
