import os
import re
from collections import Counter
from pathlib import Path
from xml.etree import ElementTree

import h5py
import matplotlib.image
import numpy as np
import pytest
import solver_readers
from command import frame, refusal, run

import helmflash

FUEL = helmflash.Fluid()
GRID_FORMATS = ["openfoam", "rgp", "starccm", "moose"]


def reported(done):
    """{field: (worst, rms)}"""
    return {
        name: (float(worst), float(rms))
        for name, worst, rms in re.findall(r"^  (\w+) +(\d\S+) +(\d\S+)  \w+ = ", done.stderr, re.M)
    }


def exact(name, **state):
    if name in ("v", "dp_dv_T"):
        rho = exact("rho", **state)
        return 1 / rho if name == "v" else -(rho**2) * exact("dp_drho_T", **state)
    return FUEL.eval(props=name, **state)[name]


def assert_meets_report(fields, done, p_range, T_range, **options):
    """Returns the largest error."""
    random = np.random.default_rng(1)
    p, T = random.uniform(*p_range, 20000), random.uniform(*T_range, 20000)
    report = reported(done)
    assert set(report) == set(fields)
    for name, interpolate in fields.items():
        truth = exact(name, T=T, p=p, **options)
        floor = np.ptp(truth) / 10 if name in ("h", "u", "s") or truth.min() * truth.max() < 0 else 0
        error = np.abs(interpolate(p, T) - truth) / np.maximum(np.abs(truth), floor)
        worst, rms = report[name]
        assert 0.3 * worst < error.max() < 1.03 * worst, name
        assert np.sqrt(np.mean(error**2)) == pytest.approx(rms, rel=0.4), name
    return max(worst for worst, _ in report.values())


@pytest.mark.parametrize("layout", GRID_FORMATS)
def test_a_tolerance_is_met_by_the_solvers_own_interpolation(layout):
    done = run(f"table T=300:450 p=1MPa:100MPa --tolerance 1e-4 --format {layout} -o fuel.table")
    worst = assert_meets_report(getattr(solver_readers, layout)("fuel.table"), done, (1e6, 1e8), (300, 450))
    assert 3e-5 < worst <= 1e-4
    assert str(Path("fuel.table").resolve()) in done.stdout


@pytest.mark.parametrize("layout", GRID_FORMATS)
@pytest.mark.parametrize(
    ("phase", "p_range", "T_range"), [("liquid", (1e5, 5e6), (450, 560)), ("gas", (2e4, 2e5), (520, 640))]
)
def test_metastable_tables_meet_their_report(layout, phase, p_range, T_range):
    axes = "p={}:{}:30 T={}:{}:40".format(*p_range, *T_range)
    assert "--phase liquid or --phase gas" in refusal(f"table {axes} --format {layout} -o t")
    done = run(f"table {axes} --phase {phase} --format {layout} -o t")
    assert re.search(r"30 x 40 nodes in p and T, \d+ metastable\n", done.stderr)
    assert_meets_report(getattr(solver_readers, layout)("t"), done, p_range, T_range, phase=phase)


@pytest.mark.parametrize("phase", ["liquid", "gas"])
def test_filled_nodes_continue_the_phase_smoothly(phase):
    done = run(f"table T=300:700:4001 p=0.1MPa:3MPa:30 --phase {phase} --format openfoam -o t")
    assert re.search(r"\d+ metastable, \d+ filled in", done.stderr)
    fields = solver_readers.openfoam("t")
    p, T = np.meshgrid(np.linspace(1e5, 3e6, 30), np.linspace(300, 700, 4001), indexing="ij")
    rho, h, cp = (fields[name](p, T) for name in ("rho", "h", "cp"))
    assert (np.diff(h) > 0).all() and (np.diff(rho) < 0).all() and (np.diff(rho, axis=0) > 0).all()
    # Away from the critical pressure, cp is the slope of h, which a solver's Newton iteration needs.
    calm = np.abs(p[:, 0] - 1.7e6) > 6e5
    np.testing.assert_allclose((np.diff(h) / 0.1)[calm], (cp[:, 1:] + cp[:, :-1])[calm] / 2, rtol=0.02)
    stable = FUEL.eval(T=T, p=p, props="rho,phase")
    own = stable["phase"] == phase
    np.testing.assert_allclose(rho[own], stable["rho"][own], rtol=1e-9)


