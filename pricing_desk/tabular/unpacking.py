"""The process that unpacks a workbook: `python -m pricing_desk.tabular.unpacking FOLDER MEMORY`.

It reads FOLDER/workbook, writes each sheet's rows to FOLDER/0, FOLDER/1 and so on, and prints the list of sheets.
"""

import contextlib
import datetime as dt
import marshal
import re
import sys
from collections.abc import Iterator
from itertools import islice
from pathlib import Path
from typing import Any

from python_calamine import CalamineSheet, CalamineWorkbook, PasswordError, SheetTypeEnum, SheetVisibleEnum

from pricing_desk.tabular.files import MOST_COLUMNS, MOST_LINES, TOO_LONG, TOO_WIDE
from pricing_desk.tabular.marks import PERCENT, Marks, marks_in

BATCH = 1000


def unpack(folder: Path) -> list[tuple[str, bool, int, str]]:
    """Each sheet's name, whether it is hidden, its length, and why it cannot be read, if so."""
    try:
        with (folder / "workbook").open("rb") as stream:
            book = CalamineWorkbook.from_filelike(stream)
    except PasswordError:
        return [("", False, 0, "it is protected by a password. Save a copy without one")]
    marks = marks_in(folder / "workbook")
    sheets: list[tuple[str, bool, int, str]] = []
    for about in book.sheets_metadata:
        if about.typ != SheetTypeEnum.WorkSheet:
            continue
        sheet = book.get_sheet_by_name(about.name)
        refusal = TOO_LONG if sheet.height > MOST_LINES else TOO_WIDE if sheet.width > MOST_COLUMNS else ""
        rows = _rows(sheet, marks.get(about.name, {}))
        with (folder / str(len(sheets))).open("wb") as output:
            while not refusal and (batch := list(islice(rows, BATCH))):
                data = marshal.dumps(batch)
                output.write(len(data).to_bytes(8) + data)
        sheets.append((about.name, about.visible != SheetVisibleEnum.Visible, sheet.height, refusal))
    return sheets


def _rows(sheet: CalamineSheet, marks: Marks) -> Iterator[tuple[int, list[str | float]]]:
    if sheet.start is None:
        return
    left = sheet.start[1]
    merged = {(top, column): bottom for (top, column), (bottom, _) in sheet.merged_cell_ranges or () if bottom > top}
    carried: dict[int, tuple[int, str | float]] = {}
    # The rows start at the top of the sheet, but the cells at the first column that is used.
    for index, values in enumerate(sheet.iter_rows()):
        cells = [_cell(value) for value in values]
        for column, mark in marks.get(index, {}).items():
            if left <= column < left + MOST_COLUMNS:
                cells += [""] * (column - left + 1 - len(cells))
                cells[column - left] = _marked(cells[column - left], mark)
        if merged and any(cell != "" for cell in cells):
            # A cell merged down several rows belongs to each of them.
            for column, cell in enumerate(cells):
                if (index, column + left) in merged:
                    carried[column] = (merged[index, column + left], cell)
                elif column in carried and index <= carried[column][0]:
                    cells[column] = carried[column][1]
        yield index + 1, cells


def _marked(cell: str | float, mark: str) -> str | float:
    if mark != PERCENT:
        return mark
    if isinstance(cell, str):
        return cell
    # With three decimals it could be taken for thousands.
    return re.sub(r"\.\d{3}$", r"\g<0>0", f"{cell * 100:.12g}") + PERCENT


def _cell(value: Any) -> str | float:
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, str | float | int):
        return value
    if isinstance(value, dt.datetime):  # a fraction of a day is seldom a whole second
        return (value + dt.timedelta(milliseconds=500)).isoformat(" ", "seconds")
    return str(value)


def _limit_memory(limit: int) -> None:
    with contextlib.suppress(ImportError, ValueError, OSError):  # not every system has such limits
        import resource

        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        resource.setrlimit(resource.RLIMIT_AS, (limit, limit))


if __name__ == "__main__":
    _limit_memory(int(sys.argv[2]))
    sys.stdout.buffer.write(marshal.dumps(unpack(Path(sys.argv[1]))))
