"""Working days."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field
from datetime import date, timedelta

from indices.engine.errors import RuleError

DAY = timedelta(days=1)


@dataclass(frozen=True)
class Calendar:
    """Monday to Friday, less holidays, plus make-up days. `moves` takes a session from one date to another."""

    is_holiday: Callable[[date], bool] = lambda day: False
    is_makeup_day: Callable[[date], bool] = lambda day: False
    moves: Mapping[date, date] = field(default_factory=dict)

    def works(self, day: date) -> bool:
        return not self.is_holiday(day) if day.weekday() < 5 else self.is_makeup_day(day)

    def working_days(self, first: date, last: date) -> Iterator[date]:
        return filter(self.works, (first + DAY * n for n in range((last - first).days + 1)))

    def on_or_after(self, day: date) -> date:
        return self._nearest(day, DAY)

    def on_or_before(self, day: date) -> date:
        return self._nearest(day, -DAY)

    def _nearest(self, day: date, step: timedelta) -> date:
        for n in range(366):
            if self.works(day + step * n):
                return day + step * n
        raise RuleError(f"the calendar has no working day within a year of {day}")