def test_openfoam_takes_internal_energy():
    done = run("table T=300:400:20 p=1MPa:9MPa:9 --format openfoam --energy e -o t")
    assert "eTabulated" in done.stdout and "sensibleInternalEnergy" in done.stdout
    assert_meets_report(solver_readers.openfoam("t"), done, (1e6, 9e6), (300, 400))


def test_rgp_saturation_data():
    run("table T=600:700:11 p=1e4:5e5:9:log -o t.rgp")
    parameters, tables, (p, T, *arrays) = solver_readers.parse_rgp("t.rgp")
    assert float(parameters["T_CRITICAL"]) == 675.2 and not np.any(arrays[:2])
    names = ["h", "cp", "rho", "drho_dp_T", "s", "cv", "w", "mu", "lambda"]
    np.testing.assert_allclose(p, exact("p", T=T, Q=0), rtol=1e-8)
    np.testing.assert_allclose(arrays[2:], [exact(name, T=T, Q=Q) for Q in (0, 1) for name in names], rtol=1e-6)
    _, pressures, _, clip_T, clip_h = tables[0]
    np.testing.assert_allclose([clip_T, clip_h], [exact(name, p=pressures, Q=1) for name in ("T", "h")], rtol=1e-8)


@pytest.mark.parametrize("axes", ["T=300:450:11", "T=680:700:5", "T=300:700:41 --phase liquid"])
def test_rgp_clip_curve_follows_the_critical_isotherm_above_pc(axes):
    run(f"table p=1MPa:9MPa:33 {axes} -o t.rgp")
    parameters, tables, _ = solver_readers.parse_rgp("t.rgp")
    _, p, _, clip_T, clip_h = tables[0]
    above = p > float(parameters["P_CRITICAL"])
    assert 0 < above.sum() < len(p) and (np.diff(clip_T) >= 0).all()
    np.testing.assert_allclose(clip_T[above], 675.2, rtol=1e-9)
    np.testing.assert_allclose(clip_h[above], exact("h", T=675.2, p=p[above]), rtol=1e-8)


@pytest.mark.parametrize(
    "axes",
    [
        "T=550:700:60 p=0.2MPa:5MPa:150",
        "rho=5:500:120:log u=1.3e6:1.7e6:50",
        "T=680:700 p=0.1MPa:1MPa --tolerance 1e-4",
    ],
)
def test_su2_mesh_meets_its_report(axes):
    done = run(f"table {axes} -o t.drg")
    assert "DATADRIVEN_FLUID" in done.stdout
    e_offset, s_offset = map(float, re.search(r"u \+ (\S+) J/kg, s = entropy \+ (\S+) ", done.stdout).groups())
    table = solver_readers.Su2Table("t.drg")
    rho, e = table.columns["Density"][table.triangles], table.columns["Energy"][table.triangles]
    assert e.min() > 0 and table.columns["s"].min() > 0
    areas = (rho[:, 1] - rho[:, 0]) * (e[:, 2] - e[:, 0]) - (rho[:, 2] - rho[:, 0]) * (e[:, 1] - e[:, 0])
    assert (areas > 0).all()
    edges = Counter(tuple(sorted(pair)) for a, b, c in table.triangles.tolist() for pair in [(a, b), (b, c), (a, c)])
    assert {node for edge, count in edges.items() if count == 1 for node in edge} == set(table.hull)

    # A triangle with corners on both sides of the saturation curve is a sliver along it.
    wet = FUEL.eval(rho=rho, u=e - e_offset, props="phase", extrapolate=True)["phase"] == "two_phase"
    straddles = wet.any(axis=1) & ~wet.all(axis=1)
    assert areas[straddles].sum() < 1e-4 * areas.sum()

    weights = np.random.default_rng(2).dirichlet([1, 1, 1], len(rho))
    rho, e = (rho * weights).sum(axis=1), (e * weights).sum(axis=1)
    found, report = table.state(rho, e), reported(done)
    truth = FUEL.eval(rho=rho, u=e - e_offset, props="s,T,p,w", extrapolate=True)
    clear = ~np.isin(table.triangles, table.triangles[straddles]).any(axis=1)
    for name, values in (found | {"s": found["s"] - s_offset}).items():
        error = np.abs(values / truth[name] - 1)[clear if name == "w" else ...]
        assert 0.2 * report[name][0] < error.max() < 1.05 * report[name][0], name
        assert "tolerance" not in axes or error.max() < 1e-4


