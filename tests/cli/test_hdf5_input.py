"""HDF5, netCDF-4, MATLAB, pandas and NumPy files, from their real writers."""

import os
from pathlib import Path

import h5py
import hdf5storage
import netCDF4
import numpy as np
import pandas as pd
import pytest
import scipy.io
import xarray as xr
from command import refusal, run
from states import RHO, P, T, assert_right, evaluated

ENGINES = ["netcdf4", "h5netcdf"]


def h5(datasets, **options):
    """A value, or a value and its attributes, for each path."""
    with h5py.File("in.h5", "w", **options) as file:
        for path, value in datasets.items():
            file[path] = value[0] if isinstance(value, tuple) else value
            if isinstance(value, tuple):
                file[path].attrs.update(value[1])
    return "in.h5"


@pytest.mark.parametrize("engine", ENGINES)
def test_packed_and_missing_values(engine):
    data = xr.Dataset({"T": ("n", [*T, 350]), "p": ("n", [*P, np.nan]), "x": ("n", [0.5, np.nan, 1.5])})
    encoding = {
        "p": {"dtype": "int32", "scale_factor": 10.0, "_FillValue": 500001},
        "T": {"dtype": "uint8", "scale_factor": 0.5, "add_offset": 300.0, "_FillValue": 0},
        "x": {"dtype": "int16", "scale_factor": 0.5, "_FillValue": -1},
    }
    data.to_netcdf("in.nc", engine=engine, encoding=encoding)
    table = evaluated("in.nc")
    assert_right(table[:2])
    assert table.status.tolist() == ["ok", "ok", "invalid_input"]
    np.testing.assert_array_equal(table.x, data.x)
    run("eval in.nc -o out.nc")
    with xr.open_dataset("out.nc", engine=engine) as out:
        xr.testing.assert_identical(out.x, data.x)
        assert out.x.encoding["dtype"] == "int16"


def test_other_marks_of_a_gap():
    h5({"T": (np.float32([350.1, 360, 370]), {"missing_value": [350.1, -1]}), "p": ([5e6] * 3, {"valid_max": 1e7})})
    assert evaluated("in.h5").status.tolist() == ["invalid_input", "ok", "ok"]
    h5({"T": (T, {"valid_range": [355, 400]}), "p": (np.int8([-6, -56]), {"_Unsigned": "true", "scale_factor": 2e4})})
    table = evaluated("in.h5")
    assert table.status.tolist() == ["invalid_input", "ok"] and table.p.tolist() == P.tolist()
    with netCDF4.Dataset("in.nc", "w") as file:
        file.createDimension("n", 2)
        file.createVariable("p", "f8", "n")[:] = P
        packed = file.createVariable("T", "i2", "n")
        packed.setncatts({"scale_factor": 0.001, "add_offset": 360.0})
        packed[0] = 350
    assert evaluated("in.nc").status.tolist() == ["ok", "invalid_input"]


@pytest.mark.parametrize(
    ("key", "of_T", "of_p", "zero", "factor"),
    [
        ("Unit", "K", "kPa", 0, 1e3),
        ("UNITS", np.bytes_("degree_Celsius"), np.bytes_("hectopascals"), 273.15, 100),
        ("units", "degrees_K", "1e5 Pa", 0, 1e5),
        ("unit", ["deg_C"], ["N mm-2"], 273.15, 1e6),
        ("units", "K @ 300", "kg.m-1.s-2", 300, 1),
    ],
)
def test_unit_attributes_in_any_case_and_spelling(key, of_T, of_p, zero, factor):
    assert_right(evaluated(h5({"T": (T - zero, {key: of_T}), "p": (P / factor, {key: of_p})})))


@pytest.mark.parametrize("units", [["K", "MPa"], "K, MPa", "K MPa", "MPa"])
def test_units_of_a_matrix(units):
    assert_right(evaluated(h5({"states": (np.c_[T, P / 1e6], {"units": units})}), "--inputs", "T,p"))


