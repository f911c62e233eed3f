"""A unit, a qualifier, a category or an index takes effect, or stops the run with the option that settles it."""

from pathlib import Path

import h5py
import netCDF4
import numpy as np
import pandas as pd
import pytest
import xarray as xr
from command import frame, refusal, run
from states import RHO, P, T, assert_right, evaluated, saved

GAUGE = P - 101325


def rows(layout, *columns):
    return "".join(layout.format(*row) + "\n" for row in zip(*columns, strict=True))


@pytest.mark.parametrize("content", ["T,p\n350,5e6\n360,4e6", "id,p [Pa],T (K)\n1,5e6,350\n2,4e6,360"])
def test_plain_columns_need_no_note(content):
    assert run("eval", saved(content)).stderr == ""


@pytest.mark.parametrize(
    ("content", "options", "line"),
    [
        ("Temp,P_bar\n350,50\n360,40", [], "T is 'Temp', in K; p is 'P_bar', in bar"),
        ("T,p\n[C],[MPa]\n76.85,5\n86.85,4", [], "T is 'T', in C; p is 'p', in MPa"),
        ("T,p\n350,4e6\n360,3e6", ["--gauge", "1MPa"], "T is 'T', in K; p is 'p', in Pa, plus 1000000 Pa"),
        ("350,5e6\n360,4e6", ["--inputs", "T,p"], "T is '1', in K; p is '2', in Pa"),
        ("T [K],p [Mbar]\n350,5e-5\n360,4e-5", [], "T is 'T [K]', in K; p is 'p [Mbar]', in Mbar"),
        ("T,p [Mbar (abs)]\n350,5e-5\n360,4e-5", [], "T is 'T', in K; p is 'p [Mbar (abs)]', in Mbar (abs)"),
        ("T,p_mbar\n350,5e4\n360,4e4", [], "T is 'T', in K; p is 'p_mbar', in mbar"),
        ("T_f,p\n350,5e6\n360,4e6", ["--inputs", "T[K],p"], "T is 'T_f', in K; p is 'p', in Pa"),
        (
            "rail_degC,rail_bar\n76.85,50\n86.85,40",
            ["--inputs", "T=rail_degC,p=rail_bar"],
            "T is 'rail_degC', in degC; p is 'rail_bar', in bar",
        ),
    ],
)
def test_one_line_says_which_columns_were_taken(content, options, line):
    assert_right(evaluated(saved(content), *options))
    assert run("eval in.dat", *options).stderr == f"helmflash: in.dat: {line}\n"


@pytest.mark.parametrize(("name", "unit"), [("T_f", "Fahrenheit"), ("T_c", "Celsius")])
def test_a_letter_that_may_be_a_subscript_gets_a_note(name, unit):
    assert f"was read in {unit}; if its last letter is a subscript" in run("eval", saved(f"{name},p\n50,1e6")).stderr


def test_an_unused_temperature_is_named():
    done = run("eval", saved("p,rho,Bulk [K]\n5e6,720,350"))
    assert "column 'Bulk [K]' was not used" in done.stderr


@pytest.mark.parametrize("sets", [("0 0 0 1 0", "1 -1 -2 0 0"), ("0 0 0 1 0 0 0", "1 -1 -2 0 0 0 0")])
def test_dimension_sets_of_five_and_of_seven(sets):
    assert_right(evaluated(saved("T [{}],p [{}]\n".format(*sets) + rows("{},{}", T, P))))


def test_the_words_of_a_named_column_count_too():
    saved("gas,rail gauge reading\n" + rows("{},{}", T, GAUGE))
    wish = ["--inputs", "T=gas,p=rail gauge reading"]
    assert "--gauge" in refusal("eval in.dat", *wish)
    assert_right(evaluated("in.dat", *wish, "--gauge", "101325"))
    assert "a total value" in run("eval", saved("inlet total,p\n350,5e6"), "--inputs", "T=inlet total,p").stderr


