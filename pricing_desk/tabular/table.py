"""A table found in a file: its header, its rows of data, and readers for its cells."""

from collections.abc import Callable, Collection, Iterator
from functools import cache, lru_cache, partial
from itertools import zip_longest
from typing import TypeVar

from pricing_desk.tabular.asides import LABELS, Slips, is_prose, is_summary, is_units_row
from pricing_desk.tabular.dates import Moment, date_order_shown, is_date, read_moment
from pricing_desk.tabular.encodings import CODE_PAGES
from pricing_desk.tabular.files import MOST_ROWS, TOO_LONG, Row, TableFile
from pricing_desk.tabular.headers import FindHeader, has_content, is_bare_number, is_wording, locate, split_header
from pricing_desk.tabular.numbers import Figure, decimal_mark_shown, read_figure
from pricing_desk.tabular.options import Options
from pricing_desk.tabular.problems import BadCell, Problem, Problems, Question, Unreadable, shown
from pricing_desk.tabular.words import CACHED, fold, is_blank, simple, tidy

T = TypeVar("T")
FieldOf = Callable[[str], tuple[str | None, str]]  # the field that a header names, and any unit that it gives
MOST_NOTES = 20


def cached(read: Callable[[str], T]) -> Callable[[str], T]:
    """A column repeats itself. The cache is typed because a workbook's numbers are a kind of text."""
    return lru_cache(maxsize=CACHED, typed=True)(read)


