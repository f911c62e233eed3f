"""Fractions by mass and by mole, and columns of species. CoolProp 8.1 and Cantera give the expected values."""

import cantera as ct
import CoolProp.CoolProp as CP
import h5py
import meshio
import numpy as np
import pandas as pd
import pytest
from command import frame, refusal, run
from states import evaluated, saved

import helmflash

STREAMS = ["--fluid", "methane", "--with", "CO2"]
X = 0.25
M = {name: CP.PropsSI("M", name) for name in ("Methane", "CO2", "Nitrogen")}
Y = X * M["Methane"] / (X * M["Methane"] + (1 - X) * M["CO2"])
RHO = CP.PropsSI("D", "T", 330, "P", 8e6, "Methane[0.25]&CO2[0.75]")


def with_columns(columns):
    pd.DataFrame({"T": [330], "p": [8e6]} | {name: [value] for name, value in columns.items()}).to_csv(
        "in.csv", index=False
    )
    return "in.csv"


@pytest.mark.parametrize(
    "columns",
    [
        *({name: X} for name in ("Y [mol/mol]", "X [kmol/kmol]", "X_CH4", "x(CH4)", "mole fraction", "molef-ch4")),
        *({name: X} for name in ("CH4 mole fraction", "CH4.Molar Fraction", "Mole Fraction of Methane", "X_fuel")),
        *({name: 100 * X} for name in ("Y [mol%]", "X_CH4 [%]", "CH4 (mol %)", "methane [% by mole]")),
        *({name: Y} for name in ("Y", "Y_CH4", "CH4.Mass Fraction", "X_CH4 [kg/kg]", "areaAverage(Y_CH4)")),
        {"Y_CH4 [mmol mol-1]": 1000 * X},
        {"CH4 [wt%]": 100 * Y},
        {"Y_CO2": 1 - Y},
        {"X_CO2": 1 - X},
        {"X": 7, "Y": 8, "Y_plus": 30, "X_CH4": X},
        {"X_CH4": X, "Y_CH4": Y, "X_CO2": 1 - X, "CO2": 1 - Y, "Y_OH": 0, "Y_CH2(S)": 1e-9, "N2": 0},
    ],
    ids=",".join,
)
def test_each_way_to_write_a_fraction(columns):
    table = evaluated(with_columns(columns), *STREAMS)
    assert table["rho"][0] == pytest.approx(RHO, rel=1e-6)
    assert table["Y"][0] == pytest.approx(Y, rel=1e-6)


@pytest.mark.parametrize(
    ("columns", "wish"),
    [
        ({"CH4 mole fraction": X}, "Y=CH4 mole fraction"),
        ({"feed": X}, "X=feed"),
        ({"feed": 100 * X}, "Y[mol%]=feed"),
        ({"X": X}, "X"),
        ({"y_CH4": X}, "X=y_CH4"),
        ({"CH4": Y}, "Y=CH4"),
        ({"Y_CO2": 1 - Y}, "Y=Y_CO2"),
        ({"Y [m3/m3]": X}, "X=Y [m3/m3]"),
    ],
)
def test_a_named_column_keeps_its_basis(columns, wish):
    assert evaluated(with_columns(columns), *STREAMS, "--inputs", wish)["rho"][0] == pytest.approx(RHO, rel=1e-6)