CFD_POST = "X [ m ], Y [ m ], Z [ m ], {} [ Pa ], Temperature [ K ]\n"
COMSOL = "% Model:  a.mph\n% Version:  COMSOL 6.1.0.252\n% Length unit: m\n"
EXPORTS = [
    ("CFD-Post", "\n[Name]\nPlane 1\n\n[Data]\n" + CFD_POST, "0, 0, 0, {1}, {0}", "Pressure", "Absolute Pressure"),
    ("CFD-Post", CFD_POST, "0, 0, 0, {1}, {0}", "Pressure", "Absolute Pressure"),
    (
        "STAR-CCM+",
        '"{} (Pa)","Temperature (K)","X (m)","Y (m)","Z (m)"\n',
        "{1},{0},0,0,0",
        "Pressure",
        "Absolute Pressure",
    ),
    (
        "STAR-CCM+",
        '"{} (Pa)","Temperature (K)","Velocity[i] (m/s)"\n',
        "{1},{0},3",
        "Static Pressure",
        "Absolute Pressure",
    ),
    ("COMSOL", COMSOL + "% x   y   T (K)   {} (Pa)\n", "0  0  {}  {}", "p", "spf.pA"),
    ("COMSOL", COMSOL + "% x   T (K) @ t=1, a=2   {} (Pa) @ t=1, a=2\n", "0  {}  {}", "p", "spf.pA"),
    ("COMSOL", "% Model,a.mph\n% Version,COMSOL 6.1\n% x,T (K),{} (Pa)\n", "0,{},{}", "p", "comp1.nitf.pA"),
]


@pytest.mark.parametrize(("program", "header", "row", "plain", "absolute"), EXPORTS)
def test_a_solvers_plain_pressure_is_gauge(program, header, row, plain, absolute):
    saved(header.format(plain) + rows(row, T, GAUGE))
    message = refusal("eval in.dat")
    assert f"gauge pressure in {program}'s exports" in message and "--gauge 101325" in message
    assert_right(evaluated("in.dat", "--gauge", "101325"))
    assert_right(evaluated(saved(header.format(absolute) + rows(row, T, P))))
    assert "leave out --gauge" in refusal("eval in.dat --gauge 101325")


def test_cfd_post_with_faces_and_several_locations():
    def location(k, pressure="Absolute Pressure"):
        return (
            f"[Name]\nPlane {k}\n\n[Data]\n{CFD_POST.format(pressure)}0, 0, 0, {P[k]}, {T[k]}\n\n[Faces]\n0, 1, 2\n\n"
        )

    assert_right(evaluated(saved(location(0) + location(1))))
    assert "other columns than the first" in refusal("eval -o out.csv", saved(location(0) + location(1, "Pressure")))


def test_converge_has_a_mean_temperature():
    header = (
        "# CONVERGE 3.0\n# column  1  2  3  4  5  6\n#  Crank  Pressure  Max_Pres  Mean_Temp  Min_Temp  Density\n"
        "#  (DEG)  (MPa)  (MPa)  (K)  (K)  (kg/m^3)\n#\n"
    )
    assert_right(evaluated(saved(header + rows(" -20  {1}  9  {0}  300  600", T, P / 1e6), "thermo.out")))


@pytest.mark.parametrize(
    "titles",
    [
        "Chart:,Rail,\nSaved:, Tue Mar 03 09:30:00 2026\n,\nPoints =, 2,\n\n ----- , ----- , ----- ,\n",
        "Range,10,500\nDate,3,2026\n",
        "Variables =, 2,\n",
    ],
)
@pytest.mark.parametrize("delimiter", ",\t")
def test_numbered_columns_below_title_rows(titles, delimiter):
    saved(
        titles + "Time,Rail - TC1,Rail - PT1,\n[seconds],[C],[kPa],\n" + rows("0.5, {:.2f}, {},", T - 273.15, P / 1e3)
    )
    saved(Path("in.dat").read_text().replace(",", delimiter))
    assert_right(evaluated("in.dat", "--inputs", "T=2,p=3"))


def test_a_point_beside_decimal_commas_may_group_digits():
    saved("x;T;p [kPa]\n0,5;350;5.000\n1;360;4.000\n")
    assert "'4.000' may be a whole number" in refusal("eval in.dat")
    assert_right(evaluated("in.dat", "--decimal", "comma"))


def test_a_first_row_with_a_word_is_not_dropped_as_a_title():
    assert "line 1" in refusal("eval --inputs T=2,p=3", saved("start,350,5e6\n1,360,4e6\n"))


def test_headings_of_two_lines():
    table = evaluated(saved('"Probe\nname","Temperature\n[K]","Pressure\r\n[MPa]"\n"a\nb",350,5\nc,360,4\n'))
    assert_right(table)
    assert table["Probe name"].tolist() == ["a\nb", "c"]