class Table:
    """Call `expect`, go through `rows`, then `finish`, which refuses the file if anything was wrong."""

    def __init__(self, file: TableFile, options: Options, find_header: FindHeader) -> None:
        self.options = options
        self.grid, head, heading = locate(file, options, find_header)
        self.name = f"{file.name}, sheet “{shown(self.grid.sheet)}”" if self.grid.sheet else file.name
        self.problems = Problems(self.name)
        self.notes: list[str] = []  # what was assumed or left out, for the person to see
        self.above, self.sample = head[: max(heading.position, 0)], head[heading.position + 1 :]
        self.header_row, cells = head[heading.position] if heading.position >= 0 else (0, [])
        if cells and not cells[0].strip() and self.above and self.above[-1][0] == self.header_row - 1:
            # The lower half of a header of two rows. A heading that spans both is written only in the upper.
            upper = self.above[-1][1]
            if sum(map(bool, upper)) > 1:
                cells = [own.strip() or over for own, over in zip_longest(cells, upper, fillvalue="")]
        self.header = self._column_names(cells)
        self.units = [split_header(name)[1] for name in self.header]
        self._start = self.header_row
        self._figures: Collection[int] = ()
        self._dates: int | None = None
        self._shown = cache(self._scan)
        if self.grid.encoding in CODE_PAGES and not options.encoding:
            self.note(f"It is not UTF-8, and was read as {CODE_PAGES[self.grid.encoding]}.")

    def _column_names(self, cells: list[str]) -> list[str]:
        """Each is distinct, so that a person can point at it."""
        named = cells or [""] * max(len(row) for _, row in self.sample)
        while cells and len(named) > 1 and not named[-1].strip():
            named = named[:-1]
        names: list[str] = []
        for number, cell in enumerate(named, 1):
            name = " ".join(tidy(cell).split()) or f"column {number}"
            names.append(f"{name} #{number}" if name in names else name)
        return names

    def columns_by(self, field_of: Callable[[str], str | None]) -> dict[str, int]:
        """Each field's column. No field may have two."""
        columns: dict[str, int] = {}
        for column, header in enumerate(self.header):
            name = field_of(header.partition(" #")[0])
            if name and columns.setdefault(name, column) != column:
                raise self.refusal(f"both “{self.header[columns[name]]}” and “{header}” could be the {name}")
        return columns

    def expect(
        self, figures: Collection[int], dates: int | None, field_of: FieldOf = lambda header: (None, "")
    ) -> None:
        """Say which columns hold figures and which the date. Rows of units and labels are told from data by them.

        `field_of` recognises the header again in a second language.
        """
        self._figures, self._dates = figures, dates
        for number, cells in self.above:
            if self._is_data(cells):
                self.problems.add(Problem("it holds data, but stands above the header", number))
            elif LABELS.get(cells[0]) == "unit":
                self._take_units(cells)
        fields = [field_of(header)[0] for header in self.header]
        for number, cells in list(self.sample):
            label = LABELS.get(cells[0]) if dates == 0 else None
            again = {
                column: f"{field_of(cell)[1]} {split_header(cell)[1]}"
                for column, (cell, name) in enumerate(zip(cells, fields, strict=False))
                if name and field_of(cell)[0] == name
            }
            if (
                len(again) > 1
                and is_wording(cells)
                or label == "unit"
                or (not label and is_units_row(cells, figures, dates))
            ):
                self._take_units([again.get(column, cell) for column, cell in enumerate(cells)])
            elif not self.header_row and len(cells) == 1 < len(self.header) and is_prose(cells):
                self._skip(number, cells)
            elif not label:
                break
            self._start, self.sample = number, self.sample[1:]

    def _is_data(self, cells: list[str]) -> bool:
        dated = self._dates is not None and self._dates < len(cells) and is_date(cells[self._dates])
        return dated and any(is_bare_number(cell) for column, cell in enumerate(cells) if column in self._figures)

    def _take_units(self, cells: list[str]) -> None:
        for column, cell in enumerate(cells[: len(self.header)]):
            if not is_blank(cell) and not LABELS.get(cell) and simple(cell) != simple(self.units[column]):
                self.units[column] = f"{self.units[column]} {tidy(cell).strip('()[]（）')}".strip()

    def rows(self, *, closing_remarks: bool = True) -> Iterator[Row]:
        """Each row of data, as wide as the header. Any other row is a problem, or is named in the notes.

        Where data is mostly words, a remark under the table cannot be told from a bad row, so none is allowed.
        """
        width, dates, count = len(self.header), self._dates, 0
        slips = Slips(width, self._figures, self.sample)
        header = [fold(name) for name in self.header]
        remarks: list[Row] = []
        for number, cells in self.grid.rows():
            if number <= self._start:
                continue
            whole = len(cells) == width
            if not (whole and dates is not None and cells[dates][:4].replace("/", "").isdigit()):
                if not has_content(cells) or [fold(cell) for cell in cells[:width]] == header:
                    continue
                dated = dates is not None and dates < len(cells) and is_date(cells[dates])
                if not dated and is_summary(cells):
                    self._skip(number, cells)
                    continue
                if closing_remarks and not dated and is_prose(cells + [""] * (width - len(cells))):
                    remarks.append((number, cells))
                    continue
            while remarks:
                at, words = remarks.pop()
                self.problems.add(Problem("stands among the data, but is not a whole row", at, value=_joined(words)))
            if not whole:
                if cause := slips.cause(cells):
                    self.problems.add(Problem(cause, number, value=next(c for c in reversed(cells) if c.strip())))
                    continue
                cells = cells[:width] + [""] * (width - len(cells))
            if (count := count + 1) > MOST_ROWS:
                raise Unreadable(self.name, TOO_LONG)
            yield number, cells
        for number, cells in remarks:
            self._skip(number, cells)

    def _skip(self, number: int, cells: list[str]) -> None:
        self.note(f"Row {number} is a total or a note, and was left out: “{shown(_joined(cells))}”.")

    def note(self, words: str) -> None:
        if words not in self.notes and len(self.notes) <= MOST_NOTES:
            self.notes.append(words if len(self.notes) < MOST_NOTES else "There are more notes like these.")

    def figure(self, column: int, cell: str) -> Figure | None:
        return read_figure(cell, self.options.decimal, partial(self._decimal_mark, column))

    def moment(self, column: int, cell: str) -> Moment | None:
        return read_moment(cell, self.options.dates, partial(self._date_order, column))

    def _decimal_mark(self, column: int) -> str:
        """What the column shows, or else the other figures. Between commas, a lone 1.234 is a decimal."""
        marks = self._shown(decimal_mark_shown, (column,)) or self._shown(decimal_mark_shown, tuple(self._figures))
        if not marks and self.grid.separator == "," and not self._shown(_has_comma, (column, *self._figures)):
            return "point"
        return _only(marks)

    def _date_order(self, column: int) -> str:
        return _only(self._shown(date_order_shown, (column,)))

    def _scan(self, shows: Callable[[str], str], columns: tuple[int, ...]) -> set[str]:
        """Everything that these columns show. It takes a pass of its own, so it is done only when needed."""
        look = cached(shows)
        rows = (cells for number, cells in self.grid.rows() if number > self._start)
        return {look(cells[column]) for cells in rows for column in columns if column < len(cells)} - {""}

    def read(self, row: Row, column: int | None, read: Callable[[str], T]) -> T | None:
        """None if there is no such column, or after reporting a bad cell."""
        try:
            return None if column is None else read(row[1][column])
        except BadCell as error:
            self.reject(row, column, error)
            return None

    def reject(self, row: Row, column: int | None, cause: str | BadCell) -> None:
        number, cells = row
        question = cause.question if isinstance(cause, BadCell) else None
        name, value = ("", "") if column is None else (self.header[column], cells[column].strip())
        self.problems.add(Problem(str(cause), number, name, value, question))

    def refusal(self, cause: str, question: Question | None = None) -> Unreadable:
        """For a fault of the header, past which nothing can be read."""
        return Unreadable(self.name, Problem(cause, self.header_row or None, question=question))

    def finish(self) -> None:
        self.problems.refuse_if_any()


def _has_comma(cell: str) -> str:
    return "," if "," in cell else ""


def _only(found: set[str]) -> str:
    return next(iter(found)) if len(found) == 1 else ""


def _joined(cells: list[str]) -> str:
    return ", ".join(cell.strip() for cell in cells if cell.strip())
