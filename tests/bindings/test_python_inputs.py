"""Arrays that say more than their numbers, and Ctrl-C."""

import os
import subprocess
import sys

import astropy.units
import CoolProp.CoolProp as CP
import h5py
import numpy as np
import pandas as pd
import pint
import pint_pandas  # noqa: F401
import pytest
import xarray as xr
from command import BUILD
from states import RHO, P, T

import helmflash
import helmflash.coolprop as H

FUEL = helmflash.Fluid("n-tridecane")
pytestmark = pytest.mark.filterwarnings("error")


def densities(**inputs):
    return np.asarray(FUEL.eval(props="rho", **inputs)["rho"])


def by_propssi(T, p):
    return H.PropsSI("D", "T", T, "P", p, "n-Tridecane")


@pytest.mark.parametrize("call", [densities, by_propssi])
def test_labels_pair_the_inputs(call):
    first, second = pd.Series(T, ["a", "b"]), pd.Series(P, ["a", "b"])[::-1]
    np.testing.assert_allclose(call(T=first, p=second), RHO, rtol=1e-7)
    np.testing.assert_allclose(call(T=first.to_frame("x").T, p=second.to_frame("x").T), [RHO], rtol=1e-7)
    np.testing.assert_allclose(call(T=xr.DataArray(first), p=second), RHO, rtol=1e-7)
    crossed = call(T=xr.Variable("x", T), p=xr.Variable("y", P))
    np.testing.assert_allclose(np.diag(crossed), RHO, rtol=1e-7)
    for labels in (["a", "c"], ["a", "a"]):
        with pytest.raises((ValueError, TypeError), match="other labels"):
            call(T=first, p=pd.Series(P, labels))


def test_the_first_inputs_index_goes_to_the_results():
    table = FUEL.eval(T=pd.Series(T, ["a", "b"]), p=pd.Series(P, ["a", "b"])[::-1]).to_dataframe()
    assert table.index.tolist() == ["a", "b"] and table["p"].tolist() == P.tolist()


def with_attributes(kind, values, attributes):
    if kind == "h5py":
        # The dataset keeps its file open.
        array = h5py.File(os.urandom(8).hex(), "w", driver="core", backing_store=False).create_dataset("p", data=values)
    else:
        array = {"DataArray": xr.DataArray, "Variable": lambda data: xr.Variable("x", data), "Series": pd.Series}[kind](
            values
        )
    array.attrs.update(attributes)
    return array


@pytest.mark.parametrize("kind", ["DataArray", "Variable", "Series", "h5py"])
def test_attributes_take_effect_or_are_refused(kind):
    for attributes in ({"units": "bar"}, {"unit": "bar"}, {"Units": np.bytes_(b"bar")}):
        np.testing.assert_allclose(densities(T=T, p=with_attributes(kind, P / 1e5, attributes)), RHO, rtol=1e-7)
        with pytest.raises(TypeError, match="SI units"):
            by_propssi(T, with_attributes(kind, P / 1e5, attributes))
    np.testing.assert_allclose(by_propssi(T, with_attributes(kind, P, {"units": "Pa"})), RHO, rtol=1e-7)
    assert np.isnan(densities(T=T, p=with_attributes(kind, P, {"_FillValue": P[1]}))).tolist() == [False, True]
    for attributes, cause in [
        ({"units": "barg"}, "gauge"),
        ({"units": "furlong"}, "unknown unit"),
        ({"long_name": "gauge pressure"}, "its attributes call it"),
        ({"scale_factor": 10.0}, "packed"),
    ]:
        with pytest.raises(ValueError, match=cause):
            densities(T=T, p=with_attributes(kind, P, attributes))


def test_propssi_tells_a_molar_unit_from_one_by_mass():
    molar = xr.DataArray([3900.0], attrs={"units": "mol/m3"})
    assert H.PropsSI("P", "T", 350, "Dmolar", molar, "C13")[0] == pytest.approx(
        H.PropsSI("P", "T", 350, "Dmolar", 3900, "C13")
    )
    with pytest.raises(TypeError, match="SI units"):
        H.PropsSI("P", "T", 350, "D", molar, "C13")