def test_vtk_opens_in_vtk():
    from vtkmodules.util.numpy_support import vtk_to_numpy
    from vtkmodules.vtkIOXML import vtkXMLRectilinearGridReader

    done = run("table p=2MPa:50MPa:40:log T=300:600:30 --props rho,w -o t.vtr")
    reader = vtkXMLRectilinearGridReader()
    reader.SetFileName("t.vtr")
    reader.Update()
    grid = reader.GetOutput()
    T, p = vtk_to_numpy(grid.GetXCoordinates()), vtk_to_numpy(grid.GetYCoordinates())
    assert not vtk_to_numpy(grid.GetPointData().GetArray("status")).any()
    fields = {
        name: solver_readers.bilinear(p, T, vtk_to_numpy(grid.GetPointData().GetArray(name))) for name in ("rho", "w")
    }
    random = np.random.default_rng(3)
    at_p, at_T = random.uniform(2e6, 5e7, 5000), random.uniform(300, 600, 5000)
    for name, interpolate in fields.items():
        assert (
            0 < np.abs(interpolate(at_p, at_T) / exact(name, p=at_p, T=at_T) - 1).max() < 1.03 * reported(done)[name][0]
        )


def test_a_plain_table_takes_a_tolerance_and_reports_its_error():
    done = run("table p=1MPa:100MPa T=300:450 --tolerance 1e-5 --props rho,h -o t.h5")
    with h5py.File("t.h5") as file:
        fields = {
            name: solver_readers.bilinear(file["axes/p"][:], file["axes/T"][:], file[name][:]) for name in ("rho", "h")
        }
    assert assert_meets_report(fields, done, (1e6, 1e8), (300, 450)) <= 1e-5
    large = run("table T=300:700:300 p=1e5:1e8:300:log --props rho -o t.h5")
    assert "from a sample" in large.stderr and "straddle the saturation curve" in large.stderr
    assert len(frame("table p=1MPa:100MPa T=300:450:7 --tolerance 1e-2 --props rho")) % 7 == 0


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (
            "T=300:700 p=1.7MPa:9MPa --tolerance 1e-6 --max-nodes 1e4 --format openfoam",
            "cannot be met within --max-nodes",
        ),
        ("T=300:400:3 p=1MPa:9MPa --tolerance 1e-6 --format moose", "cannot be met with the counts given"),
        ("T=300:400:5 p=1MPa:9MPa:5:log --format openfoam", "evenly spaced"),
        ("T=270:400:5 p=1MPa:90MPa:5 --format starccm", "is solid"),
        ("T=300:400:5 p=1MPa:900MPa:5 --format su2", "--extrapolate"),
        ("T=400:300:5 p=1MPa:9MPa:5 --format rgp", "must rise"),
        ("h=6e5:7e5:5 p=1MPa:9MPa:5 --format rgp", "axes in T and p"),
        ("T=300:400:1e6 p=1MPa:9MPa:1e6 --format moose", "1e+12 states would take about"),
        ("T=300:400:5 p=1MPa:9MPa:5 --format openfoam --fluid n-tridecane-huber2011", "no viscosity model"),
    ],
)
def test_refusals_name_the_way_out(arguments, cause):
    assert cause in refusal(f"table {arguments} -o t")
    assert os.listdir() == []


@pytest.mark.parametrize(
    "kind",
    ["ph", "ts", "map T=300:700 p=1kPa:100MPa:log --props cp", "error T=300:450:20 p=1MPa:50MPa:20 --format moose"],
)
def test_plots_are_pictures_with_content(kind):
    assert run(f"plot {kind} -o t.png").stderr == ""
    pixels = matplotlib.image.imread("t.png")[..., :3]
    assert pixels.shape == (600, 900, 3) and (np.ptp(pixels, axis=2) > 0.1).mean() > 0.005
    run(f"plot {kind} -o t.svg")
    assert any("n-tridecane" in (node.text or "") for node in ElementTree.parse("t.svg").iter())


def test_plot_says_when_gnuplot_is_missing():
    assert "install gnuplot" in refusal("plot ph -o t.svg", code=1, env=os.environ | {"PATH": "/nowhere"})
    assert os.listdir() == []
