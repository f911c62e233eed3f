"""Blends and two streams, through the command."""

import json
import re
from pathlib import Path

import h5py
import numpy as np
import pandas as pd
import pytest
import solver_readers
from command import MPIRUN, frame, needs_mpi, refusal, run
from table_report import failures

import helmflash

SPRAY = "--fluid n-dodecane --with nitrogen"
BLEND = "n-heptane:0.4+n-decane:0.6"
AXES = "T=300:1200:7 p=1MPa:20MPa:4 Y=0:1:6"
pytestmark = pytest.mark.filterwarnings("ignore:estimated pair", "ignore:.* is used above its own")


@pytest.fixture(scope="module")
def spray():
    return helmflash.Mixture("n-dodecane", "nitrogen")


def test_the_mixing_line_of_spray_a():
    line = frame(f"mix T=363 T_with=900 p=6MPa Y=0:1:101 {SPRAY}").set_index("Y")
    # By CoolProp 8.1, given our pair.
    np.testing.assert_allclose(line["T"][[0, 0.2, 0.5, 0.9, 1]], [900, 663.7, 504.6, 387.6, 363], atol=0.05)
    assert line["Q"].first_valid_index() == 0.36
    np.testing.assert_allclose(line.index * line["h_partial"] + (1 - line.index) * line["h_partial_with"], line["h"])
    run(f"mix T=363 T_with=900 p=6MPa {SPRAY} -o line.svg")
    assert "adiabatic mixing" in Path("line.svg").read_text()
    run(f"plot mix T=90C T_with=900 p=60bar {SPRAY} -o line.png")
    assert Path("line.png").read_bytes().startswith(b"\x89PNG")


def test_mix_says_how_the_streams_enter_and_where_the_dome_lies(spray):
    said = run(f"mix T=363 T_with=900 p=6MPa {SPRAY}").stderr
    assert "n-dodecane enters as a liquid" in said and "nitrogen enters as a supercritical fluid" in said
    (Y_in, T_in), (Y_out, T_out) = np.array(re.findall(r"the dome at Y = (\S+) and (\S+) K", said), float)
    assert spray.eval(p=6e6, Q=1, Y=Y_in, props="T")["T"] == pytest.approx(T_in, abs=0.01)
    assert spray.eval(T=T_out, Q=0, Y=Y_out, props="p")["p"] == pytest.approx(6e6, rel=1e-3)


def test_a_jet_from_a_higher_pressure_boils():
    jet = "T=363 T_with=333 p=0.5bar Y=0.4 --fluid iso-octane --with nitrogen"
    said = run(f"mix {jet}").stderr
    assert "iso-octane enters as a gas" in said and "give p_injection" in said and "does not enter the dome" in said
    state = frame(f"mix p_injection=20MPa {jet}")
    assert state["T"][0] == pytest.approx(294, abs=0.5) and state["phase"][0] == "two_phase"
    said = run(f"plot mix p_injection=20MPa {jet} -o jet.svg").stderr
    assert "enters as a liquid, at 363 K and 20 MPa" in said and "still inside it at Y = 1" in said
    assert "would not flow in" in refusal(f"mix p_injection=0.1bar {jet}")


def test_a_component_above_its_own_range_is_noted_once():
    note = "n-dodecane is used above its own highest temperature, 700 K"
    done = run(f"state T=1200 p=6MPa Y=1 {SPRAY}")
    assert done.stdout.rstrip().endswith("ok") and done.stderr.count(note) == 1
    assert run(f"table {AXES} {SPRAY} -o t.h5").stderr.count(note) == 1
    assert note not in run(f"state T=690 p=6MPa Y=1 {SPRAY}").stderr + run(f"state T=1200 p=6MPa Y=0 {SPRAY}").stderr
    mixture = helmflash.Mixture("n-dodecane", "nitrogen")
    with pytest.warns(UserWarning, match=note) as caught:
        for _ in range(2):
            mixture.eval(T=1200, p=6e6, Y=0.5)
    assert len(caught) == len(mixture.notes) == 1


@needs_mpi
def test_the_note_comes_from_whichever_rank_is_hot():
    done = run(f"table T=300:800:6 p=6MPa Y=0.5 {SPRAY} --props rho -o t.h5", prefix=[*MPIRUN, 2])
    assert done.stderr.count("is used above its own") == 1


