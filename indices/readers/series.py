"""Price histories and exchange rates: a date, and a value or a range, on each row."""

import datetime as dt
import re
from collections.abc import Iterator
from dataclasses import dataclass
from decimal import Decimal
from typing import NamedTuple

from indices.readers.columns import SeriesColumns, day_in, field_of, find_dated_header, series_columns
from indices.readers.units import NO_UNIT, Unit, in_own_unit, unit_beside, unit_in
from pricing_desk.tabular.files import Row, TableFile
from pricing_desk.tabular.numbers import storable
from pricing_desk.tabular.options import Options
from pricing_desk.tabular.problems import BadCell, Unreadable
from pricing_desk.tabular.table import Table
from pricing_desk.tabular.words import fold, is_blank

RANGE = re.compile(r"(.*?\d) ?(?:[-–—~～]| to | a ) ?(\D{0,4}\d.*)")
PAIR = re.compile(r"(?<![A-Z])(USD|CNH|CNY|MXN|EUR|GBP|JPY)[ /_-]?(USD|CNH|CNY|MXN|EUR|GBP|JPY)(?![A-Z])")


class Dated(NamedTuple):
    """One row of a series. A range has its `value` only if the file gives one."""

    date: dt.date
    value: Decimal | None
    low: Decimal | None = None
    high: Decimal | None = None
    row: int | None = None


@dataclass(frozen=True)
class Series:
    """Oldest first, with each date once."""

    file: str
    rows: list[Dated]
    notes: list[str]
    column: str = ""  # the header over its values
    unit: str = ""  # the price unit that its header gives


def read_prices(file: TableFile, options: Options, *, code: str = "", price_unit: str = "") -> Series:
    """Figures are brought to `price_unit` where the file states another weight and that can be done exactly."""
    table = Table(file, options, find_dated_header)
    return _Reader(table, series_columns(table, code, ranges=True), price_unit).read()


def read_rates(file: TableFile, options: Options, *, pair: str) -> Series:
    table = Table(file, options, find_dated_header)
    columns = series_columns(table, pair, ranges=False)
    header = table.header[columns.figures["value"]]
    named = PAIR.search(header.upper())
    # A slash is written either way round, but the letters run together are not.
    if named and (set(named.groups()) != {pair[:3], pair[3:]} or named[0] == pair[3:] + pair[:3]):
        raise table.refusal(f"the column “{header}” holds {named[1]}{named[2]}, not {pair}")
    return _Reader(table, columns, "").read()


class _Reader:
    def __init__(self, table: Table, columns: SeriesColumns, price_unit: str) -> None:
        self.table, self.columns = table, columns
        self.price_unit = price_unit if "/" in price_unit else ""
        table.expect(list(columns.figures.values()), columns.date, field_of)
        self.units = {column: self._header_unit(column) for column in columns.figures.values()}

    def _header_unit(self, column: int) -> Unit:
        words = self.table.units[column] or self.columns.units.get(column, "")
        unit = unit_in(words)
        if unit is None and self.price_unit and re.search(r"/| per | por ", words):
            raise self.table.refusal(f"the column “{self.table.header[column]}” is in “{words}”, not {self.price_unit}")
        return unit or NO_UNIT

    def read(self) -> Series:
        table, first = self.table, next(iter(self.columns.figures.values()))
        found: dict[dt.date, Dated] = {}
        blanks = 0
        for row in self._own_rows():
            problems = table.problems.count
            day, figures = day_in(table, row, self.columns.date), self._figures(row)
            if day is None or table.problems.count > problems:
                continue
            if not figures:
                blanks += 1
            elif dated := self._dated(row, day, figures):
                earlier = found.setdefault(day, dated)
                if earlier[:4] != dated[:4]:
                    table.reject(row, first, f"is for {day}, which has another figure in row {earlier.row}")
        table.finish()
        if not found:
            raise Unreadable(table.name, f"it has no figures under “{table.header[first]}”")
        if blanks:
            table.note(f"{blanks:,} {'date has' if blanks == 1 else 'dates have'} no figure.")
        unit = self.units[first]
        stated = unit.as_price_unit("USD/tonne") if unit.currency and unit.weight else ""
        return Series(table.name, sorted(found.values()), table.notes, table.header[first], stated)

    def _own_rows(self) -> Iterator[Row]:
        for row in self.table.rows():
            if self.columns.code is None or fold(row[1][self.columns.code]) == fold(self.columns.wanted):
                yield row
            elif is_blank(row[1][self.columns.code]):
                self.table.reject(row, self.columns.code, "it is blank, and the file holds several series")
            else:
                self.table.note(f"Rows for other series than {self.columns.wanted} were left out.")

    def _figures(self, row: Row) -> dict[str, Decimal]:
        figures = {}
        for name, column in self.columns.figures.items():
            cell = row[1][column]
            ends = (
                RANGE.fullmatch(cell.strip())
                if self.columns.takes_range and not re.search(r"\de-", cell, re.I)
                else None
            )
            try:
                for part, text in zip(("low", "high"), ends.groups(), strict=True) if ends else [(name, cell)]:
                    if (value := self._figure(row, column, text)) is not None:
                        figures[part] = value
            except BadCell as error:
                self.table.reject(row, column, error)
        return figures

    def _figure(self, row: Row, column: int, text: str) -> Decimal | None:
        if (figure := self.table.figure(column, text)) is None:
            return None
        unit = self.units[column]
        for stated in (row[1][each] for each in self.columns.unit_columns if self.price_unit):
            if (found := NO_UNIT if is_blank(stated) else unit_in(stated)) is None:
                raise BadCell(f"is in “{stated}”, not {self.price_unit}")
            unit = found.over(unit)
        return storable(in_own_unit(figure.value, unit_beside(figure.unit).over(unit), self.price_unit))

    def _dated(self, row: Row, day: dt.date, figures: dict[str, Decimal]) -> Dated | None:
        low, high, columns = figures.get("low"), figures.get("high"), self.columns.figures
        if (low is None) != (high is None):
            self.table.reject(
                row, None, f"its {'low' if low is None else 'high'} is missing, and a range needs both its ends"
            )
        elif low is not None and high is not None and low > high:
            self.table.reject(row, columns.get("low", columns.get("value")), f"has its low above its high, {high}")
        else:
            return Dated(day, figures.get("value"), low, high, row[0])
        return None
