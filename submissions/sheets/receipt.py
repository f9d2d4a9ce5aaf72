"""When a row was received, from one column or from a date and a time."""

import datetime as dt
from collections.abc import Callable
from functools import partial

from pricing_desk.tabular.dates import in_utc, read_zone
from pricing_desk.tabular.files import Row
from pricing_desk.tabular.problems import BadCell
from pricing_desk.tabular.table import Table, cached
from submissions.sheets.columns import TIMES

NOON = dt.time(12)


class Receipts:
    def __init__(self, table: Table, fields: dict[str, int]) -> None:
        self.table = table
        columns = [fields[name] for name in TIMES if name in fields]
        self.readers = [(column, cached(partial(table.moment, column))) for column in columns]
        self.zone = next(filter(None, map(self._header_zone, columns)), None)

    def _header_zone(self, column: int) -> dt.tzinfo | None:
        try:
            return read_zone(self.table.units[column])
        except BadCell as error:
            raise self.table.refusal(f"the column “{self.table.header[column]}” {error}") from None

    def read(self, row: Row, own_zone: dt.tzinfo, splits: Callable[[dt.date], bool]) -> dt.datetime | None:
        """In UTC, or None after reporting why not. A later column is read only for what an earlier one lacks."""
        day = time = zone = None
        try:
            for column, read in self.readers:
                if moment := read(row[1][column]):
                    if moment.day and day and moment.day != day:
                        raise BadCell(f"is not on {day}, the date that the row also gives")
                    day, time, zone = day or moment.day, time or moment.time, zone or moment.zone
                if day and time:
                    return in_utc(day, time, zone or self.zone or own_zone, self.table.options.repeated_hour)
            column = self.readers[0][0]
            if day is None:
                raise BadCell("has no date" if row[1][column].strip() else "the time of receipt is missing")
            return self._without_time(day, own_zone, splits)
        except BadCell as error:
            self.table.reject(row, column, error)
            return None

    def _without_time(self, day: dt.date, own_zone: dt.tzinfo, splits: Callable[[dt.date], bool]) -> dt.datetime:
        zone = self.zone or own_zone
        ends = (dt.datetime.combine(day, time, zone).astimezone(own_zone).date() for time in (dt.time.min, dt.time.max))
        if any(map(splits, ends)):
            raise BadCell("has no time, and a deadline falls on that day, so its session cannot be told. Add the time")
        self.table.note("A date without a time was taken as noon, where any time that day gives the same session.")
        return in_utc(day, NOON, zone, "")
