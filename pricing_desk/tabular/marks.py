"""What calamine does not tell about a workbook's cells.

It gives an error such as #DIV/0!, and a formula that was never calculated, as an empty cell, and 2% as 0.02. Either
would be misread in silence, so they are looked up in the file itself.
"""

import re
import zipfile
from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path
from xml.etree.ElementTree import Element, fromstring, iterparse

from pricing_desk.tabular.files import MEGABYTE, MOST_COLUMNS
from pricing_desk.tabular.xls_marks import BUILT_IN_PERCENT_FORMATS, PERCENT, Marks, shows_percent, xls_marks

UNCALCULATED = "#FORMULA-NOT-CALCULATED"
TABLE = "{urn:oasis:names:tc:opendocument:xmlns:table:1.0}"


def marks_in(path: Path) -> dict[str, Marks]:
    """By sheet."""
    if not zipfile.is_zipfile(path):
        return xls_marks(path.read_bytes())
    with zipfile.ZipFile(path) as archive:
        if "xl/workbook.xml" in archive.namelist():
            styles = _percent_styles(archive)
            return {name: _xlsx_marks(archive, part, styles) for name, part in _xlsx_sheets(archive)}
        return _ods_marks(archive) if "content.xml" in archive.namelist() else {}


def _mentions(archive: zipfile.ZipFile, part: str, pattern: bytes) -> bool:
    """A quick look, which spares most sheets a second parse."""
    with archive.open(part) as stream:
        tail = b""
        while chunk := stream.read(MEGABYTE):
            if re.search(pattern, tail + chunk):
                return True
            tail = chunk[-40:]
    return False


def _xlsx_sheets(archive: zipfile.ZipFile) -> Iterator[tuple[str, str]]:
    targets = {
        each.get("Id"): each.get("Target", "") for each in fromstring(archive.read("xl/_rels/workbook.xml.rels"))
    }
    for sheet in fromstring(archive.read("xl/workbook.xml")).iterfind("{*}sheets/{*}sheet"):
        target = targets.get(next((value for key, value in sheet.items() if key.endswith("}id")), ""), "")
        part = target[1:] if target.startswith("/") else f"xl/{target}"
        if part in archive.namelist():
            yield sheet.get("name", ""), part


def _percent_styles(archive: zipfile.ZipFile) -> set[str]:
    if "xl/styles.xml" not in archive.namelist():
        return set()
    styles = fromstring(archive.read("xl/styles.xml"))
    formats = set(map(str, BUILT_IN_PERCENT_FORMATS)) | {
        each.get("numFmtId", "")
        for each in styles.iterfind("{*}numFmts/{*}numFmt")
        if shows_percent(each.get("formatCode", ""))
    }
    return {str(n) for n, each in enumerate(styles.iterfind("{*}cellXfs/{*}xf")) if each.get("numFmtId") in formats}


def _xlsx_marks(archive: zipfile.ZipFile, part: str, percent_styles: set[str]) -> Marks:
    marks: Marks = defaultdict(dict)
    if not percent_styles and not _mentions(archive, part, rb"t=.e[\"']|[<:]f[ >]"):
        return marks
    row = 0
    for _, element in iterparse(archive.open(part)):
        if not element.tag.endswith("}row"):
            continue
        row, column = int(element.get("r", row + 1)), 0
        for cell in element.iterfind("{*}c"):
            column = _column_number(cell.get("r", "")) or column + 1
            if mark := _xlsx_mark(cell, percent_styles):
                marks[row - 1][column - 1] = mark
        element.clear()
    return marks


def _xlsx_mark(cell: Element, percent_styles: set[str]) -> str:
    value = cell.findtext("{*}v")
    if cell.get("t") == "e":
        return value or "#ERROR"
    if not value:
        return UNCALCULATED if cell.find("{*}f") is not None and cell.get("t") != "str" else ""
    return PERCENT if cell.get("s") in percent_styles else ""


def _column_number(reference: str) -> int:
    number = 0
    for letter in reference.rstrip("0123456789").upper():
        number = number * 26 + ord(letter) - ord("A") + 1
    return number


def _ods_marks(archive: zipfile.ZipFile) -> dict[str, Marks]:
    sheets: dict[str, Marks] = {}
    if not _mentions(archive, "content.xml", rb"value-type=.(?:error|percentage)"):
        return sheets
    marks: Marks = {}
    row = 0
    for _, element in iterparse(archive.open("content.xml")):
        if element.tag == f"{TABLE}table":
            sheets[element.get(f"{TABLE}name", "")], marks, row = marks, {}, 0
        elif element.tag == f"{TABLE}table-row":
            repeats = int(element.get(f"{TABLE}number-rows-repeated", 1))
            if found := dict(_ods_row_marks(element)):
                marks |= dict.fromkeys(range(row, row + repeats), found)
            row += repeats
            element.clear()
    return sheets


def _ods_row_marks(row: Element) -> Iterator[tuple[int, str]]:
    column = 0
    for cell in row:
        repeats = int(cell.get(f"{TABLE}number-columns-repeated", 1))
        kinds = {value for key, value in cell.items() if key.endswith("}value-type")}
        if kinds & {"error", "percentage"}:
            mark = ("".join(cell.itertext()).strip() or "#ERROR") if "error" in kinds else PERCENT
            yield from ((column + n, mark) for n in range(min(repeats, MOST_COLUMNS)))
        column += repeats
