"""Weekly, monthly and yearly averages of a price's quotations."""

from bisect import bisect_right
from collections.abc import Mapping
from dataclasses import dataclass
from datetime import date
from typing import Literal

from dateutil.relativedelta import relativedelta

from indices.engine.arithmetic import CENT, mean, to_tick
from indices.engine.calendars import DAY, Calendar
from indices.engine.inputs import Quote

Period = Literal["week", "month", "year"]
AverageMethod = Literal["simple", "rolling"]


@dataclass(frozen=True)
class Average:
    start: date
    end: date
    quote: Quote
    count: int


def period_of(day: date, period: Period) -> tuple[date, date]:
    """The first and last days of the calendar week (Monday to Sunday), month or year."""
    if period == "week":
        monday = day - DAY * day.weekday()
        return monday, monday + 6 * DAY
    if period == "month":
        return day.replace(day=1), day + relativedelta(day=31)
    return day.replace(month=1, day=1), day.replace(month=12, day=31)


def averages(
    quotations: Mapping[date, Quote],
    period: Period,
    method: AverageMethod = "simple",
    calendar: Calendar | None = None,
    through: date | None = None,
) -> list[Average]:
    """Every period's average, oldest first. A rolling one stops at `through`, or ends the last quotation's period."""
    if not quotations:
        return []
    dates = sorted(quotations)
    if method == "rolling":
        days = (calendar or Calendar()).working_days(dates[0], through or period_of(dates[-1], period)[1])
        counted = [(day, quotations[dates[bisect_right(dates, day) - 1]]) for day in days]
    else:
        counted = [(day, quotations[day]) for day in dates]
    periods: dict[tuple[date, date], list[Quote]] = {}
    for day, quote in counted:
        periods.setdefault(period_of(day, period), []).append(quote)
    return [Average(start, end, _mean_quote(quotes), len(quotes)) for (start, end), quotes in periods.items()]


def _mean_quote(quotes: list[Quote]) -> Quote:
    value = to_tick(mean(quote.value for quote in quotes), CENT)
    if all(quote.low is None for quote in quotes):
        return Quote(value)
    return Quote(value, *(to_tick(mean(quote.ends[end] for quote in quotes), CENT) for end in (0, 1)))
