"""Finding the table in a file: its sheet or separator, and its header row."""

import re
from collections.abc import Callable, Sequence
from itertools import islice
from typing import NamedTuple

from pricing_desk.tabular.dates import is_date
from pricing_desk.tabular.delimited import text_grids
from pricing_desk.tabular.files import Grid, Row, TableFile
from pricing_desk.tabular.numbers import rough_size
from pricing_desk.tabular.options import Options
from pricing_desk.tabular.problems import Problem, Question, Unreadable
from pricing_desk.tabular.words import fold, simple, tidy
from pricing_desk.tabular.workbooks import is_workbook, workbook_grids

HEAD_ROWS = 150
BRACKETED = re.compile(r"[(\[（【]([^)\]）】]*)[)\]）】]")


class Heading(NamedTuple):
    """Where a reader finds its header among a grid's first rows. The greater of two is the likelier."""

    complete: bool  # it has all that the reader needs
    score: int
    position: int  # in those rows; -1 for a table that starts without a header


FindHeader = Callable[[Sequence[Row]], Heading]


class Found(NamedTuple):
    grid: Grid
    head: list[Row]  # its first rows that hold anything
    heading: Heading


def locate(file: TableFile, options: Options, find_header: FindHeader) -> Found:
    workbook = is_workbook(file)
    grids = workbook_grids(file) if workbook else text_grids(file, options.encoding)
    if workbook and options.sheet:
        sheets = Question("sheet", tuple(grid.sheet for grid in grids))
        grids = [grid for grid in grids if simple(grid.sheet) == simple(options.sheet)]
        if not grids:
            raise Unreadable(file.name, Problem(f"it has no sheet called “{options.sheet}”", question=sheets))
    candidates, refusals = [], []
    for grid in grids:
        try:
            if head := list(islice((row for row in grid.rows() if has_content(row[1])), HEAD_ROWS)):
                candidates.append(Found(grid, head, find_header(head)))
        except Unreadable as refusal:
            refusals.append(refusal)
    complete = [each for each in candidates if each.heading.complete]
    if refusals and (workbook or not complete):
        raise refusals[0]
    if not candidates:
        raise Unreadable(file.name, "it is empty")
    if workbook and (filled := [each for each in complete if len(each.head) > each.heading.position + 1]):
        shown = [each for each in filled if not each.grid.hidden] or filled
        if len(shown) > 1:
            sheets = Question("sheet", tuple(each.grid.sheet for each in shown))
            raise Unreadable(file.name, Problem("more than one sheet has such a table", question=sheets))
        return shown[0]
    return max(candidates, key=lambda each: each.heading[:2])


def has_content(cells: Sequence[str]) -> bool:
    """Blank rows have none, and nor do ruled lines."""
    return any(character.isalnum() or character in "$€£¥￥%" for cell in cells for character in cell)


def is_wording(cells: Sequence[str]) -> bool:
    """Whether a row is words alone, as a header is."""
    return not any(is_date(cell) or is_bare_number(cell) for cell in cells if cell)


def is_bare_number(cell: str) -> bool:
    return rough_size(cell) is not None and not any(character.isalpha() for character in cell)


def by_known_words(meaning: Callable[[str], str | None], enough: Callable[[set[str]], bool]) -> FindHeader:
    """The header is the row that names the most fields or, failing that, the first of the widest rows of words."""

    def find(head: Sequence[Row]) -> Heading:
        def rank(position: int) -> tuple[bool, int, int]:
            cells = [cell for cell in head[position][1] if fold(cell)]
            if not is_wording(cells):
                return False, 0, 0
            fields = set(filter(None, map(meaning, cells)))
            return enough(fields), len(fields) if len(fields) > 1 else 0, len(cells)

        best = max(range(len(head)), key=rank)
        return Heading(*rank(best)[:2], best)

    return find


def split_header(header: str) -> tuple[str, str]:
    """`Price (USD/t)` as its name and what its brackets say."""
    return tidy(BRACKETED.sub(" ", header)), " ".join(BRACKETED.findall(header)).strip()
