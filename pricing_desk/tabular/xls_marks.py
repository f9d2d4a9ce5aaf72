"""Errors and percentages in an XLS file, from its BIFF8 records. See `marks`.

It follows the records as they lie in the file, and so sees nothing past a break in a fragmented workbook.
"""

import re
from collections import defaultdict
from collections.abc import Iterator
from struct import unpack_from

WORKBOOK_BEGINS = b"\x09\x08\x10\x00\x00\x06\x05\x00"
END, SHEET, FORMAT, STYLE = 0x000A, 0x0085, 0x041E, 0x00E0
FORMULA, BOOLEAN_OR_ERROR, NUMBER, SHORT_NUMBER, SHORT_NUMBERS = 0x0006, 0x0205, 0x0203, 0x027E, 0x00BD
ERRORS = {0x00: "#NULL!", 0x07: "#DIV/0!", 0x0F: "#VALUE!", 0x17: "#REF!", 0x1D: "#NAME?", 0x24: "#NUM!", 0x2A: "#N/A"}

Marks = dict[int, dict[int, str]]  # by row and column, from zero: PERCENT, or the text to show instead
PERCENT = "%"
BUILT_IN_PERCENT_FORMATS = (9, 10)


def shows_percent(number_format: str) -> bool:
    return "%" in re.sub(r'"[^"]*"|\\.', "", number_format)


def xls_marks(data: bytes) -> dict[str, Marks]:
    start = data.find(WORKBOOK_BEGINS)
    formats, styles, sheets = set(BUILT_IN_PERCENT_FORMATS), [], {}
    for kind, body in _records(data, start) if start >= 0 else ():
        if kind == FORMAT and shows_percent(_text(body[4:])):
            formats.add(unpack_from("<H", body)[0])
        elif kind == STYLE:
            styles.append(unpack_from("<2H", body)[1])
        elif kind == SHEET:
            sheets[_text(body[7:])] = start + unpack_from("<I", body)[0]
    percent_styles = {number for number, style in enumerate(styles) if style in formats}
    return {name: _sheet_marks(data, at, percent_styles) for name, at in sheets.items()}


def _records(data: bytes, at: int) -> Iterator[tuple[int, bytes]]:
    while at + 4 <= len(data):
        kind, length = unpack_from("<2H", data, at)
        if kind == END or length > 8224:
            return
        yield kind, data[at + 4 : at + 4 + length]
        at += 4 + length


def _text(flagged: bytes) -> str:
    return flagged[1:].decode("utf-16-le" if flagged[0] & 1 else "latin-1", errors="replace")


def _sheet_marks(data: bytes, at: int, percent_styles: set[int]) -> Marks:
    marks: Marks = defaultdict(dict)
    for kind, body in _records(data, at):
        if kind not in (FORMULA, BOOLEAN_OR_ERROR, NUMBER, SHORT_NUMBER, SHORT_NUMBERS) or len(body) < 8:
            continue
        row, column = unpack_from("<2H", body)
        if kind == BOOLEAN_OR_ERROR and body[7]:
            marks[row][column] = ERRORS.get(body[6], "#ERROR")
        elif kind == FORMULA and body[6] == 2 and body[12:14] == b"\xff\xff":
            marks[row][column] = ERRORS.get(body[8], "#ERROR")
        else:
            for n, offset in enumerate(range(4, len(body) - 2, 6) if kind == SHORT_NUMBERS else [4]):
                if unpack_from("<H", body, offset)[0] in percent_styles:
                    marks[row][column + n] = PERCENT
    return marks
