import os
import re
from pathlib import Path
from xml.etree import ElementTree

import h5py
import matplotlib.image
import numpy as np
import pytest
import solver_readers
from command import frame, refusal, run
from table_report import failures, reported

import helmflash

FUEL = helmflash.Fluid()
GRID_FORMATS = ["openfoam", "rgp", "starccm", "moose"]


def exact(name, **state):
    if name in ("v", "dp_dv_T"):
        rho = exact("rho", **state)
        return 1 / rho if name == "v" else -(rho**2) * exact("dp_drho_T", **state)
    return FUEL.eval(props=name, **state)[name]


def assert_meets_report(fields, done, p_range, T_range, **options):
    """Returns the largest error."""
    random = np.random.default_rng(1)
    p, T = random.uniform(*p_range, 20000), random.uniform(*T_range, 20000)
    report = {name: errors for name, errors in reported(done).items() if name != "psi" and "_from_" not in name}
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
    done = run(f"table T=300:450 p=1MPa:100MPa --tolerance 1e-4 --max-nodes 2e5 --format {layout} -o fuel.table")
    worst = assert_meets_report(getattr(solver_readers, layout)("fuel.table"), done, (1e6, 1e8), (300, 450))
    assert 3e-5 < worst <= 1e-4
    assert str(Path("fuel.table").resolve()) in done.stdout
    # Meeting it for psi too would take more nodes.
    assert ("psi, which the solver" in done.stderr and "raise --max-nodes" in done.stderr) == (layout == "openfoam")


@pytest.mark.parametrize("layout", ["rgp", "moose"])
def test_a_large_tables_quicker_check_finds_the_same_worst(layout):
    # It passes close by the critical point, where the errors are a narrow ridge. A tolerance has every place checked.
    command = f"table T=660:700:510 p=1.75MPa:3MPa:510 --format {layout} -o /dev/null"
    quick, thorough = (reported(run(command + more)) for more in ("", " --tolerance 1"))
    for name, (worst, _) in thorough.items():
        assert quick[name][0] == pytest.approx(worst, rel=0.01), name


def random_states(p_range, T_range):
    random = np.random.default_rng(4)
    return random.uniform(*p_range, 20000), random.uniform(*T_range, 20000)


def temperature_from(field, target, p, low, high):
    for _ in range(50):
        middle = (low + high) / 2
        above = field(p, middle) > target
        low, high = np.where(above, low, middle), np.where(above, middle, high)
    return low


@pytest.mark.parametrize("counts", ["p=1MPa:100MPa:40 T=300:450:40", "p=1MPa:100MPa T=300:450 --tolerance 2e-3"])
def test_openfoam_reports_psi_and_sizes_the_table_for_it(counts):
    done = run(f"table {counts} --format openfoam -o t")
    rho = solver_readers.openfoam("t")["rho"]
    p, T = random_states((1e6, 1e8 - 1), (300, 450))
    error = np.abs((rho(p + 1, T) - rho(p, T)) / exact("drho_dp_T", p=p, T=T) - 1).max()
    worst = reported(done)["psi"][0]
    assert 0.5 * worst < error < 1.03 * worst and "warning" not in done.stderr
    assert 1e-3 < worst <= 2e-3 if "tolerance" in counts else worst > 1e-2


@pytest.mark.parametrize(("layout", "name"), [("openfoam", "h"), ("rgp", "h"), ("rgp", "s")])
def test_the_temperature_that_a_solver_backs_out_is_reported(layout, name):
    done = run(f"table p=1MPa:100MPa:20 T=300:450:20 --format {layout} -o t")
    p, T = random_states((1e6, 1e8), (301, 449))
    found = temperature_from(getattr(solver_readers, layout)("t")[name], exact(name, p=p, T=T), p, 300, 450)
    worst = reported(done)[f"T_from_{name}"][0]
    assert 0.5 * worst < np.abs(found / T - 1).max() < 1.03 * worst