@pytest.mark.parametrize("call", [densities, by_propssi])
def test_quantities_are_refused(call):
    bar = pint.Quantity(P / 1e5, "bar")
    series = pd.Series(P / 1e5, dtype="pint[bar]")
    for p in (
        bar,
        list(bar),
        series,
        series.to_frame(),
        xr.DataArray(bar),
        50 * astropy.units.bar,
        [50] * astropy.units.bar,
    ):
        with pytest.raises(TypeError, match="plain"):
            call(T=350, p=p)


@pytest.mark.parametrize("name", ["p [bar]", "P_MPa", "Gauge Pressure"])
def test_a_unit_in_a_columns_name_gets_a_warning(name):
    with pytest.warns(UserWarning, match="a name has no effect") as said:
        np.testing.assert_allclose(
            densities(T=pd.Series(T, name="Temperature [K]"), p=pd.Series(P, name=name)), RHO, rtol=1e-7
        )
    assert len(said) == 1 and said[0].filename == __file__


def test_fractions_by_mole():
    streams, name = helmflash.Mixture("methane", "propane"), "Methane[0.3]&Propane[0.7]"
    p, rho = CP.PropsSI(["P", "D"], "T", 260, "Q", 0.4, name)
    for given in (
        {"X": 0.3, "Q_molar": 0.4},
        {"Y": xr.DataArray(0.3, attrs={"units": "mol/mol"}), "Q": xr.DataArray(40, attrs={"units": "mol%"})},
        {"Y": xr.DataArray(0.3, attrs={"long_name": "CH4 mole fraction"}), "Q_molar": 0.4},
        {"X": xr.DataArray(30, attrs={"units": "vol%"}), "Q_molar": 0.4},
    ):
        found = streams.eval(T=260, **given, props="p,rho,Q[mol/mol]")
        assert [float(found[key]) for key in ("p", "rho", "Q[mol/mol]")] == pytest.approx([p, rho, 0.4], rel=1e-6)
    assert streams.eval(T=400, p=1e6, X=[-0.1, 1.1, 0, 1]).ok.tolist() == [False, False, True, True]
    for given, cause in [({"Y": "m3/m3"}, "pass it as X"), ({"X": "kg/kg"}, "pass it as Y")]:
        with pytest.raises(ValueError, match=cause):
            streams.eval(T=400, p=1e6, **{key: xr.DataArray(0.3, attrs={"units": unit}) for key, unit in given.items()})
    with pytest.raises(TypeError, match="mole fraction X"):
        streams.eval(T=400, X=0.3, Y=0.3)


# Each would take far longer than the test allows. An alarm raises what Ctrl-C would.
LONG_CALLS = [
    "helmflash.Fluid('water').eval(h=2.6e6 * ones, s=6e3 * ones, props='T', backend='reference')",
    "helmflash.Mixture('n-decane', 'ethanol').eval(T=320 * ones, Q=0, Y=0.7, props='p', backend='reference')",
    "helmflash.Mixture('n-decane', 'nitrogen').eval(T=1400 * ones, Q=0.5, Y=0.5, props='p')",
    "helmflash.coolprop.PropsSI('T', 'D', 500 * ones, 'Q', 0, 'CO2')",
]


@pytest.mark.parametrize("call", LONG_CALLS)
def test_ctrl_c_ends_a_long_call_and_the_next_one_works(call):
    script = f"""
import signal, numpy, helmflash, helmflash.coolprop
signal.signal(signal.SIGALRM, signal.default_int_handler)
ones = numpy.ones(20_000_000)
signal.setitimer(signal.ITIMER_REAL, 1.5)
try:
    {call}
except KeyboardInterrupt:
    print(helmflash.Fluid().eval(T=ones[:100_000] * 350, p=5e6)["rho"][-1])
"""
    within = os.environ | {"PYTHONPATH": str(BUILD / "python")}
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, timeout=120, env=within)
    assert float(done.stdout) == pytest.approx(RHO[0], rel=1e-7), done.stderr