def test_three_phases_are_named_in_each_format():
    wet = "table T=330:600:2 p=6MPa Y=0.5 --fluid n-decane --with nitrogen:0.96+water:0.04"
    for ending in ("csv", "npy", "h5"):
        run(f"{wet} -o t.{ending}")
    table = pd.read_csv("t.csv")
    assert table["phase"][0] == "three_phase" and np.load("t.npy")["phase"].flat[0] == b"three_phase"
    assert table["second_liquid"][0] > 0.01 and table["second_liquid"][1] == 0
    with h5py.File("t.h5") as stored:
        assert stored["phase"][...].flat[0] == h5py.check_enum_dtype(stored["phase"].dtype)["three_phase"] == 4


def test_a_table_with_a_y_axis_is_the_same_in_each_format(spray):
    import xarray
    from vtkmodules.util.numpy_support import vtk_to_numpy
    from vtkmodules.vtkIOXML import vtkXMLRectilinearGridReader

    T, p, Y = np.linspace(300, 1200, 7), np.linspace(1e6, 2e7, 4), np.linspace(0, 1, 6)
    expected = spray.eval(T=T[:, None, None], p=p[:, None], Y=Y, props="rho,Q")
    for ending in ("h5", "npy", "csv", "vtr"):
        run(f"table {AXES} {SPRAY} --props rho,Q -o t.{ending}")
    reader = vtkXMLRectilinearGridReader()
    reader.SetFileName("t.vtr")
    reader.Update()
    assert reader.GetOutput().GetDimensions(dimensions := [0] * 3) is None and dimensions == [6, 4, 7]
    np.testing.assert_allclose(vtk_to_numpy(reader.GetOutput().GetZCoordinates()), T)
    with xarray.open_dataset("t.h5", engine="h5netcdf", phony_dims="sort") as table:
        assert table["rho"].dims == ("T_axis", "p_axis", "Y_axis")
        for name in ("rho", "Q"):
            in_vtk = vtk_to_numpy(reader.GetOutput().GetPointData().GetArray(name))
            for found in (table[name], np.load("t.npy")[name], pd.read_csv("t.csv")[name], in_vtk):
                np.testing.assert_allclose(np.ravel(found), expected[name].ravel(), rtol=1e-9)
    other_order = frame(f"table Y=0:1:6 p=1MPa:20MPa:4 T=300:1200:7 {SPRAY} --props rho")["rho"]
    np.testing.assert_allclose(other_order, expected["rho"].T.ravel(), rtol=1e-9)


def test_the_report_bounds_the_error_of_trilinear_interpolation(spray):
    from scipy.interpolate import RegularGridInterpolator

    done = run(f"table T=700:900:6 p=5MPa:9MPa:5 Y=0.1:0.5:7 {SPRAY} --props rho -o t.h5")
    worst = float(done.stderr.split("  rho")[1].split()[0])
    with h5py.File("t.h5") as table:
        look_up = RegularGridInterpolator([table["axes"][name][:] for name in ("T", "p", "Y")], table["rho"][:])
    at = np.random.default_rng(1).uniform([700, 5e6, 0.1], [900, 9e6, 0.5], (5000, 3))
    errors = look_up(at) / spray.eval(T=at[:, 0], p=at[:, 1], Y=at[:, 2], props="rho")["rho"] - 1
    assert np.abs(errors).max() == pytest.approx(worst, rel=0.15)
    assert "across a phase boundary  " in run(f"table {AXES} {SPRAY} --props rho").stderr


def test_the_report_finds_the_worst_error_across_a_phase_boundary(spray):
    from scipy.interpolate import RegularGridInterpolator

    done = run(f"table T=300:1200:91 p=1MPa:20MPa:20 Y=0:1:101 {SPRAY} --props rho,w -o t.h5")
    at = np.random.default_rng(2).uniform([300, 1e6, 0], [700, 2e7, 1], (500_000, 3))
    exact = spray.eval(T=at[:, 0], p=at[:, 1], Y=at[:, 2], props="rho,w")
    with h5py.File("t.h5") as table:
        for name in ("rho", "w"):
            look_up = RegularGridInterpolator([table["axes"][axis][:] for axis in ("T", "p", "Y")], table[name][:])
            line = re.search(
                rf"boundary +worst.*?  {name} +(\S+) .*?T = (\S+), p = (\S+), Y = (\S+)", done.stderr, re.S
            )
            worst, T, p, Y = map(float, line.groups())
            assert 1 < np.abs(look_up(at) / exact[name] - 1).max() <= worst
            there = spray.eval(T=T, p=p, Y=Y, props=name)[name]
            assert abs(look_up([T, p, Y])[0] / there - 1) == pytest.approx(worst, rel=0.05)


