"""Writes the sheets of an .xlsx workbook as CSV files 0.csv, 1.csv and so on, and prints their names.

Arguments: the workbook, the folder, the decimal mark, and the one sheet that is wanted or "".
"""

import csv
import json
import re
import sys
import warnings
from typing import Any

try:
    import openpyxl
except ImportError:
    sys.exit(4)

MOST_SHEETS = 256


def _text_of(cell: Any, mark: str) -> str:
    value = cell.value
    if value is None or isinstance(value, bool) or not isinstance(value, int | float):
        return "" if value is None else str(value).replace("\0", "")
    # A cell that shows 30% holds 0.3. A quoted or escaped sign is only a label.
    is_percent = "%" in re.sub(r'"[^"]*"|\\.', "", cell.number_format or "")
    text = f"{100 * value:.15g}" if is_percent else repr(value)
    # Where another cell holds the text 1,5 the number 1.125 must not pass for a thousand.
    text += "0" if re.fullmatch(r"-?\d{1,3}\.\d{3}", text) else ""
    return text + "%" if is_percent else text.replace(".", mark)


def _write(sheet: Any, formulas: Any, target: str, mark: str) -> bool:
    """Whether the sheet holds anything."""
    # Some programs state a wrong size, and the rows beyond it would be lost.
    sheet.reset_dimensions()
    formulas.reset_dimensions()
    has_cells = False
    with open(target, "w", encoding="utf-8", errors="replace", newline="") as file:
        writer = csv.writer(file, delimiter="\t", lineterminator="\n")
        width = 0
        for row, as_typed in zip(sheet.iter_rows(), formulas.iter_rows(), strict=True):
            # A formula that no spreadsheet has calculated yet has no value.
            cells = [
                _text_of(cell, mark) or "#N/A" * (typed.data_type == "f" and cell.data_type == "n")
                for cell, typed in zip(row, as_typed, strict=True)
            ]
            while cells and not cells[-1]:
                cells.pop()
            width = max(width, len(cells))
            writer.writerow(cells + [""] * (width - len(cells)) if width > 1 or cells else [])
            has_cells = has_cells or any(cells)
    return has_cells


def _convert(path: str, folder: str, mark: str, wanted: str) -> list[str]:
    # By name, openpyxl would go by the file's ending.
    with open(path, "rb") as file, open(path, "rb") as again:
        as_typed = openpyxl.load_workbook(again, read_only=True, keep_links=False)
        sheets = openpyxl.load_workbook(file, read_only=True, data_only=True, keep_links=False).worksheets
        titles = [sheet.title for sheet in sheets]
        if wanted:
            by_number = [sheet for number, sheet in enumerate(sheets, 1) if str(number) == wanted]
            sheets = [sheet for sheet in sheets if sheet.title.lower() == wanted.lower()] or by_number
            if not sheets:
                raise LookupError(f"no sheet {wanted!r} among {', '.join(map(repr, titles))}")
        if len(sheets) > MOST_SHEETS:
            raise LookupError(f"more than the limit of {MOST_SHEETS} sheets to search; name one with --sheet")
        written: list[str] = []
        for sheet in sheets:
            if _write(sheet, as_typed[sheet.title], f"{folder}/{len(written)}.csv", mark):
                written.append(sheet.title)
        return written


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    try:
        print(json.dumps(_convert(*sys.argv[1:])))
    except Exception as error:
        if isinstance(error, OSError) and error.errno:
            print(f"{sys.argv[1]}: cannot copy its sheets: {error.strerror}; TMPDIR names the folder", end="")
            sys.exit(1)
        cause = error if type(error) is LookupError else f"cannot be read as an .xlsx workbook: {error}"
        print(f"{sys.argv[1]}: {cause}", end="")
        sys.exit(2)
