"""Workbooks, written by openpyxl."""

import datetime
import os
import zipfile
from pathlib import Path

import openpyxl
import pytest
from command import refusal, run
from states import assert_right, evaluated, saved

STATES = [["Temperature [°C]", "Pressure [MPa]"], [76.85, 5], [86.85, 4]]


def workbook(formats=(), **sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
        for cell, number_format in formats:
            sheet[cell].number_format = number_format
    book.save("in.xlsx")
    return "in.xlsx"


def test_titles_units_text_and_dates():
    rows = [
        ["Rig 2, day 3 of 2026"],
        [],
        [None, "When", "Note", "T\n[°C]", "p [bar]"],
        [None, datetime.datetime(2026, 3, 1, 9, 30), 'a "b"\tc\nd', 76.85, "50"],
        [None, None, None, 86.85, 40],
    ]
    table = evaluated(workbook(Runs=rows))
    assert_right(table)
    assert table["When"][0] == "2026-03-01 09:30:00" and table["Note"][0] == 'a "b"\tc\nd'


def test_the_one_sheet_with_inputs_is_taken_and_two_need_a_choice():
    workbook(Notes=[["Read me"]], Empty=[], Runs=STATES)
    assert_right(evaluated("in.xlsx"))
    assert "sheet 'Runs': the only one of 2 sheets" in run("eval in.xlsx").stderr
    workbook(Old=[["T", "p"], [300, 1e5]], New=STATES)
    assert "--sheet 'Old' or --sheet 'New'" in refusal("eval in.xlsx")
    for sheet in ("new", "2"):
        assert_right(evaluated("in.xlsx", "--sheet", sheet))
    assert "no sheet 'Other' among 'Old', 'New'" in refusal("eval in.xlsx --sheet Other")
    assert "--sheet is for" in refusal("eval --sheet 1", saved("T,p\n300,1e5"))


@pytest.mark.parametrize("heading", ["Q", "Q [%]"])
def test_a_percentage_is_what_the_sheet_shows(heading):
    assert evaluated(workbook([("B2", "0.0%")], Runs=[["T", heading], [400, 0.3]]))["Q"][0] == 0.3


def test_a_number_is_never_regrouped_by_text_beside_it():
    workbook(Runs=[["T", "p [MPa]"], [350.125, "5,5"]])
    assert "--decimal" in refusal("eval in.xlsx")
    assert evaluated("in.xlsx", "--decimal", "comma")[["T", "p"]].values.tolist() == [[350.125, 5.5e6]]


def test_a_formula_with_no_value_and_an_error_have_no_answer():
    table = evaluated(workbook(Runs=[*STATES, ["=A2+1", 5], ["#REF!", 5], ["=A2", "=B2"], [80, 5]]))
    assert table["status"].tolist() == ["ok", "ok", *["invalid_input"] * 3, "ok"]


def test_rows_beyond_a_wrong_size_are_read():
    with zipfile.ZipFile(workbook(Runs=STATES)) as source, zipfile.ZipFile("wrong.xlsx", "w") as target:
        assert b'ref="A1:B3"' in source.read("xl/worksheets/sheet1.xml")
        for name in source.namelist():
            target.writestr(name, source.read(name).replace(b'ref="A1:B3"', b'ref="A1:B2"'))
    assert_right(evaluated("wrong.xlsx"))


def test_refusals_name_the_cause_and_leave_nothing():
    os.mkdir("scratch")
    within = {"env": os.environ | {"TMPDIR": "scratch"}}
    saved(Path(workbook(Runs=STATES)).read_bytes()[:-200], "cut.xlsx")
    assert "cannot be read as an .xlsx workbook" in refusal("eval cut.xlsx", **within)
    assert "is empty" in refusal("eval", workbook(Runs=[]), **within)
    assert os.listdir("scratch") == []
    assert "pip install openpyxl" in refusal("eval in.xlsx", code=1, env=os.environ | {"HELMFLASH_PYTHON": "absent"})