@needs_mpi
def test_ranks_share_a_table_with_a_y_axis():
    run(f"table {AXES} {SPRAY} -o one.h5")
    run(f"table {AXES} {SPRAY} -o two.h5", prefix=[*MPIRUN, 2])
    with h5py.File("one.h5") as one, h5py.File("two.h5") as two:
        assert all(one[name][:].tobytes() == two[name][:].tobytes() for name in one if name != "axes")


@pytest.mark.parametrize(
    ("name", "text", "options"),
    [
        ("a.csv", "T,p,Y\n500,6e6,0.3\n", ""),
        ("a.csv", "Y [%];p [bar];T\n30;60;500\n", ""),
        ("a.csv", "X,Y,T,p,Y_C12H26,Y_N2\n1,2,500,6e6,0.3,0.7\n", ""),
        ("a.csv", "T,p,fuel\n500,6e6,0.3\n", "--inputs Y=fuel"),
        ("a.csv", "500 6e6 0.3\n", "--inputs T,p,Y"),
        ("a.csv", "0.3,7,6e6,500\n", "--inputs T=4,p=3,Y=1"),
        ("a.dat", 'VARIABLES="x","T","p","Yfuel"\nZONE I=1 DATAPACKING=BLOCK\n0\n500\n6e6\n0.3\n', ""),
    ],
)
def test_a_file_gives_y(spray, name, text, options):
    Path(name).write_text(text)
    found = frame(f"eval {name} {SPRAY} --props rho {options}")
    assert found["Y"][0] == pytest.approx(0.3)
    assert found["rho"][0] == pytest.approx(spray.eval(T=500, p=6e6, Y=0.3)["rho"])


@pytest.mark.parametrize("ending", ["h5", "npy"])
def test_a_table_comes_back_from_its_own_file(ending):
    run(f"table {AXES} {SPRAY} --props rho,u -o t.{ending}")
    back = frame(f"eval t.{ending} --inputs rho,u {SPRAY} --props T")
    np.testing.assert_allclose(back["T"], np.repeat(np.linspace(300, 1200, 7), 24), rtol=1e-9)


@pytest.mark.parametrize(
    ("paths", "options"),
    [
        ("T p Y", ""),
        ("flow/T flow/p flow/Y", ""),
        ("flow/T flow/p flow/fuel", "--inputs Y=fuel"),
        ("T p species/Y", "--inputs Y=/species/Y"),
        ("flow/T flow/p Y", "--inputs T=flow/T,p=flow/p,Y=Y"),
        ("flow/T flow/p species/fuel", "--inputs Y=species/fuel"),
        ("flow/T flow/p species/fuel", "--inputs T=flow/T,p=flow/p,Y=species/fuel"),
    ],
)
def test_y_is_found_among_an_hdf5_files_groups(paths, options):
    with h5py.File("in.h5", "w") as file:
        file["a"], file["flow/a"], file["species/a"] = [0.7], [0.8], [0.9]
        for path, value in zip(paths.split(), (500, 6e6, 0.3), strict=True):
            file[path] = [value]
    done = run(f"eval in.h5 {SPRAY} --phase gas --props rho {options} -o out.h5")
    left_out = done.stderr.partition("not carried")[2]
    assert "Y" not in left_out and "fuel" not in left_out
    with h5py.File("out.h5") as file:
        assert [file[name][0] for name in "TpY"] == [500, 6e6, 0.3]


def test_y_in_a_compound_dataset_is_not_confused_with_its_neighbours():
    with h5py.File("in.h5", "w") as file:
        file["a"], file["b"], file["c"] = [0.7], [0.8], [0.9]
        file["states"] = np.rec.fromrecords([(500, 6e6, 0.3)], names="T,p,Y")
    found = frame(f"eval in.h5 {SPRAY} --phase gas --props rho")
    assert (found["c"][0], found["Y"][0]) == (0.9, 0.3)


def test_a_mesh_gains_only_the_properties(spray):
    import meshio

    given = {"T": [500.0], "p": [6e6], "Y_C12H26": [0.3]}
    meshio.write("in.vtu", meshio.Mesh([[0.0, 0, 0]], [("vertex", [[0]])], given))
    run(f"eval in.vtu {SPRAY} --props rho -o out.vtu")
    found = meshio.read("out.vtu").point_data
    assert set(found) == {*given, "rho", "status"}
    assert found["rho"][0] == pytest.approx(spray.eval(T=500, p=6e6, Y=0.3)["rho"])


def test_a_coordinate_is_not_taken_for_y():
    Path("a.csv").write_text("X,Y,T,p\n0.1,0.2,500,6e6\n")
    assert "'Y' beside 'X' is a coordinate" in refusal(f"eval a.csv {SPRAY}")


