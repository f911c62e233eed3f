import os
import re
from collections import Counter

import numpy as np
import pytest
import solver_readers
from command import run
from table_report import failures, reported

import helmflash

FUEL = helmflash.Fluid()


def offsets(done):
    return tuple(map(float, re.search(r"u \+ (\S+) J/kg, s = entropy \+ (\S+) ", done.stdout).groups()))


def options(done):
    return dict(re.findall(r"^(\w+)= (.*)$", done.stdout, re.M))


def missed(done, version, p, T):
    """The share of states that SU2 does not find from (p, T), within the reported error."""
    table = solver_readers.Su2Table("t.drg")
    rho, e = table.from_p_T(p, T, version, float(options(done)["DATADRIVEN_NEWTON_RELAXATION"]))
    found, report = FUEL.eval(rho=rho, u=e - offsets(done)[0], props="p,T", extrapolate=True), reported(done)
    near = [np.abs(found[name] / given - 1) <= 1.05 * report[name][0] for name, given in (("p", p), ("T", T))]
    return 1 - np.mean(near[0] & near[1])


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
    e_offset, s_offset = offsets(done)
    table = solver_readers.Su2Table("t.drg")
    rho, e = table.columns["Density"][table.triangles], table.columns["Energy"][table.triangles]
    areas = (rho[:, 1] - rho[:, 0]) * (e[:, 2] - e[:, 0]) - (rho[:, 2] - rho[:, 0]) * (e[:, 1] - e[:, 0])
    assert (areas > 0).all()
    edges = Counter(tuple(sorted(pair)) for a, b, c in table.triangles.tolist() for pair in [(a, b), (b, c), (a, c)])
    assert {node for edge, count in edges.items() if count == 1 for node in edge} == set(table.hull)
    assert areas.sum() / 2 == pytest.approx(np.ptp(rho) * np.ptp(e), rel=1e-9), "it fills its box"

    # The table's own nodes are exact, and the padding nodes around them are not.
    nodes = FUEL.eval(rho=table.columns["Density"], u=table.columns["Energy"] - e_offset, props="s", extrapolate=True)
    own = np.abs(table.columns["s"] - s_offset - nodes["s"]) < 1e-6
    assert own.sum() == int(done.stderr.split()[0])
    assert table.columns["Energy"][own].min() > 0 and table.columns["s"][own].min() > 0
    inside = own[table.triangles].all(axis=1)
    triangles, rho, e, areas = table.triangles[inside], rho[inside], e[inside], areas[inside]

    # A triangle with corners on both sides of the saturation curve is a sliver along it.
    wet = FUEL.eval(rho=rho, u=e - e_offset, props="phase", extrapolate=True)["phase"] == "two_phase"
    straddles = wet.any(axis=1) & ~wet.all(axis=1)
    assert areas[straddles].sum() < 1e-4 * areas.sum()

    weights = np.random.default_rng(2).dirichlet([1, 1, 1], len(rho))
    rho, e = (rho * weights).sum(axis=1), (e * weights).sum(axis=1)
    found, report = table.state(rho, e), reported(done)
    truth = FUEL.eval(rho=rho, u=e - e_offset, props="s,T,p,w", extrapolate=True)
    clear = ~np.isin(triangles, triangles[straddles]).any(axis=1)
    for name in "sTpw":
        error = np.abs((found[name] - (s_offset if name == "s" else 0)) / truth[name] - 1)[
            clear if name == "w" else ...
        ]
        assert 0.2 * report[name][0] < error.max() < 1.05 * report[name][0], name
        assert "tolerance" not in axes or error.max() < 1e-4


@pytest.mark.parametrize(
    ("T_range", "p_range", "more"),
    [
        ((300, 450), (1e5, 1e8), ""),
        ((300, 700), (3e6, 1e8), "--operating-point T=350,p=60MPa"),
        ((300, 600), (1e6, 1e7), ""),
        ((680, 700), (5e5, 5e6), ""),
        ((500, 700), (1e6, 1e7), "--operating-point T=690,p=1.5MPa"),
    ],
    ids=["liquid", "wide", "liquid across pc", "supercritical across pc", "with the top of the dome"],
)
def test_su2_finds_its_states_from_p_and_T(T_range, p_range, more):
    done = run("table T={}:{}:60 p={}:{}:150 -o t.drg {}".format(*T_range, *p_range, more))
    random = np.random.default_rng(5)
    p, T = random.uniform(*p_range, 4000), random.uniform(*T_range, 4000)
    for version in ("8.1", "8.3"):
        assert missed(done, version, p, T) <= 1e-3, version
    assert len(failures(done)) == 10 and max(failures(done).values()) <= 1e-3 and "warning" not in done.stderr


def test_su2_starts_at_the_operating_point_and_takes_its_transport_from_there():
    done = run("table T=300:450:60 p=3MPa:100MPa:100 --operating-point T=350,p=60MPa -o t.drg")
    exact = FUEL.eval(T=350, p=6e7, props="rho,u,mu,lambda")
    for version in ("8.1", "8.3"):
        rho, e = solver_readers.Su2Table("t.drg").from_p_T(np.array([6e7]), np.array([350.0]), version, 1, steps=1)
        assert (rho[0], e[0] - offsets(done)[0]) == pytest.approx((exact["rho"], exact["u"]), rel=1e-5)
    lines = options(done)
    assert (lines["VISCOSITY_MODEL"], lines["CONDUCTIVITY_MODEL"]) == ("CONSTANT_VISCOSITY", "CONSTANT_CONDUCTIVITY")
    assert float(lines["MU_CONSTANT"]) == pytest.approx(exact["mu"], rel=1e-5)
    assert float(lines["THERMAL_CONDUCTIVITY_CONSTANT"]) == pytest.approx(exact["lambda"], rel=1e-5)
    assert not any(name.startswith("DATADRIVEN_INITIAL") for name in lines), "8.1 lacks them, and 8.3.0 swaps them"


def test_a_table_on_which_su2_would_fail_is_not_written_in_silence():
    command = "table T=300:700:40 p=0.01MPa:100MPa:200:log -o t.drg"
    run(f"{command} --strict", code=3)
    assert os.listdir() == []
    done = run(command)
    assert re.search("warning: SU2 would fail on .* keep it to one phase", done.stderr) and "% WARNING" in done.stdout
    random = np.random.default_rng(6)
    share = missed(done, "8.3", 10 ** random.uniform(4, 8, 2000), random.uniform(300, 700, 2000))
    assert share == pytest.approx(failures(done)["(p, T) in SU2 8.3"], rel=0.3) and share > 0.01


@pytest.mark.parametrize(
    "axes", ["T=300:301:2 p=1MPa:2MPa:2", "rho=50:300:9 u=1.3e6:1.4e6:9", "rho=1:900:30 u=6e5:2e6:30"]
)
def test_tiny_wet_and_partly_empty_tables_still_fill_their_box(axes):
    run(f"table {axes} -o t.drg")
    table = solver_readers.Su2Table("t.drg")
    assert table.mesh.get_trifinder()(*(table.columns[name].mean() for name in ("Density", "Energy"))) >= 0


def test_su2_is_told_what_the_lines_cannot_give():
    done = run("table T=300:400:9 p=1MPa:9MPa:40 --fluid n-tridecane-huber2011 -o", "my fuel.drg")
    assert "Set VISCOSITY_MODEL yourself" in done.stdout and "cannot read this path" in done.stdout
