"""The shipped holiday calendars. A desk's own changes are laid over them."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import date
from functools import cache

from indices.engine.calendars import Calendar
from indices.engine.errors import RuleError

CALENDARS = {
    "CN": "China's public holidays",
    "CN+makeup": "China's public holidays, working the official make-up weekend days",
    "US": "United States federal holidays",
    "MX-bank": "Mexico's banking holidays",
    "weekdays": "Every Monday to Friday",
}


@dataclass(frozen=True)
class _Year:
    holidays: Mapping[date, str] = field(default_factory=dict)
    makeup_days: frozenset[date] = frozenset()


def shipped_calendar(name: str) -> Calendar:
    _require(name)
    return Calendar(
        is_holiday=lambda day: day in _year(name, day.year).holidays,
        is_makeup_day=lambda day: day in _year(name, day.year).makeup_days,
    )


def holiday_name(name: str, day: date) -> str:
    """Empty when the day is no holiday."""
    _require(name)
    return _year(name, day.year).holidays.get(day, "")


def confirmed_through(name: str) -> date | None:
    """The last day whose holidays are announced; None where rules fix the dates for good.

    China's State Council arranges each year's days off and make-up days late in the year before. For later years the
    package still gives plausible statutory dates, but has no arrangement.
    """
    _require(name)
    if not name.startswith("CN"):
        return None
    from holidays.countries.china import ChinaStaticHolidays

    return date(max(ChinaStaticHolidays.special_public_holidays), 12, 31)


def _require(name: str) -> None:
    if name not in CALENDARS:
        raise RuleError(f"“{name}” is not a shipped calendar: choose one of {', '.join(CALENDARS)}")


@cache
def _year(name: str, year: int) -> _Year:
    if name == "weekdays":
        return _Year()
    import holidays  # slow to import, and most commands never need it

    if name == "US":
        return _Year(dict(holidays.country_holidays("US", years=year, language="en_US")))
    if name == "MX-bank":
        return _Year({**_mexican_bank_days(year), **holidays.country_holidays("MX", years=year, language="en_US")})
    # A New Year's arrangement can reach back into the December before it.
    china = holidays.country_holidays("CN", years=(year, year + 1), language="en_US")
    return _Year(dict(china), frozenset(china.weekend_workdays if name == "CN+makeup" else ()))


def _mexican_bank_days(year: int) -> dict[date, str]:
    """The days on which the banks close besides the statutory holidays."""
    from dateutil.easter import easter

    sunday = easter(year).toordinal()
    return {
        date.fromordinal(sunday - 3): "Holy Thursday",
        date.fromordinal(sunday - 2): "Good Friday",
        date(year, 11, 2): "Day of the Dead",
        date(year, 12, 12): "Day of Our Lady of Guadalupe",
    }