def test_each_basis_gives_the_same_blend():
    heptane, decane = (helmflash.Fluid(name) for name in ("n-heptane", "n-decane"))
    masses = np.array([0.4 * heptane.constants["molar_mass"], 0.6 * decane.constants["molar_mass"]])
    volumes = masses / [fluid.eval(T=298.15, p=101325)["rho"] for fluid in (heptane, decane)]
    expected = frame(f"state T=300 p=1MPa --fluid {BLEND}")["rho"][0]
    for basis, shares in (("mass", masses / masses.sum()), ("volume", 100 * volumes / volumes.sum())):
        found = frame(f"state T=300 p=1MPa --basis {basis} --fluid", f"heptane:{shares[0]} + C10H22:{shares[1]}")
        assert found["rho"][0] == pytest.approx(expected, rel=1e-12)
    # The source gives both.
    np.testing.assert_allclose(helmflash.Mixture("diesel").mole_fractions[0], [0.644, 0.356], atol=5e-4)


def test_an_estimate_is_flagged_wherever_it_is_used():
    flag, fluids = "estimated pair n-tridecane + nitrogen", "--with nitrogen"
    assert flag in json.loads(run(f"state T=400 p=6MPa Y=0.5 --json {fluids}").stdout)["notes"]
    assert flag in run(f"table {AXES} {fluids} -o t.h5").stderr
    with h5py.File("t.h5") as table:
        assert flag in str(table.attrs["notes"])
    run(f"table {AXES} {fluids} -o t.vtr")
    assert flag.encode() in Path("t.vtr").read_bytes()
    with pytest.warns(UserWarning, match="n-tridecane . nitrogen"):
        helmflash.Mixture("n-tridecane", "nitrogen")
    assert "split the cold liquid" in run("state T=400 p=5MPa --fluid ethanol:0.2+iso-octane:0.8").stderr
    assert "Lorentz and Berthelot" in run("state T=300 p=1MPa --fluid n-heptane:0.4+n-undecane:0.6").stderr


@pytest.mark.parametrize("format", ["openfoam", "starccm", "moose", "rgp", "su2"])
def test_a_blend_goes_into_each_solvers_table(format):
    done = run(f"table T=300:400:20 p=1MPa:50MPa:20 --fluid {BLEND} --format {format} -o table")
    assert all(share < 1e-3 for share in failures(done).values())
    if format != "su2":
        fields = getattr(solver_readers, format)("table")
        rho = helmflash.Mixture(BLEND).eval(T=351, p=2.2e7)["rho"]
        found = 1 / fields["v"]([2.2e7], [351]) if format == "rgp" else fields["rho"]([2.2e7], [351])
        assert found == pytest.approx(rho, rel=1e-4)
    # Above the dew line but not the bubble line.
    assert "between the blend's dew and bubble lines" in refusal(
        f"table T=400:401:5 p=70kPa:75kPa:5 --fluid {BLEND} --format {format} -o table"
    )


def test_two_liquids_do_not_go_into_a_solvers_table():
    table = "table T=300:340:5 p=1MPa:10MPa:5 --fluid n-decane:0.5+ethanol:0.5 --format openfoam -o two"
    assert "the blend splits at T = 300 K" in run(table, code=2).stderr
    assert not Path("two").exists()
    run(f"{table} --phase liquid")


