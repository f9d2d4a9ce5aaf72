"""Which exchange rate applies."""

from collections.abc import Iterable
from datetime import date, timedelta
from fractions import Fraction

from indices.engine.arithmetic import mean
from indices.engine.errors import MissingInput
from indices.engine.inputs import Rate

# Yuan prices convert at the offshore rate.
RATE_CURRENCY = {"CNY": "CNH"}


def pairs_between(one: str, other: str) -> list[tuple[str, bool]]:
    """The pairs that turn `one` currency into the `other`, best first, and whether each one multiplies."""
    spellings = dict.fromkeys([(RATE_CURRENCY.get(one, one), RATE_CURRENCY.get(other, other)), (one, other)])
    pairs = [pair for a, b in spellings for pair in ((a + b, True), (b + a, False))]
    return sorted(pairs, key=lambda pair: not pair[0].startswith("USD"))


def week_before(day: date) -> tuple[date, date]:
    monday = day - timedelta(days=day.weekday() + 7)
    return monday, monday + timedelta(days=4)


def daily_rate(rates: Iterable[Rate], pair: str, day: date) -> Rate:
    """The day's rate, or else the latest before it."""
    known = [rate for rate in rates if rate.pair == pair and (rate.date or day) <= day]
    if not known:
        raise MissingInput(f"there is no {pair} rate on or before {day}")
    return max(known, key=lambda rate: rate.date or date.max)


def week_average_rate(rates: Iterable[Rate], pair: str, day: date) -> Fraction:
    """The unrounded mean of the rates dated Monday to Friday of the week before."""
    monday, friday = week_before(day)
    known = [rate.value for rate in rates if rate.pair == pair and monday <= (rate.date or monday) <= friday]
    if not known:
        raise MissingInput(f"there is no {pair} rate dated {monday} to {friday}")
    return mean(known)