def test_columns_in_groups_compounds_and_matrices():
    records = np.rec.fromarrays([[b"a", b"b"], T.astype(">f4"), P], names="tag,Temperature,Pressure")
    for datasets, options in [
        ({"flow/T": T, "flow/p": P, "mesh/x": T}, []),
        ({"T": T, "p": P, "settings": np.bytes_("x" * 100_000)}, []),
        ({"a/T": T, "b/c/p": P}, []),
        ({"run/records": records}, []),
        ({"ta": (T, {"standard_name": "air_temperature"}), "pa": (P, {"long_name": "Static pressure"})}, []),
        ({"m": (np.c_[P, P, T], {"columns": ["x", "p", "T"]})}, []),
        ({"g/m": np.c_[T, P, T]}, ["--inputs", "T=3,p=2"]),
        ({"m": np.c_[T, P], "n": np.c_[P, T]}, ["--inputs", "T=n/2,p=n/1"]),
        ({"T": T + 9, "p": P, "flow/hot": T}, ["--inputs", "T=/flow/hot,p"]),
        ({"T": T, "p": P, "gone": h5py.SoftLink("/nowhere"), "far": h5py.ExternalLink("none.h5", "/x")}, []),
    ]:
        assert_right(evaluated(h5(datasets), *options))
    assert "'gone' (a link to nothing)" in run("eval in.h5").stderr
    assert_right(evaluated(Path(h5({"T": T, "p": P}, userblock_size=1024)).rename("in.bin")))


def test_several_choices_are_refused_with_their_paths():
    h5({"early/T": T + 9, "early/p": P, "late/T": T, "late/p": P})
    assert "--inputs 'T=late/T,p=late/p'" in refusal("eval in.h5")
    assert_right(evaluated("in.h5", "--inputs", "p=late/p,T=late/T"))


@pytest.mark.parametrize("options", [{}, {"complevel": 1}, {"format": "table"}, {"format": "t", "data_columns": True}])
def test_pandas(options):
    data = pd.DataFrame(
        {"x": [0.5, 1], "Pressure [kPa]": [5000, 4000], "T": T, "wet": [True, False], "été": ["a", "b"]}
    )
    data.to_hdf("in.h5", key="runs/first", **options)
    table = evaluated("in.h5")
    assert_right(table)
    assert table.x.tolist() == [0.5, 1] and table.wet.tolist() == [1, 0]
    if "format" in options:
        assert table["été"].tolist() == ["a", "b"]
    else:
        assert "été" in table or "été' (pickled by pandas" in run("eval in.h5").stderr


def test_pandas_series_and_a_filter_that_hdf5_lacks():
    pd.Series(T).to_hdf("in.h5", key="T")
    pd.Series(P).to_hdf("in.h5", key="p")
    assert_right(evaluated("in.h5"))
    pd.DataFrame({"T": T, "p": P}).to_hdf("blosc.h5", key="df", complib="blosc", complevel=1)
    assert "filter 'blosc'" in refusal("eval blosc.h5", env=os.environ | {"HDF5_PLUGIN_PATH": "."})


def test_matlab():
    hdf5storage.savemat("a.mat", {"T": T[None], "p": P[:, None], "title": "run"}, store_python_metadata=False)
    hdf5storage.savemat("b.mat", {"flow": {"T": T, "p": P}, "cells": [1, "a"]}, store_python_metadata=False)
    hdf5storage.savemat("c.mat", {"states": np.c_[T * 0, P, T]}, store_python_metadata=False)
    for arguments in (["a.mat"], ["b.mat"], ["c.mat", "--inputs", "T=3,p=2"]):
        assert_right(evaluated(*arguments))
    scipy.io.savemat("old.mat", {"T": T, "p": P})
    assert "save it with -v7.3" in refusal("eval old.mat")


@pytest.mark.parametrize(
    ("datasets", "cause"),
    [
        ({"T": T, "p": h5py.SoftLink("/nowhere")}, "'p' (a link to nothing)"),
        ({"g/T": T, "g/other": P}, "but has 'g/T', 'g/other'"),
        ({"T": T, "p": (P, {"scale_factor": "ten"})}, "'scale_factor' must be a number"),
        ({"T": T, "p": (P, {"units": "1"})}, "unknown unit '1' for p"),
        ({"T": T, "p": [b"a", b"b"]}, "holds text"),
        ({"T": T, "p": P + 1j}, "needs two columns"),
    ],
)
def test_is_refused_with_the_real_cause(datasets, cause):
    assert cause in refusal("eval", h5(datasets))


def test_classic_netcdf_is_named():
    xr.Dataset({"T": ("n", T), "p": ("n", P)}).to_netcdf("in.nc", engine="scipy")
    assert "classic netCDF" in refusal("eval in.nc")