def test_sat_gives_the_bubble_and_dew_lines():
    import CoolProp.CoolProp as CP

    lines, name = frame(f"sat T=300:550:6 --fluid {BLEND}"), "n-Heptane[0.4]&n-Decane[0.6]"
    for column, key, Q in [("p_bubble", "P", 0), ("p_dew", "P", 1), ("rho_liquid", "D", 0), ("rho_gas", "D", 1)]:
        np.testing.assert_allclose(lines[column], CP.PropsSI(key, "T", lines["T"].to_numpy(), "Q", Q, name), rtol=1e-6)


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("--fluid n-heptane:0.4+n-decane:0.5", "add up to 0.9"),
        ("--fluid n-heptane:-0.4+n-decane:1.4", "n-heptane is -0.4"),
        ("--fluid n-heptane:nan+n-decane:1", "n-heptane is nan"),
        ("--fluid n-heptane+n-decane", "'n-heptane' has no fraction"),
        ("--fluid n-heptane:0,4+n-decane:0,6", "'0,4' is not a fraction"),
        ("--fluid n-heptane:0.4+kerosene:0.6", "'kerosene' is neither"),
        ("--fluid heptane:0.4+C7H16:0.6", "n-heptane is there twice"),
        ("--fluid methane:0.4+n-decane:0.6 --basis volume", "methane is a gas"),
        ("--fluid n-decane --basis mass", "are for a mixture"),
        ("Y=0.5 --fluid n-dodecane --with oxygen", "no pair for n-dodecane + oxygen"),
        ("Y=0.5 --fluid n-dodecane --with water", "polar"),
        ("--fluid n-tetradecane:0.9+methanol:0.1", "below Raoult's law"),
        ("--fluid n-dodecane:1+water:0 --props ln_phi_2", "needs a pair for water"),
        ("Y=0.5", "--with"),
        (SPRAY, "also give Y"),
        (f"Y=0.5 {SPRAY} --props sigma", "is for pure fluids"),
        (f"Y=0.5 {SPRAY} --props h[J/mol]", "by mole"),
        (f"--fluid {BLEND} --props x_gas_3", "has 2 components"),
        ("--props Y_gas", "property of mixtures"),
    ],
)
def test_bad_mixtures_are_refused_by_cause(arguments, cause):
    assert cause in refusal(f"state T=300 p=1MPa {arguments}")


def test_a_given_pair_is_used_or_refused():
    pair = {"fluids": ["O2", "dodecane"], "gammaT": 1.8}
    Path("pair.json").write_text(json.dumps({"format": "helmflash-pairs", "version": 1, "pairs": [pair]}))
    found = frame("state T=400 p=6MPa Y=0.5 --fluid n-dodecane --with oxygen --pairs pair.json")
    assert found["phase"][0] == "two_phase"
    assert "none of the given pairs" in refusal(f"state T=400 p=6MPa Y=0.5 {SPRAY} --pairs pair.json")
    misspelt = {"fluids": ["oxygen", "dodekane"], "gammaT": 1.7}
    others = [pair, misspelt, {"fluids": ["oxygen", "n-decane"], "gammaT": 1.7}]
    with pytest.warns(UserWarning) as warned:
        helmflash.Mixture("n-dodecane", "oxygen", pairs=others)
    assert ["'dodekane' is neither" in str(warning.message) for warning in warned] == [True]
    Path("pair.json").write_text(Path("pair.json").read_text().replace("gammaT", "gamma_T"))
    assert "gamma_T" in refusal(f"state T=400 p=6MPa Y=0.5 {SPRAY} --pairs pair.json")


def test_a_fits_advice_needs_no_option():
    Path("data.csv").write_text('x1,T,p\n0.5,400,"101,000"\n')
    spec = {"format": "helmflash-pair-fit", "version": 1, "fluids": ["n-heptane", "n-decane"], "data": ["data.csv"]}
    Path("spec.json").write_text(json.dumps(spec))
    assert "may be 101000 or 101; write it without the comma" in refusal("fit spec.json -o pair.json")


def test_a_fit_recovers_a_pair_from_coolprops_states():
    import CoolProp.CoolProp as CP

    def at(x):
        return f"Methane[{x}]&n-Heptane[{1 - x}]"

    rows = [(x, T, CP.PropsSI("P", "T", T, "Q", 0, at(x)), "") for x in (0.05, 0.15, 0.3) for T in (300, 360, 420)]
    rows += [(x, T, 4e7, CP.PropsSI("D", "T", T, "P|liquid", 4e7, at(x))) for x in (0.2, 0.5) for T in (300, 400)]
    pd.DataFrame(rows, columns=["x1", "T", "p", "rho"]).to_csv("data.csv", index=False)
    # Under a name that has no pair, so that the fit starts from nothing.
    Path("gas.json").write_text(helmflash.Fluid("methane").to_json().replace('"methane"', '"my gas"'))
    spec = {"format": "helmflash-pair-fit", "version": 1, "fluids": ["gas.json", "n-heptane"], "data": ["data.csv"]}
    Path("spec.json").write_text(json.dumps(spec | {"free": ["betaT", "gammaT", "betaV", "gammaV"]}))
    run("fit spec.json -o pair.json")
    (pair,) = json.loads(Path("pair.json").read_text())["pairs"]
    # Kunz and Wagner's.
    found = [pair[name] for name in ("betaT", "gammaT", "betaV", "gammaV")]
    np.testing.assert_allclose(found, [0.977431529, 1.379850328, 0.962050831, 1.156655935], rtol=1e-4)
    run("state T=300 p=1MPa Y=0.5 --fluid n-heptane --with gas.json --pairs pair.json")
