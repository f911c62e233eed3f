from pathlib import Path

import h5py
import numpy as np
import pytest
from command import frame, refusal, run

import helmflash

T = np.linspace(300, 600, 70_001).astype(np.float32)
P = np.geomspace(1e4, 1e7, T.size).astype(np.float32)
RHO = helmflash.Fluid().eval(T=T, p=P, props="rho")["rho"]


def densities(*arguments):
    run("eval --props rho -o out.npy", *arguments)
    return np.load("out.npy")["rho"]


def test_hdf5_table_describes_itself():
    run("table T=260:700:300 p=1e3:1e8:333:log --props rho,phase,unc_w -o t.h5")
    with h5py.File("t.h5") as file:
        assert list(file) == ["axes", "T_axis", "p_axis", "T", "p", "rho", "phase", "unc_w", "status"]
        assert (file.attrs["fluid"], file.attrs["format_version"], file.attrs["axes"]) == ("n-tridecane", 1, "T,p")
        assert "GOST" in file.attrs["source"] and "its own equation" in file["unc_w"].attrs["note"]
        assert file["rho"].attrs["units"] == "kg/m3"
        exact = helmflash.Fluid().eval(T=file["axes/T"][:][:, None], p=file["axes/p"][:], props="rho,phase")
        np.testing.assert_array_equal(file["rho"], exact["rho"])
        np.testing.assert_array_equal(file["status"], exact.status_code)
        assert list(h5py.check_enum_dtype(file["status"].dtype)) == list(helmflash.STATUSES)
        assert file["phase"][0, 0] == h5py.check_enum_dtype(file["phase"].dtype)["none"]


def test_npy_table_is_a_structured_grid():
    run("table T=300:700:3 p=1e5:1e7:2 -o t.npy")
    table = np.load("t.npy")
    assert table.shape == (3, 2) and table["phase"][2].tolist() == [b"gas", b"supercritical"]
    assert table["w"].ravel().tolist() == frame("table T=300:700:3 p=1e5:1e7:2").w.tolist()


@pytest.mark.parametrize("dtype", ["<f8", ">f8", "<f4", ">f4"])
@pytest.mark.parametrize("order", ["C", "F"])
def test_npy_and_hdf5_inputs_in_any_layout(dtype, order):
    pairs = np.array(np.stack([T, P], axis=1), dtype=dtype, order=order)
    np.save("plain.npy", pairs)
    np.testing.assert_array_equal(densities("plain.npy", "--inputs", "T,p"), RHO)

    records = np.zeros(
        (100, 700), np.dtype([("flag", "?"), ("p", dtype), ("Temperature [K]", dtype)], align=True), order
    )
    records["Temperature [K]"], records["p"] = T[:-1].reshape(100, 700), P[:-1].reshape(100, 700)
    np.save("records.npy", records)
    np.testing.assert_array_equal(densities("records.npy"), RHO[:-1])

    with h5py.File("columns.h5", "w") as columns, h5py.File("plain.h5", "w") as plain:
        columns["T"], columns["p"] = (values[:-1].astype(dtype).reshape(7, 100, 100) for values in (T, P))
        plain["states"] = pairs
    np.testing.assert_array_equal(densities("columns.h5"), RHO[:-1])
    np.testing.assert_array_equal(densities("plain.h5", "--inputs", "T,p"), RHO)


def test_units_and_other_columns_survive_a_chain_of_formats():
    with h5py.File("a.h5", "w", track_order=True) as file:
        file["id"], file["zone"], file["x"] = [2**60 + 1, -3], ["впуск", "wall"], [0.5, 1.5]
        file["T"], file["p"] = [300, 400], [1.5, 2.5]
        file["p"].attrs["units"] = "MPa"
    run("eval a.h5 --props w -o b.npy")
    run("eval b.npy --props cp -o c.h5")
    table = frame("eval c.h5 --props rho")
    assert table.id.tolist() == [2**60 + 1, -3] and table.zone.tolist() == ["впуск", "wall"]
    assert table.p.tolist() == [1.5e6, 2.5e6] and list(table)[:4] == ["id", "zone", "x", "w"]


def test_csv_of_unknown_length_streams_into_hdf5():
    np.savetxt("in.csv", np.stack([np.arange(T.size), T, P], axis=1), delimiter=",", header="cell,T,p")
    run("eval in.csv --props rho -o out.h5")
    with h5py.File("out.h5") as file:
        np.testing.assert_array_equal(file["rho"], RHO)
        np.testing.assert_array_equal(file["cell"], np.arange(T.size))


def test_damaged_and_ambiguous_files_are_refused():
    np.save("wide.npy", np.ones((2, 5)))
    assert "must be n x 2" in refusal("eval wide.npy --inputs T,p")
    np.save("complex.npy", np.ones((5, 2), complex))
    assert "unsupported dtype" in refusal("eval complex.npy --inputs T,p")
    np.save("cut.npy", np.ones((500, 2)))
    assert "--inputs" in refusal("eval cut.npy")
    Path("cut.npy").write_bytes(Path("cut.npy").read_bytes()[:-9])
    assert "cut short" in refusal("eval cut.npy --inputs T,p")
    with h5py.File("uneven.h5", "w") as file:
        file["T"], file["p"] = [300, 400], [1e5]
    assert "has shape" in refusal("eval uneven.h5")
    Path("cut.h5").write_bytes(Path("uneven.h5").read_bytes()[:900])
    assert "cut.h5: cannot be read as HDF5" in refusal("eval cut.h5")
