import os
import pickle
import subprocess
import sys
import threading
import tracemalloc

import numpy as np
import pandas as pd
import pytest
import xarray as xr
from command import BUILD, frame

import helmflash

FUEL = helmflash.Fluid("n-tridecane")


def test_scalars_and_broadcasting():
    assert dict(FUEL.eval(p=1e6, T=300, props=["rho", "phase"])) == {
        "rho": frame("state T=300 p=1e6").rho[0],
        "phase": "liquid",
        "status": "ok",
    }
    out = FUEL.eval(T=[[300], [100], [650]], p=[1e5, 1e7], props="rho,phase")
    assert out["phase"].tolist() == [["liquid", "liquid"], ["", ""], ["gas", "liquid"]]
    assert out["status"][:, 0].tolist() == ["ok", "solid", "ok"] and out.ok.sum() == 4
    assert FUEL.eval(T=[], p=1e5)["rho"].shape == (0,)


def test_any_kind_of_array_gives_the_same_bits():
    T = np.arange(300.0, 400)
    expected = FUEL.eval(T=T, p=1e6)["h"]
    unaligned = np.frombuffer(b"x" + T.tobytes(), offset=1)
    for values in [
        T.astype(">f4"),
        T.astype(int),
        np.repeat(T, 2)[::2],
        pd.Series(T),
        pd.Series(T, dtype="Int64"),
        list(T),
        unaligned,
    ]:
        np.testing.assert_array_equal(FUEL.eval(T=values, p=1e6)["h"], expected)
    for gappy in [np.ma.masked_equal([300, 400], 400), pd.Series([300, None], dtype="Float64")]:
        assert FUEL.eval(T=gappy, p=1e6)["status"].tolist() == ["ok", "invalid_input"]
    assert list(pd.DataFrame(dict(FUEL.eval(T=T, p=1e6, props="w")))) == ["w", "status"]


def test_a_result_becomes_a_dataframe_with_the_inputs_index():
    T = pd.Series([300.0, 100], index=["inlet", "ice"])
    table = FUEL.eval(T=T, p=1e6, props="rho,phase").to_dataframe()
    assert list(table) == ["T", "p", "rho", "phase", "status"] and list(table.index) == ["inlet", "ice"]
    assert table.loc["inlet"].tolist() == [300, 1e6, FUEL.eval(T=[300], p=1e6)["rho"][0], "liquid", "ok"]
    assert FUEL.eval(T=[[300], [400]], p=[1e5, 1e6, 1e7], props="w").to_dataframe().shape == (6, 4)
    assert FUEL.eval(T=300, p=1e5, props="w").to_dataframe().shape == (1, 4)


def test_data_arrays_keep_their_coordinates_and_are_read_in_their_units():
    T = xr.DataArray([20.0, 80], {"x": [0.1, 0.2]}, attrs={"units": "degC"})
    p = xr.DataArray([1e5, 1e6, 1e7], {"time": [1, 2, 3]})
    out = FUEL.eval(T=T, p=p, props="rho[g/cm3]")
    rho = out["rho[g/cm3]"]
    assert (rho.dims, rho.units, rho.time.values.tolist()) == (("x", "time"), "g/cm3", [1, 2, 3])
    assert rho.sel(x=0.2, time=2) == pytest.approx(FUEL.eval(T=353.15, p=1e6)["rho"] / 1000, rel=1e-14)
    assert out.to_dataframe().loc[(0.2, 2), "T"] == 353.15 and (out["status"] == "ok").all()
    # Dimensions go by name, not by place.
    square = xr.DataArray([[300.0, 310], [320, 330]], dims=("a", "b"))
    assert FUEL.eval(T=square, p=(1e4 * square).T, props="p")["p"].equals(1e4 * square)
    with pytest.raises(ValueError, match="align"):
        FUEL.eval(T=T, p=xr.DataArray([1e5, 1e6], {"x": [0.1, 0.3]}))


def test_arrays_are_not_copied():
    T, p, rho = np.full(10**6, 300.0), np.full(10**6, 1e6), np.empty(10**6)
    tracemalloc.start()
    out = FUEL.eval(T=T, p=p, props="rho", out={"rho": rho})
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert out["rho"] is rho and rho[-1] == FUEL.eval(T=300, p=1e6)["rho"]
    assert peak < 2 * 10**6  # The status bytes alone.


def test_the_gil_is_released():
    # The main thread can see the output half written only if it runs during the call.
    rho = np.zeros(20000)
    arguments = {
        "T": np.full(rho.size, 400.0),
        "p": 1e6,
        "props": "rho",
        "out": {"rho": rho},
        "backend": "reference",
        "threads": 1,
    }
    worker = threading.Thread(target=FUEL.eval, kwargs=arguments)
    worker.start()
    seen_half_written = False
    while worker.is_alive():
        seen_half_written |= bool(rho[0] > 0 and rho[-1] == 0)
    assert seen_half_written


@pytest.mark.parametrize(
    "script",
    [
        "work(); print(multiprocessing.get_context('fork').Pool(2).map(work, [0, 1]) == [work()] * 2)",
        "t = threading.Thread(target=work); t.start(); t.join(); print(work() > 0)",
        "work(); threading.Thread(target=lambda: [work() for _ in range(999)], daemon=True).start(); print(True)",
    ],
    ids=["fork", "first use in a thread", "exit during work"],
)
def test_forks_and_exits_cleanly(script):
    start = "import helmflash, multiprocessing, numpy, threading\nfuel = helmflash.Fluid()\n"
    start += "def work(_=0): return fuel.eval(T=numpy.linspace(300, 600, 100000), p=1e6)['rho'].sum()\n"
    environment = os.environ | {"PYTHONPATH": str(BUILD / "python")}
    done = subprocess.run(
        [sys.executable, "-c", start + script], capture_output=True, text=True, timeout=60, env=environment
    )
    assert (done.returncode, done.stdout, done.stderr) == (0, "True\n", "")


def test_pickles_with_its_reference_state():
    copy = pickle.loads(pickle.dumps(helmflash.Fluid("n-tridecane", reference_state="nbp")))
    assert copy.eval(p=101325, Q=0)["h"] == pytest.approx(0, abs=1e-6)


def test_errors_name_the_cause():
    for arguments, error, cause in [
        ({"T": 300}, TypeError, "two of"),
        ({"T": 300, "P": 1e5}, ValueError, "unknown property 'P'"),
        ({"T": 300, "p": 1e5, "phase": "ice"}, ValueError, "unknown phase"),
        ({"T": [300, 900], "p": 1e5, "strict": True}, ValueError, "T = 900.0 and p = 100000.0, is out_of_range"),
        ({"T": 300j, "p": 1e5}, TypeError, "complex"),
        ({"T": [300, 310], "p": 1e5, "out": {"rho": np.empty(3)}}, ValueError, "shape"),
    ]:
        with pytest.raises(error, match=cause):
            FUEL.eval(**arguments)
    with pytest.raises(ValueError, match="neither a fluid file nor a built-in"):
        helmflash.Fluid("unobtainium")