def test_other_data_keeps_its_type_shape_and_units():
    shape = (2, 1, 3)
    own = {
        "id": np.full(shape, 2**63 + 5, np.uint64),
        "x": np.full(shape, 0.1, np.float32),
        "wet": np.ones(shape, bool),
    }
    h5(
        {
            "T": np.full(shape, 350),
            "p": np.full(shape, 5e6),
            "xyz": np.ones((6, 3)),
            **own,
            "x": (own["x"], {"units": "mm"}),
        }
    )
    assert "'xyz'" in run("eval in.h5 -o out.h5").stderr
    notes = run("eval in.h5 -o out.npy").stderr
    assert "'xyz' (another shape)" in notes and "'x' is in mm" in notes
    run("eval out.npy --inputs T,p -o again.h5")
    with h5py.File("out.h5") as out, h5py.File("again.h5") as again:
        assert out["rho"].shape == shape and out["xyz"].shape == (6, 3) and out["x"].attrs["units"] == "mm"
        for name, values in own.items():
            np.testing.assert_array_equal(out[name][:], values, strict=True)
            np.testing.assert_array_equal(again[name][:], values.ravel(), strict=True)
    assert evaluated("in.h5").id.tolist() == [2**63 + 5] * 6


@pytest.mark.parametrize("engine", ENGINES)
def test_a_netcdf_field_keeps_its_dimensions(engine):
    data = xr.Dataset(
        {"T": (("time", "z"), [T, T, T]), "p": ("z", P), "speed": (("z", "time"), np.ones((2, 3)), {"units": "m s-1"})},
        {"time": pd.date_range("2020-01-01", periods=3)},
    )
    data.to_netcdf("in.nc", engine=engine, unlimited_dims=["time"], encoding={"T": {"zlib": True}})
    run("eval in.nc -o out.nc")
    with xr.open_dataset("out.nc", engine=engine) as out:
        assert out.rho.dims == ("time", "z")
        assert_right(out.sel(time="2020-01-02"))
        xr.testing.assert_identical(out.speed, data.speed)


def test_inputs_that_are_coordinates_or_transposed_or_one_number():
    xr.Dataset(coords={"T": T, "p": P}).to_netcdf("grid.nc")
    np.testing.assert_allclose(evaluated("grid.nc").rho[[0, 3]], RHO, rtol=1e-7)
    xr.Dataset({"T": (("a", "b"), [T, T]), "p": (("b", "a"), np.c_[P, P])}).to_netcdf("turned.nc")
    assert_right(evaluated("turned.nc")[:2])
    assert evaluated(h5({"T": T, "p": 5e6})).p.tolist() == [5e6, 5e6]


@pytest.mark.parametrize("engine", ENGINES)
def test_our_grids_open_in_xarray(engine):
    run("table T=350:360:2 p=4e6:5e6:3 -o grid.h5")
    with xr.open_dataset("grid.h5", engine=engine) as grid:
        assert grid.rho.dims == ("T_axis", "p_axis") and grid.p_axis.units == "Pa"
        assert grid.rho.sel(T_axis=350, p_axis=5e6) == pytest.approx(RHO[0])
        assert (grid.status == 0).all() and (grid.phase == 0).all()
    run("eval grid.h5 --inputs T,p --props w -o again.h5")
    with xr.open_dataset("again.h5", engine=engine) as again:
        xr.testing.assert_equal(again.w, again.w_input)


def test_npy_names_with_escapes_and_vectors():
    names = ["x\u00a0[m]", 'it\'s "a" \\ \u200b\n', "T", "p"]
    records = np.zeros(2, [(name, "f8") for name in names] + [("xyz", "f4", 2), ("id", ">u8")])
    records["T"], records["p"], records["id"] = T, P, 2**64 - 1
    np.save("in.npy", records)
    run("eval in.npy --props rho -o out.npy")
    out = np.load("out.npy")
    assert out.dtype.names[:5] == (*names[:2], "xyz_0", "xyz_1", "id") and out["id"][0] == 2**64 - 1
    assert_right(out)
    np.save("wide.npy", np.asfortranarray(np.c_[T * 0, P, T]))
    assert_right(evaluated("wide.npy", "--inputs", "T=3,p=2"))


def test_our_wide_npy_loads_or_is_refused_first():
    pd.DataFrame({"T": T, "p": P} | {f"sensor_number_{k}": T for k in range(300)}).to_csv("in.csv", index=False)
    run("eval in.csv -o out.npy")
    assert_right(np.load("out.npy"))
    pd.DataFrame({"T": T, "p": P} | {f"sensor_number_{k}": T for k in range(600)}).to_csv("in.csv", index=False)
    assert "more than np.load accepts" in refusal("eval in.csv -o wider.npy")
    assert not Path("wider.npy").exists()
