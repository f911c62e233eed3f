import json
import os
import platform
import pty
import subprocess
from pathlib import Path

import numpy as np
import pytest
from command import HELMFLASH, frame, refusal, run

import helmflash


@pytest.mark.parametrize("backend", ["kokkos", "reference"])
def test_state_gives_the_published_value(backend):
    # Lemmon and Huber (2004), table 5.
    state = json.loads(run("state rho=4.4mol/dm3 T=26.85C --json --fluid n-dodecane --backend", backend).stdout)
    assert state["p"] == pytest.approx(7.161946e6, abs=2)
    assert (state["T"], state["Q"], state["phase"], state["status"]) == (300, None, "liquid", "ok")


def test_table_has_its_inputs_first_and_its_first_axis_slowest():
    table = frame("table p=1MPa:100MPa:3:log T=300:400:2 --props w,rho,dp_drho_T")
    assert list(table) == ["p", "T", "w", "rho", "dp_drho_T", "status"]
    assert table.p.tolist() == [1e6, 1e6, 1e7, 1e7, 1e8, 1e8]
    assert table.rho.tolist() == helmflash.Fluid().eval(T=table["T"], p=table.p, props="rho")["rho"].tolist()


def test_sat_gives_both_phases_and_the_spinodal():
    sat = frame("sat T=270:680:42 --props rho,g,h,h_vap,rho_spinodal_liquid,rho_spinodal_gas")
    assert sat.status.tolist() == ["ok"] * 41 + ["out_of_range"]
    sat = sat[:-1]
    np.testing.assert_allclose(sat.g_liquid, sat.g_gas, atol=1e-6)
    np.testing.assert_allclose(sat.h_gas - sat.h_liquid, sat.h_vap, rtol=1e-11)
    assert (np.diff(sat[["rho_gas", "rho_spinodal_gas", "rho_spinodal_liquid", "rho_liquid"]]) > 0).all()


def test_rows_with_no_answer_are_counted_and_spoil_nothing():
    rows = "T,p\n300,1e6\nnan,1e6\n-1,1e6\n900,1e6\n270,5e7\n300,1e6\n"
    done = run("eval - --props rho", input=rows)
    assert "4 of 6 states: 1 out_of_range, 1 solid, 2 invalid_input" in done.stderr
    lines = done.stdout.splitlines()
    assert lines[1] == lines[6] and lines[4] == "900,1000000,nan,out_of_range"
    assert "2 of 6 states are extrapolated" in run("eval - --extrapolate", input=rows).stderr
    run("eval - --strict -o out.csv", input=rows, code=3)
    assert os.listdir() == []
    run("state T=900 p=1e6", code=3)


def test_phase_and_reference_state_options():
    assert frame("state T=400 p=-5MPa --phase liquid").phase[0] == "liquid"
    assert frame("state p=1atm Q=0 --reference-state nbp").h[0] == pytest.approx(0, abs=1e-6)


def test_uncertainty_columns_say_whose_they_are():
    assert "for its own equation" in run("state T=300 p=1MPa --props unc_rho").stderr


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("state T=300", "INPUTS"),
        ("state T=300 h=1e5", "(T,h) is not an input pair"),
        ("state T=300 p=1furlong", "'p=1furlong': unknown unit 'furlong'"),
        ("state T=300 p=1e5 --props rho,colour", "unknown property 'colour'"),
        ("state T=300 p=1e5 --fluid treacle", "neither a fluid file nor a built-in fluid"),
        ("state T=300 p=1e5 --fluid n-tridecane-huber2011 --props mu", "no viscosity model"),
        ("state T=300 p=1e5 --threads 0", "--threads"),
        ("state T=300 p=1e5 --fast", "--fast"),
        ("table T=300:400 p=1e5:1e6:3", "no count"),
        ("table T=300:400:3 p=0:1e6:3:log", "positive ends"),
        ("table T=300:400:3 p=1e5 -o t.xlsx", "cannot tell the format"),
        ("table T=300:400:1e9 p=1e5:1e6:1e9 -o t.h5", "1e+18 states would take about 80 EB"),
        ("table T=300:400:1e10 p=1e5:1e6:1e10", "1e+20 states"),
        ("sat rho=1:2:3", "T or p"),
        ("eval nowhere.csv", "nowhere.csv: cannot open"),
        ("", "name a command"),
    ],
)
def test_bad_usage_gets_one_line(arguments, cause):
    assert cause in refusal(arguments)
    assert os.listdir() == []


def test_fluids_are_listed_described_and_exported():
    assert [line.split()[0] for line in run("fluids").stdout.splitlines()[1:]] == helmflash.fluids()
    assert "not those of GSSSD 335-2018" in run("fluids n-tridecane").stdout
    run("fluids n-hexadecane --export mine.json")
    table = "table p=1e3:1e8:9:log h=-1e5:5e5:9 --props T,w,mu,lambda --fluid"
    assert run(table, "mine.json").stdout == run(table, "n-hexadecane").stdout
    Path("mine.json").write_text(Path("mine.json").read_text(), encoding="utf-16")
    assert run(table, "mine.json").stdout == run(table, "n-hexadecane").stdout


def test_threads_follow_the_environment_and_change_no_bit():
    assert "threads          1" in run("info", env=os.environ | {"OMP_NUM_THREADS": "1"}).stdout
    assert "threads          3" in run("info --threads 3").stdout
    table = "table T=270:700:100 p=1e3:1e8:100:log --threads"
    assert run(table, 1).stdout == run(table, 2).stdout


def test_progress_shows_on_a_terminal_only():
    leader, follower = pty.openpty()
    command = [HELMFLASH, *["table", "T=300:700:3000", "p=1e5:1e8:1000", "--threads", "1"]]
    subprocess.run(command, stdout=subprocess.DEVNULL, stderr=follower, check=True)
    assert b"states of 3000000" in os.read(leader, 65536)
    assert "states of" not in run("table T=300:700:30 p=1e5:1e8:10").stderr


@pytest.mark.skipif(
    platform.machine() != "x86_64" or "HELMFLASH_COMMAND" in os.environ, reason="needs a plain x86 build"
)
@pytest.mark.release
@pytest.mark.parametrize(
    ("cpu", "instruction_set"), [("qemu64", "baseline"), ("SandyBridge", "baseline"), ("Haswell", "avx2")]
)
def test_one_binary_serves_older_cpus(cpu, instruction_set):
    emulator = ["qemu-x86_64", "-cpu", cpu]
    assert f"instruction set  {instruction_set}" in run("info", prefix=emulator).stdout
    table = "table p=1e3:1e8:12:log h=6e5:1.6e6:12 --props T,rho,w,mu"
    np.testing.assert_allclose(frame(table, prefix=emulator).iloc[:, :-1], frame(table).iloc[:, :-1], rtol=1e-11)
