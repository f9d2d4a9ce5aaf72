"""Text files and pasted text, as rows of cells."""

import csv
import io
import re
from collections import Counter
from collections.abc import Iterator
from functools import partial
from itertools import islice

from pricing_desk.tabular.encodings import encoding_of
from pricing_desk.tabular.files import MEGABYTE, MOST_COLUMNS, TOO_WIDE, Grid, Row, TableFile
from pricing_desk.tabular.problems import Problem, Unreadable

ALIGNED = "  "  # columns lined up with spaces, as in a plain-text email
SEPARATORS = ("\t", ";", "|", ",", "，", "；", ALIGNED)
SAMPLE_LINES = 200
NOT_A_TABLE = "it is not a table. Save it as CSV, TSV, XLSX, XLS or ODS"
OPEN_QUOTE = "a quotation mark opens a cell and is not closed"
OTHER_FORMATS = {
    b"%pdf": "a PDF",
    b"\x89png": "a picture",
    b"\xff\xd8\xff": "a picture",
    b"\x1f\x8b": "a compressed archive",
    b"<": "a web page or XML",
    b"{": "JSON or rich text",
}


def text_grids(file: TableFile, stated_encoding: str) -> list[Grid]:
    """The file split at each separator that it may use, the most regular first."""
    head = next(file.chunks(), b"")[:4096]
    for start, what in OTHER_FORMATS.items():
        if head.removeprefix(b"\xef\xbb\xbf").lstrip().lower().startswith(start):
            raise Unreadable(file.name, f"it is {what}, so {NOT_A_TABLE}")
    if len(re.findall(rb"[\x01-\x08\x0e-\x1a]", head)) > max(8, len(head) / 20) and head[:2] not in b"\xff\xfe\xff":
        raise Unreadable(file.name, NOT_A_TABLE)
    encoding = encoding_of(file, stated_encoding)
    sample = [line[:10_000] for line in islice(_lines(file, encoding), SAMPLE_LINES)]
    declared = re.fullmatch(r'"?sep=([^\w"\s]|\t)"?\s*', sample[0]) if sample else None
    separators = [declared[1]] if declared else [each for each in SEPARATORS if any(each in line for line in sample)]
    separators.sort(key=lambda separator: -_regularity(sample, separator))
    length = sum(max(chunk.count(b"\n"), chunk.count(b"\r")) for chunk in file.chunks())
    return [
        Grid(partial(_rows, file, encoding, separator, bool(declared)), length, separator=separator, encoding=encoding)
        for separator in separators or [",", " "]
    ]


def _regularity(sample: list[str], separator: str) -> int:
    """How many lines have the commonest number of cells."""
    widths = Counter(len(next(_split(iter([line]), separator), [])) for line in sample)
    return max((count for width, count in widths.items() if width > 1), default=0)


def _lines(file: TableFile, encoding: str) -> Iterator[str]:
    with io.TextIOWrapper(file.open(), encoding, newline="") as text:
        while line := text.readline(MEGABYTE):
            if len(line) == MEGABYTE:
                raise Unreadable(file.name, f"it has a line of over a million characters, so {NOT_A_TABLE}")
            yield line


def _split(lines: Iterator[str], separator: str) -> Iterator[list[str]]:
    if separator == ALIGNED:
        return (re.split(r"\s{2,}", line.strip()) for line in lines)
    return csv.reader(lines, delimiter=separator, skipinitialspace=True)


def _rows(file: TableFile, encoding: str, separator: str, declared: bool) -> Iterator[Row]:
    # A spreadsheet obeys a first line of `sep=` and does not show it.
    reader = _split(islice(_lines(file, encoding), int(declared), None), separator)
    number = line = 0
    try:
        for number, cells in enumerate(reader, 1):
            if len(cells) > MOST_COLUMNS and any(cells[MOST_COLUMNS:]):
                raise Unreadable(file.name, Problem(TOO_WIDE, number))
            before, line = line, getattr(reader, "line_num", number)
            if line > before + 1 and _swallows_rows(cells, separator):
                raise Unreadable(file.name, Problem(f"{OPEN_QUOTE}, so the rows after it would be lost", number))
            yield number, cells
    except csv.Error:
        raise Unreadable(file.name, Problem(f"a cell is far too long, or {OPEN_QUOTE}", number + 1)) from None


def _swallows_rows(cells: list[str], separator: str) -> bool:
    """Whether a cell of several lines holds what looks like the next row."""
    later_lines = (line for cell in cells for line in cell.splitlines()[1:])
    return any(line.count(separator) >= max(1, len(cells) - 1) and re.search(r"\d", line) for line in later_lines)