@pytest.mark.parametrize(
    ("columns", "options", "cause"),
    [
        ({"Y [m3/m3]": X}, [], "--inputs 'X=Y [m3/m3]'"),
        ({"Y_CH4 [vol%]": X}, [], "by volume"),
        ({"Y [Pa/Pa]": X}, [], "unknown unit"),
        ({"X": X}, [], "X=COLUMN for a mole fraction"),
        ({"CH4": X}, [], "it has 'CH4'"),
        ({"CH4 mass fraction [mol/mol]": X}, [], "also said to be"),
        ({"CH4 mass fraction": Y}, ["--inputs", "X=CH4 mass fraction"], "is by mass"),
        ({"Y_CH4": 0.3, "Y_CO2": 0, "Y_H2O": 0.3, "Y_OH": 0.4}, [], "'Y_H2O' is 0.3 and 'Y_OH' is 0.4"),
        ({"Y": 0.3, "N2": 0.7}, [], "'N2' is 0.7"),
        ({"Y_CH4": 0.3, "Y_CO2": 0.6}, [], "'Y_CO2' is 0.6, where methane with carbon-dioxide has 0.7"),
        ({"Y_CH4": Y}, ["--rest", "argon"], "one of the streams"),
    ],
)
def test_what_is_not_understood_stops_the_run(columns, options, cause):
    assert cause in refusal("eval", with_columns(columns), *STREAMS, *options)


def test_other_species_count_as_the_rest_only_when_asked():
    with_columns({"Y_CH4": Y, "Y_CO2": 0.1, "Y_N2": 0.9 - Y})
    assert "--rest carbon-dioxide" in refusal("eval in.csv", *STREAMS)
    assert evaluated("in.csv", *STREAMS, "--rest", "CO2")["rho"][0] == pytest.approx(RHO, rel=1e-6)
    assert evaluated("in.csv", *STREAMS, "--rest", "methane")["Y"][0] == 0.9
    assert "none of the species of 'Y_N2'" in run("eval in.csv --inputs Y=Y_CH4", *STREAMS).stderr
    assert "every state is methane, whatever the fractions in 'Y_CH4'" in run("eval in.csv --fluid methane").stderr


def test_a_stream_that_is_a_blend_is_the_sum_of_its_species():
    blend = ["--fluid", "methane:0.5+nitrogen:0.5", "--with", "CO2"]
    found = evaluated(with_columns({"X_CH4": 0.2, "X_N2": 0.2, "X_CO2": 0.6}), *blend)["rho"][0]
    assert found == pytest.approx(CP.PropsSI("D", "T", 330, "P", 8e6, "Methane[0.2]&Nitrogen[0.2]&CO2[0.6]"), rel=1e-6)
    assert "'X_CH4' is 0.3" in refusal("eval", with_columns({"X_CH4": 0.3, "X_N2": 0.1}), *blend)


@pytest.mark.parametrize("name", ["Y_fuel", "mixture fraction"])
def test_the_fuel_may_be_the_second_stream(name):
    found = evaluated(with_columns({name: Y}), "--fluid", "CO2", "--with", "methane")
    assert found["rho"][0] == pytest.approx(RHO, rel=1e-6) and found["Y"][0] == pytest.approx(1 - Y)


def test_every_format_checks_the_species():
    def write_each(**columns):
        columns = {name: np.full(3, float(value)) for name, value in ({"T": 330, "p": 8e6} | columns).items()}
        np.save("in.npy", pd.DataFrame(columns).to_records(index=False))
        with h5py.File("in.h5", "w") as file:
            file.update(columns)
        row = " ".join(str(values[0]) for values in columns.values())
        saved(f"VARIABLES={','.join(columns)}\nZONE I=3 F=POINT\n" + f"{row}\n" * 3, "in.dat")
        meshio.Mesh(np.eye(3), [("triangle", [[0, 1, 2]])], point_data=columns).write("in.vtu")
        return ["in.npy", "in.h5", "in.dat", "in.vtu"]

    streams = helmflash.Mixture("methane", "CO2")
    for path in write_each(X_CH4=X, X_CO2=1 - X, X_N2=0):
        table = evaluated(path, *STREAMS)
        np.testing.assert_allclose(table["rho"], RHO, rtol=1e-6)
        assert table["X_CH4"].tolist() == [X] * 3
    with pytest.warns(UserWarning, match="the mole fraction of methane"):
        np.testing.assert_allclose(streams.eval_field("in.vtu", "out.vtu")["point"]["rho"], RHO, rtol=1e-6)
    run("eval in.h5 -o out.h5", *STREAMS)
    with h5py.File("out.h5") as file:
        assert file["X_CH4"][0] == X and file["Y"][0] == pytest.approx(Y)
    for path in write_each(X_CH4=X, X_N2=1 - X):
        assert "'X_N2' is 0.75" in refusal("eval", path, *STREAMS)
    with pytest.raises(ValueError, match="'X_N2' is 0.75"):
        streams.eval_field("in.vtu", "out.vtu")


