"""--precision single and --backend cpu, in the command and in Python."""

import json

import CoolProp.CoolProp as CP
import h5py
import numpy as np
import pandas as pd
import pytest
from command import frame, refusal, run

import helmflash

GRID = "table T=300.1:690:300 p=1e3:1e8:500:log --fluid n-dodecane --props rho,h,cp,w,mu,phase"
NUMBERS = ["T", "p", "rho", "h", "cp", "w", "mu"]


def test_every_format_holds_the_same_floats_and_they_agree_with_coolprop():
    for name in ("t.npy", "t.h5", "t.csv"):
        run(GRID, "--precision", "single", "-o", name)
    array = np.load("t.npy").ravel()
    text = pd.read_csv("t.csv", dtype=dict.fromkeys(NUMBERS, np.float32))
    with h5py.File("t.h5") as file:
        assert file.attrs["precision"] == "single"
        for name in NUMBERS:
            assert array[name].dtype == file[name].dtype == np.float32
            np.testing.assert_array_equal(file[name][...].ravel(), array[name])
            np.testing.assert_array_equal(text[name], array[name])
    assert set(array["status"]) == {b"ok"} and list(text["phase"]) == list(array["phase"].astype(str))
    some = array[::97]
    for name, key in {"rho": "D", "cp": "C", "w": "A"}.items():
        expected = CP.PropsSI(key, "T", some["T"].astype(float), "P", some["p"].astype(float), "n-Dodecane")
        np.testing.assert_allclose(some[name], expected, rtol=1e-4)
    assert len(frame("eval t.h5 --inputs T,p --fluid n-dodecane --props rho")) == len(array)


def test_a_float_is_printed_in_its_own_digits():
    assert run("state T=300.1 p=1MPa --precision single --props rho").stdout.splitlines()[1].startswith("300.1,")
    assert json.loads(run("state T=300.1 p=1MPa --precision single --json").stdout)["T"] == 300.1
    assert frame("sat T=400:500:2 --precision single")["rho_gas"].gt(0).all()


def test_what_is_always_made_in_double_says_so():
    table = "table T=300:400:5 p=1MPa:9MPa:5 --precision single"
    assert "always made in double" in refusal(table, "--format", "openfoam", "-o", "fuel")
    assert "--tolerance" in refusal(table, "--tolerance", "1e-6", "-o", "t.h5")
    assert "double" in refusal("plot ph --precision single -o ph.svg")
    assert "--precision" in refusal("state T=300 p=1e5 --precision half")


@pytest.mark.parametrize("name", ["t.npy", "t.h5"])
def test_writing_while_computing_changes_nothing(name):
    def table(*options):
        run(GRID, "-o", name, *options)
        if name == "t.npy":
            return np.load(name).tobytes()
        with h5py.File(name) as file:
            return b"".join(file[column][...].tobytes() for column in [*NUMBERS, "phase", "status"])

    assert table("--backend", "cpu") == table("--backend", "cpu", "--threads", "1")


def test_python_returns_float32_only_when_asked():
    fuel = helmflash.Fluid("n-dodecane")
    T = np.linspace(300, 600, 50, dtype=np.float32)
    exact = fuel.eval(T=T, p=6e7, backend="reference")
    single = fuel.eval(T=T, p=6e7, precision="single", backend="cpu")
    assert exact["rho"].dtype == np.float64 and single["rho"].dtype == np.float32
    np.testing.assert_allclose(single["w"], exact["w"], rtol=1e-4)
    assert list(single["phase"]) == list(exact["phase"])

    out = {"rho": np.zeros(50, np.float32)}
    fuel.eval(p=6e7, T=T, props="rho", precision="single", out=out)
    np.testing.assert_array_equal(out["rho"], single["rho"])
    assert fuel.eval(T=300, p=1e300, precision="single")["status"] == "invalid_input"
    with pytest.raises(ValueError, match="float32"):
        fuel.eval(T=T, p=6e7, props="rho", precision="single", out={"rho": np.zeros(50)})
    with pytest.raises(ValueError, match="unknown precision"):
        fuel.eval(T=T, p=6e7, precision="half")
