"""A deal sheet's rows, as deals."""

import datetime as dt
from collections.abc import Callable, Collection, Iterator
from dataclasses import dataclass, field
from decimal import Decimal
from typing import Any
from zoneinfo import ZoneInfo

from indices.engine import Methodology
from indices.readers.attributes import attribute_named
from pricing_desk.common.refusals import Refused
from pricing_desk.tabular.files import Row, TableFile
from pricing_desk.tabular.options import Options
from pricing_desk.tabular.problems import BadCell, Problem
from pricing_desk.tabular.table import Table, cached
from pricing_desk.tabular.words import is_blank, simple
from submissions.sheets.cells import Cells
from submissions.sheets.columns import REQUIRED, TIMES, field_of, header_finder, map_columns, require_columns
from submissions.sheets.receipt import Receipts


@dataclass(frozen=True, eq=False)
class Target:
    """What the reader must know about the price that a row is for."""

    code: str
    methodology: Methodology
    splits: Callable[[dt.date], bool]  # whether a window opens or closes during this day, in the price's zone


@dataclass(slots=True)
class Deal:
    """One row. Its fields are named as a data point's are."""

    row: Row
    target: Target
    received_at: dt.datetime
    source: str = ""
    side: str = ""
    kind: str = ""
    price: Decimal = Decimal(0)
    price_unit: str = ""
    volume: Decimal | None = None
    volume_unit: str = ""
    heard: bool = False
    firm: bool = False
    open_market: bool = False
    vat: str = ""
    weight_basis: str = ""
    weight_deviation_pct: Decimal | None = None
    credit_days: int = 0
    attributes: dict[str, str] = field(default_factory=dict)
    deal_ref: str = ""
    counterparty: str = ""
    related_party: bool = False
    side_terms: str = ""
    notes: str = ""


class DealSheet:
    """Go through `deals`, `reject` any that break a rule, then `finish`.

    `target_of` takes a row's code, which may be empty, and raises `Refused` if there is no such price.
    With `stamp`, that is every row's time of receipt, and the sheet's own times are not read.
    """

    def __init__(self, file: TableFile, options: Options, attributes: Collection[str]) -> None:
        self.table = Table(file, options, header_finder(options.mapping))
        self.columns = map_columns(self.table, attributes)
        self._used: set[int] = set()

    def deals(
        self, target_of: Callable[[str], Target], *, stamp: dt.datetime | None = None, one_source: bool = False
    ) -> Iterator[Deal]:
        table, fields = self.table, self.columns.fields
        excused = ("received_at" if stamp else "", "source" if one_source else "")
        require_columns(table, self.columns, [name for name in REQUIRED if name not in excused])
        table.finish()
        dates = next((fields[name] for name in TIMES if name in fields), None)
        figures = [fields[name] for name in ("price", "volume", "weight_deviation_pct") if name in fields]
        table.expect(figures, dates, field_of)
        cells, receipts = Cells(table, fields), None if stamp else Receipts(table, fields)
        plain, code_column = cells.plain_readers(), fields.get("code")

        @cached
        def plan(code: str) -> tuple[Target, ZoneInfo, list[tuple[str, int, Callable[[str], str]]]]:
            try:
                target = target_of("" if is_blank(code) else simple(code).upper())
            except Refused as refusal:
                raise BadCell(f"cannot be used. {refusal}" if code.strip() else str(refusal)) from None
            return target, ZoneInfo(target.methodology.zone), self._attribute_readers(cells, target.methodology)

        if code_column is None:
            try:
                plan("")
            except BadCell as error:
                raise table.refusal(str(error)) from None
        for row in table.rows():
            texts, problems = row[1], table.problems.count
            values: dict[str, Any] = {}
            for name, column, read in plain:
                try:
                    values[name] = read(texts[column])
                except BadCell as error:
                    table.reject(row, column, error)
            if planned := (plan("") if code_column is None else table.read(row, code_column, plan)):
                target, zone, attribute_readers = planned
                received_at = receipts.read(row, zone, target.splits) if receipts else stamp
                values["attributes"] = attributes = {}
                for name, column, read in attribute_readers:
                    if value := table.read(row, column, read):
                        attributes[name] = value
                cells.combine(row, values, target.methodology)
                if received_at and table.problems.count == problems:
                    yield Deal(row, target, received_at, **values)

    def _attribute_readers(self, cells: Cells, methodology: Methodology) -> list[tuple[str, int, Callable[[str], str]]]:
        readers: dict[str, tuple[str, int, Callable[[str], str]]] = {}
        for column, header in self.columns.others.items():
            if found := attribute_named(header, methodology.attributes):
                name, measure = found
                if name in readers:
                    headers = f"“{self.table.header[readers[name][1]]}” and “{self.table.header[column]}”"
                    self.table.problems.add(Problem(f"{headers} could each be the {name}", self.table.header_row))
                readers[name] = name, column, cells.attribute_reader(column, name, measure, name in methodology.ranges)
                self._used.add(column)
        return list(readers.values())

    def reject(self, deal: Deal, refusal: Refused) -> None:
        """Report a rule's refusal at the cell that it is about."""
        name = refusal.field or ""
        column = next(
            (self.columns.fields[n] for n in (TIMES if name in TIMES else [name]) if n in self.columns.fields), None
        )
        filled = column is not None and deal.row[1][column].strip()
        self.table.reject(deal.row, column, f"cannot be used. {refusal}" if filled else str(refusal))

    def finish(self) -> list[str]:
        """Refuse the sheet if anything was wrong with it, or else say what was assumed or left out."""
        self.table.finish()
        if unread := [f"“{self.table.header[column]}”" for column in self.columns.others if column not in self._used]:
            self.table.notes.insert(0, f"{'Columns' if unread[1:] else 'Column'} not read: {', '.join(unread)}.")
        return self.table.notes