@pytest.mark.parametrize(("name", "basis"), [("in.csv", "mass"), ("in.csv", "mole"), ("in.h5", None)])
def test_what_cantera_saves(name, basis):
    gas = ct.Solution("gri30.yaml")
    states = ct.SolutionArray(gas, extra=["t"])
    for t, fuel in enumerate([0.1, 0.4, 1]):
        states.append(T=500, P=1e3, X={"CH4": fuel, "N2": 1 - fuel}, t=float(t))
    states.save(name, **({"basis": basis} if basis else {"name": "run"}))
    table = frame("eval --props p --fluid methane --with nitrogen", name)
    # At this pressure the gas is ideal, as Cantera's is. Its atomic weights differ in the fifth digit.
    np.testing.assert_allclose(table["p"], 1e3, rtol=1e-4)
    np.testing.assert_allclose(table["Y"], states("CH4").Y[:, 0], rtol=1e-4)
    assert table["t"].tolist() == [0, 1, 2]
    assert "_N2' is 0.9" in refusal("eval", name, *STREAMS)


def test_a_diameter_is_no_density():
    assert "needs two columns" in refusal("eval", saved("L,D,T\n1,0.1,300"))
    assert run("eval", saved("T,D,p\n300,0.1,1e6")).stderr == ""


def test_a_quality_by_mole():
    blend, name = "methane:0.3+propane:0.7", "Methane[0.3]&Propane[0.7]"
    p, by_mass = CP.PropsSI(["P", "Qmass"], "T", 260, "Q", 0.4, name)
    for heading, value in {"Q [mol/mol]": 0.4, "quality (mol%)": 40, "Q_molar": 0.4}.items():
        table = frame("eval --fluid", blend, saved(f"T,{heading}\n260,{value}"))
        assert [table[key][0] for key in ("p", "Q", "Q_molar")] == pytest.approx([p, by_mass, 0.4], rel=1e-6)
    assert frame("state T=260 Q=0.4mol/mol --fluid", blend)["p"][0] == pytest.approx(p, rel=1e-6)
    assert frame(f"state T=260 p={p} --props Q[mol/mol] --fluid", blend)["Q[mol/mol]"][0] == pytest.approx(
        0.4, rel=1e-6
    )
    assert frame("state T=400 Q=0.4mol/mol --props Q[mol%]")["Q[mol%]"][0] == 40
    assert "by volume" in refusal("eval --fluid", blend, saved("T,Q [m3/m3]\n260,0.4"))
    assert "by volume" in refusal("state T=400 Q=0.4 --props Q[vol%]")
    assert "x_liquid_1" in refusal("state T=260 p=1e6 Y=0.2 --fluid methane --with propane --props Y_liquid[mol/mol]")
    assert "a table's Q is by mass" in refusal("table T=250:260:2 Q_molar=0.4 --fluid", blend)


def test_mole_fractions_on_the_command_line():
    for given in ("X=0.25", "Y=25mol%"):
        assert frame("state T=330 p=8MPa", given, *STREAMS)["rho"][0] == pytest.approx(RHO, rel=1e-6)
    assert frame("table T=330 p=8MPa X=0:1:5", *STREAMS)["rho"][1] == pytest.approx(RHO, rel=1e-6)
    assert frame("mix T=330 T_with=400 p=8MPa X=0:1:5", *STREAMS)["Y"][1] == pytest.approx(Y, rel=1e-6)
    assert "by mass, or all by mole" in refusal("state T=330 p=8MPa X=0.25kg/kg", *STREAMS)