def test_openfoam_says_where_its_iteration_for_T_diverges():
    # It takes cv for the slope of e, which near the critical point is over twice that.
    command = "table T=660:700:81 p=1.8MPa:2.2MPa:41 --format openfoam -o t"
    assert failures(run(command)) == {"T from (p, h)": 0, "psi above zero": 0}
    done = run(f"{command} --energy e --strict")
    assert failures(done)["T from (p, u)"] > 0.01 and "use --energy h" in done.stderr


@pytest.mark.parametrize("phase", ["liquid", "gas"])
def test_both_phases_of_the_cavitation_recipe_serve_every_cell(phase):
    done = run(f"table T=300:450:76 p=100:100MPa:1000 --phase {phase} --energy e --format openfoam -o t")
    fields = solver_readers.openfoam("t")
    p, T = np.meshgrid(np.linspace(100, 1e8, 1000), np.linspace(300, 450, 76), indexing="ij")
    rho, e, cv = (fields[name](p, T) for name in ("rho", "u", "cv"))
    assert (rho > 0).all() and (np.diff(rho, axis=0) > 0).all() and (np.diff(e) > 0).all()
    assert (np.diff(e) / 2 < 2 * cv[:, 1:]).all()
    assert not any(failures(done).values()) and "warning" not in done.stderr


def test_moose_gets_a_start_within_its_table_and_its_own_table_in_v_and_e():
    def block(done):
        return dict(re.findall(r"^    (\w+) = (.*)$", done.stdout, re.M))

    command = "table T=300:380:41 p=5MPa:100MPa:39 --format moose"
    done = run(f"{command} -o", "my fuel.csv")
    assert block(done)["fluid_property_file"] == f'"{Path("my fuel.csv").resolve()}"'
    assert block(done)["construct_pT_from_ve"] == "true"
    assert (float(block(done)["T_initial_guess"]), float(block(done)["p_initial_guess"])) == (340, 52.5e6)
    # Within a hundredth of a kelvin of an edge, Newton's method overshoots it and comes back too slowly.
    assert all(failures(done)[f"T from (p, {name})"] < 1e-3 for name in ("rho", "h", "s"))
    assert reported(done)["p_from_v_e"][0] < 1e-2 and "leave a margin" in done.stderr
    given = block(run(f"{command} --operating-point p=600bar,T=76.85C -o t"))
    assert (float(given["T_initial_guess"]), float(given["p_initial_guess"])) == (350, 6e7)


@pytest.mark.parametrize("layout", [*GRID_FORMATS, "su2"])
def test_a_report_does_not_depend_on_the_threads(layout):
    one, two = (run(f"table T=300:450:90 p=1MPa:100MPa:90 --format {layout} -o t{n} --threads {n}") for n in (1, 2))
    assert one.stderr == two.stderr and Path("t1").read_bytes() == Path("t2").read_bytes()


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


def test_rgp_numbers_are_as_printf_writes_them():
    run("table T=300:400:101 p=1e6:1e8:3:log --reference-state nbp -o t.rgp")
    body = Path("t.rgp").read_text().split("$$SUPER_TABLE")[1]
    fields = [line[at : at + 17] for line in body.splitlines() if line[:1] == " " for at in range(0, len(line), 17)]
    assert all(field == f"{float(field):17.9E}" for field in fields)
    assert {"  1.000000000E+07", "  0.000000000E+00"} < set(fields) and any(" -" in field for field in fields)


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
        ("T=300:400:5 p=1MPa:9MPa:5 --format su2 --operating-point T=350,p=60MPa", "p = 6e+07 is outside the table"),
        ("T=300:400:5 p=1MPa:9MPa:5 --format su2 --operating-point T=350", "give one state"),
        ("T=300:400:5 p=1MPa:9MPa:5 --format moose --operating-point T=350,Q=0.5", "saturated"),
        ("T=300:400:5 p=1MPa:9MPa:5 --format rgp --operating-point T=350,p=2MPa", "is for --format su2 and moose"),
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
