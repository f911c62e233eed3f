"""Files as people save them give the clean file's result, or a message that names the cause."""

from pathlib import Path

import pytest
from command import frame, refusal, run

CLEAN = "T,p\n300.5,1500000\n450,200000\n"
RUSSIAN = "Т, К;Давление, МПа\r\n300,5;1,5\r\n450;0,2\r\n"


def evaluate(content, *options, runner=run):
    Path("in.csv").write_bytes(content if isinstance(content, bytes) else content.encode())
    return runner("eval in.csv --props rho", *options)


@pytest.mark.parametrize(
    "content",
    [
        CLEAN.encode("utf-8-sig"),
        CLEAN.encode("utf-16"),
        CLEAN.encode("utf-16-be"),
        CLEAN.replace("\n", "\r"),
        CLEAN.replace(",", "\t").rstrip(),
        RUSSIAN,
        RUSSIAN.encode("cp1251"),
        RUSSIAN.encode("utf-16"),
        "T (°C);P_bar\n27,35;15\n176,85;2\n".encode("cp1252"),
        '"Temperature [K]","p, MPa"\n"300.5","1.5"\n\n450,0.2\n,\n',
        "T, K, p, MPa\n300.5, 1.5\n450, 0.2\n",
        "sep=;\nTEMPERATURE;PRESSURE\n300,5;1.500.000\n450;200.000\n",
        'T,p\n300.5,"1,500,000"\n450,"200,000"\n',
        "Run 7: temperature and pressure at the nozzle\n\n# checked\nt,P,\nK,kPa,\n300.5,1500,\n# note\n450,200,\n",
        "# T p\n3.005000000000000000e+02 1.5e+06\n4.5e+02 2e+05\n",
        "   T [K]      p [MPa]\n  -------   -------\n  0.3005D+03   0.15D+01\n  0.45D+03   0.2D+00\n",
        'TITLE = "cut"\nVARIABLES = "T" "p"\nZONE I=2, J=1\n300.5 1.5e6\n450 2e5\n',
        "[Name]\nPlane 1\n\n[Data]\nTemperature [ K ], Absolute Pressure [ Pa ]\n"
        "3.005e+002, 1.5e+006\n4.5e+002, 2e+005\n",
        "T,p\n300.5 K,1.5MPa\n450K,2 bar\n",
    ],
)
def test_gives_the_clean_result(content):
    assert evaluate(content).stdout == evaluate(CLEAN).stdout


@pytest.mark.parametrize(
    ("content", "options"),
    [
        ("300.5,1500000\n450,200000\n", "--inputs T,p"),
        ("27.35 15\n176.85 2\n", "--inputs T[C],p[bar]"),
        ("wall,inlet [bar]\n300.5,15\n450,2\n", "--inputs T=wall,p=inlet_[bar]"),
        ("T;p [MPa]\n300,500;1,500\n450;0,200\n", "--decimal comma"),
    ],
)
def test_options_say_what_the_file_does_not(content, options):
    options = [word.replace("_", " ") for word in options.split()]
    assert evaluate(content, *options).stdout == evaluate(CLEAN).stdout


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("T;p\n300;1,250\n", "line 2: column 'p': '1,250' may be 1250 or 1.25"),
        ("Temp,T,p\n0,300,1e5\n", "ambiguous columns: 'Temp', 'T', 'p'"),
        ("T,p [barg]\n300,1\n", "gauge pressure"),
        ("T,Gauge Pressure (Pa)\n300,1\n", "gauge pressure"),
        ("cellnumber, pressure, temperature\n1, 5, 300\n", "absolute-pressure"),
        ("T,p [stone]\n300,1\n", "unknown unit 'stone'"),
        ("T,p\nK,stone\n300,1\n", "line 2: column 'p': unknown unit 'stone'"),
        ("T [K],p\nC,Pa\n300,1\n", "also said to be in 'C'"),
        ("T,p_stone\n300,1\n", "needs two columns"),
        ("T,p\n300,1e5\n300,5,1e5\n", "line 3: expected 2 cells but found 3"),
        ("T,p\n300,1e5\n300\n", "line 3: expected 2 cells but found 1"),
        ("T,p\n300,1e5\nhot,1e5\n", "line 3: column 'T': 'hot' is not a number"),
        ('T,p,note\n300,1e5,"open\n', "line 2: a quote opens"),
        ("300,1e5\n", "--inputs"),
        ("", "is empty"),
        ("------", "is empty"),
        ("# a title\n=====\n\n", "is empty"),
        (b"PK\x03\x04", "workbook"),
        pytest.param("T,p\n" + "1" * 2_000_000, "line 2: longer than the limit", id="long line"),
        pytest.param("T,p" + ",x" * 5000 + "\n", "limit of 4096 columns", id="many columns"),
    ],
)
def test_is_refused_with_the_cause(content, cause):
    assert cause in evaluate(content, runner=refusal)


def test_other_columns_pass_through_in_order_and_stay_text():
    text = 'id,t,T,"x, m",p,note,rho\n007,1,300,-1.5,1e5,=1+1,9\n8,2,,2,1e5,"a ""b""",\n'
    lines = evaluate(text, "--inputs", "T,p").stdout.splitlines()
    assert lines[0] == 'id,t,"x, m",note,rho_input,T,p,rho,status'
    assert lines[1].startswith('007,1,-1.5,"\'=1+1",9,300,100000,75')
    assert lines[2] == '8,2,2,"a ""b""",,nan,100000,nan,invalid_input'


def test_a_header_alone_gives_a_header():
    assert list(evaluate("T,p\n", runner=frame)) == ["T", "p", "rho", "status"]


def test_hints_at_the_likely_unit():
    assert "is T in C?" in evaluate("T,p\n20,1e5\n80,1e6\n150,1e6\n").stderr


def test_a_guessed_code_page_and_skipped_rows_are_reported():
    Path("in.csv").write_bytes("zone,T,p\nà côté,300,1e5\n,,\né,400,1e5\n,,\n".encode("cp1252"))
    done = run("eval in.csv --props rho")
    assert [line.split(",")[0] for line in done.stdout.splitlines()] == ["zone", "à côté", "é"]
    assert "read as Windows-1252" in done.stderr and "skipped 1 row" in done.stderr
