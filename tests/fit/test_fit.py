import json
import os
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from command import ROOT, frame, refusal, run

import helmflash

UNDECANE = helmflash.Fluid("n-undecane")
NOISE = {"rho": 5e-4, "p": 2e-3, "cv": 5e-3, "cp": 3e-3, "w": 1e-3, "h": 2e-3, "B": 1e-2}
NOISE |= {"p_sat": 1e-3, "rho_liquid": 5e-4, "rho_gas": 3e-3, "c_sat": 3e-3}


def random_states(random, count):
    T, p = random.uniform(260, 700, count), np.exp(random.uniform(np.log(2e4), np.log(1e8), count))
    rho = UNDECANE.eval(T=T, p=p)["rho"]
    away_from_critical = (rho < 130) | (rho > 360)
    return T[away_from_critical], p[away_from_critical]


def synthetic_data(random):
    def rows(name, value, **state):
        noisy = value * (1 + NOISE[name] * random.standard_normal(len(value)))
        return pd.DataFrame({"property": name, **state, "value": noisy, "weight": (1e-3 / NOISE[name]) ** 2})

    parts = []
    for name in ("rho", "cv", "cp", "w", "h"):
        T, p = random_states(random, 300 if name == "rho" else 120)
        state = UNDECANE.eval(T=T, p=p)
        phase = np.where(state["rho"] > 237, "liquid", "gas")
        parts.append(rows(name, state[name] + (1e6 if name == "h" else 0), T=T, p=p, phase=phase))
    T, rho = random.uniform(642, 700, 40), random.uniform(100, 380, 40)
    parts.append(rows("p", UNDECANE.eval(T=T, rho=rho)["p"], T=T, rho=rho))
    T = np.linspace(250, 630, 39)
    liquid, gas = (UNDECANE.eval(T=T, Q=Q, props="p,rho,B") for Q in (0, 1))
    c_sat = T * (UNDECANE.eval(T=T + 1e-3, Q=0)["s"] - UNDECANE.eval(T=T - 1e-3, Q=0)["s"]) / 2e-3
    saturated = {"p_sat": gas["p"], "rho_liquid": liquid["rho"], "rho_gas": gas["rho"], "c_sat": c_sat, "B": gas["B"]}
    return pd.concat(parts + [rows(name, values, T=T) for name, values in saturated.items()])


def write_spec(steps, seed=1):
    synthetic_data(np.random.default_rng(5)).to_csv("data.csv", index=False)
    start = json.loads(UNDECANE.to_json())
    # A poor start: no coefficient, and exponents that merely count up.
    start["residual"]["power"] |= {"n": [0] * 14, "t": [0, 1, 2, 1, 2, 3, 1, 4, 1, 4, 1, 9, 2, 5]}
    Path("start.json").write_text(json.dumps(start))
    spec = {"format": "helmflash-fit", "version": 1, "start": "start.json", "data": ["data.csv"]}
    spec["search"] = {"seed": seed, "residual": {"steps": steps}}
    spec["h_reference"] = {"T": 300, "h": UNDECANE.eval(T=300, Q=0)["h"] + 1e6}
    Path("spec.json").write_text(json.dumps(spec))


def surface_errors(path):
    """The rms distance from the true surface at fresh states, in units of the noise."""
    fitted = helmflash.Fluid(path)
    T, p = random_states(np.random.default_rng(6), 3000)
    truth, found = UNDECANE.eval(T=T, p=p), fitted.eval(T=T, p=p)
    same = truth["phase"] == found["phase"]
    assert same.mean() > 0.998
    errors = {name: (found[name] / truth[name] - 1)[same] for name in ("rho", "cv", "cp", "w")}
    T = np.linspace(250, 630, 100)
    errors["p_sat"] = fitted.eval(T=T, Q=0)["p"] / UNDECANE.eval(T=T, Q=0)["p"] - 1
    return {name: np.sqrt(np.mean(error**2)) / NOISE[name] for name, error in errors.items()}


def test_recovers_a_known_equation_from_noisy_data_and_a_poor_start():
    write_spec(steps=1500)
    table = frame("fit spec.json -o fitted.json").set_index("property")
    assert max(surface_errors("fitted.json").values()) < 1
    for name, noise in NOISE.items():
        assert 0.6 < table.rms_percent[name] / (100 * noise) < 1.5, name
    assert helmflash.Fluid("fitted.json").constants["T_critical"] == pytest.approx(638.8, abs=1e-6)
    assert len(pd.read_csv("fitted.deviations.csv")) == len(NOISE)


def test_the_seed_decides_the_search():
    texts = []
    for seed in (1, 1, 2):
        write_spec(steps=30, seed=seed)
        run("fit spec.json -o fitted.json")
        texts.append(Path("fitted.json").read_text())
    assert texts[0] == texts[1] != texts[2]


def test_the_shipped_fluid_is_what_its_data_give():
    run("fit -o again.json", ROOT / "fluids/n-tridecane/fit.json")
    T, p = np.meshgrid(np.linspace(290, 650, 20), np.geomspace(1e3, 1e8, 20))
    again, shipped = (
        helmflash.Fluid(name).eval(T=T, p=p, props="rho,cp,w,mu,lambda") for name in ("again.json", "n-tridecane")
    )
    for name in ("rho", "cp", "w", "mu", "lambda"):
        np.testing.assert_allclose(again[name], shipped[name], rtol=1e-5)


@pytest.mark.parametrize(
    ("rows", "cause"),
    [
        ("property,T,value\ndensity,300,700\n", "line 2: unknown property 'density'"),
        ("property,T,value\nrho,300,700\n", "line 2: rho needs a positive p"),
        ("property,T,p [MPa],value\nrho,300,1,700\n", "unknown or repeated column 'p [mpa]'"),
        ("property;T;p;value\nrho;300;1e5;x\n", "line 2: column 'value': 'x' is not a number"),
        ("property,T,p,value\nrho,300,1e5,700\n", "too few for 14 terms"),
    ],
)
def test_bad_data_are_refused(rows, cause):
    Path("data.csv").write_text(rows)
    Path("spec.json").write_text(
        '{"format": "helmflash-fit", "version": 1, "start": "n-undecane", "data": ["data.csv"]}'
    )
    assert cause in refusal("fit spec.json -o out.json")
    assert sorted(os.listdir()) == ["data.csv", "spec.json"]