@pytest.mark.parametrize(
    ("variable", "long_name", "cause"),
    [
        ("p", "gauge pressure", "--gauge"),
        ("p", "Pressure at the inlet, relative to ambient", "--gauge"),
        ("T", "total temperature", "a total value"),
        ("T", "stagnation temperature of the jet", "a total value"),
        ("p", "partial pressure of fuel", "its attributes call it"),
        ("p", "density", "its attributes call it"),
    ],
)
def test_a_long_name_qualifies_a_plain_name(variable, long_name, cause):
    data = xr.Dataset({"T": ("n", T), "p": ("n", GAUGE if cause == "--gauge" else P)})
    data[variable].attrs["long_name"] = long_name
    data.to_netcdf("in.nc")
    assert cause in refusal("eval in.nc")
    assert_right(evaluated("in.nc", *(["--gauge", "101325"] if cause == "--gauge" else ["--inputs", "T=T,p=p"])))


@pytest.mark.parametrize("scale", [0.01, -0.01])
def test_a_range_in_floats_on_packed_integers(scale):
    with netCDF4.Dataset("in.nc", "w") as file:
        file.createDimension("n", 4)
        packed = file.createVariable("T", "i2", "n")
        packed.setncatts({"scale_factor": scale, "add_offset": 300.0})
        packed[:] = [350, 360, 360.01, 349.99]
        file.createVariable("p", "f8", "n")[:] = [*P, *P]
    with h5py.File("in.nc", "a") as file:
        file["T"].attrs["valid_range"] = [350.0, 360.0]
    table = evaluated("in.nc")
    assert_right(table[:2])
    assert table["status"].tolist() == ["ok", "ok", "invalid_input", "invalid_input"]


@pytest.mark.parametrize("data_columns", [None, True])
@pytest.mark.filterwarnings("ignore::tables.NaturalNameWarning")
def test_categories_stand_for_their_values(data_columns):
    given = {"case": pd.Categorical(["b", "a", "a"]), "T": [*T, 300], "p [MPa]": pd.Categorical([5, 4, None])}
    pd.DataFrame(given).to_hdf("in.h5", key="d", format="table", data_columns=data_columns)
    table = evaluated("in.h5")
    assert_right(table[:2])
    assert table["case"].tolist() == ["b", "a", "a"] and table["status"][2] == "invalid_input"
    pd.DataFrame({"T": T, "p": pd.Categorical(["low", "high"])}).to_hdf("in.h5", key="d", format="table", mode="w")
    assert "holds text" in refusal("eval in.h5")


def test_an_enumeration_is_no_input():
    with h5py.File("in.h5", "w") as file:
        file["T"] = T
        file.create_dataset("p", data=[1, 2], dtype=h5py.enum_dtype({"low": 1, "high": 2}))
    assert "codes of categories" in refusal("eval in.h5")


@pytest.mark.parametrize("layout", ["fixed", "table"])
@pytest.mark.parametrize("output", ["out.csv", "out.h5"])
def test_the_levels_of_an_index_are_columns(layout, output):
    index = pd.MultiIndex.from_arrays([["y", "x"], [7, 3], P], names=["tag", "run", "p"])
    pd.DataFrame({"T": T, "other": [1, 2]}, index).to_hdf("in.h5", key="d", format=layout)
    run("eval in.h5 --props rho -o", output)
    table = (
        pd.read_csv(output) if output == "out.csv" else xr.load_dataset(output, engine="h5netcdf", phony_dims="sort")
    )
    np.testing.assert_allclose(table["rho"], RHO, rtol=1e-7)
    assert list(np.asarray(table["tag"]).astype(str)) == ["y", "x"] and list(np.asarray(table["run"])) == [7, 3]


def test_lists_on_the_command_line():
    assert_right(frame("table T=350,360 p=5MPa,4MPa --props rho").iloc[[0, 3]])
    assert frame("table T=300.5,301 p=100000,5000000 --props rho")["p"].tolist() == [1e5, 5e6] * 2
    for axis, advice in {
        "T=300,5": "300.0,5",
        "T=273,15": "273.0,15",
        "T=20,500C": "20.0C,500C",
        "Q=0,125": "0.0,125",
    }.items():
        assert f"write a decimal point; for two, write {advice}" in refusal("table p=1MPa", axis)
