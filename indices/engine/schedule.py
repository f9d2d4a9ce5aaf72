"""When a price's sessions fall, and each one's window and publication times.

| setting | written as |
|---|---|
| schedule | `daily`, `weekly Tue,Thu`, `fortnightly Wed from 2024-09-04`, `monthly third Tue`, `monthly 10th` |
| publishes | `at 16:30`, `from 17:00 by 18:00`, `by 17:00`, `intraday from 09:00 by 16:30`, `on settlement by 17:00` |
"""

import datetime as dt
import re
from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache
from zoneinfo import ZoneInfo

from dateutil.relativedelta import relativedelta

from indices.engine.calendars import DAY, Calendar
from indices.engine.errors import RuleError
from indices.engine.methodology import Methodology

WEEKDAYS = ("Mon", "Tue", "Wed", "Thu", "Fri")
ORDINALS = ("first", "second", "third", "fourth")
WEEKDAY = "|".join(WEEKDAYS)
TIME = r"(?:[01][0-9]|2[0-3]):[0-5][0-9]"
PUBLISHES = re.compile(
    rf"at (?P<at>{TIME})|(?:(?P<mode>intraday|on settlement) )?(?:from (?P<start>{TIME}) )?by (?P<by>{TIME})"
)
EARLIEST, LATEST = dt.date(1900, 1, 1), dt.date(2199, 12, 31)
LONGEST_GAP = 400  # days between two sessions


@dataclass(frozen=True)
class Slot:
    """A session's times, in UTC. Its window runs from `opens` (excluded) to `deadline` (included)."""

    date: dt.date
    opens: dt.datetime
    deadline: dt.datetime
    publish_from: dt.datetime
    late_at: dt.datetime


def publication_mode(methodology: Methodology) -> str:
    """`intraday` or `on settlement` for a price that may go out before its deadline; otherwise empty."""
    return publication_times(methodology)["mode"] or ""


def slots(methodology: Methodology, calendar: Calendar, first: dt.date, last: dt.date) -> list[Slot]:
    dates = session_dates(methodology, calendar, first, last)
    if not dates:
        return []
    before = [_nearest(methodology, calendar, dates[0], -1), *dates]
    return [_slot(methodology, day, previous) for previous, day in zip(before, dates, strict=False)]


def slot_on(methodology: Methodology, calendar: Calendar, day: dt.date) -> Slot:
    found = slots(methodology, calendar, day, day)
    if not found:
        before, after = (_nearest(methodology, calendar, day, way) for way in (-1, 1))
        raise RuleError(f"there is no session on {day} ({methodology.schedule}); the nearest are {before} and {after}")
    return found[0]


def slot_before(methodology: Methodology, calendar: Calendar, day: dt.date) -> Slot:
    return slot_on(methodology, calendar, _nearest(methodology, calendar, day, -1))


def slot_after(methodology: Methodology, calendar: Calendar, day: dt.date) -> Slot:
    return slot_on(methodology, calendar, _nearest(methodology, calendar, day, 1))


def session_dates(methodology: Methodology, calendar: Calendar, first: dt.date, last: dt.date) -> list[dt.date]:
    if first < EARLIEST or last > LATEST:
        raise RuleError(f"schedules run from {EARLIEST} to {LATEST}")
    if methodology.schedule == "daily":
        dates = {day for day in calendar.working_days(first, last) if day not in calendar.moves}
        return sorted(dates | {to for day, to in calendar.moves.items() if first <= to <= last})
    # A holiday can carry a session into the period from outside it.
    regular, margin = recurrence(methodology.schedule), 31
    candidates = {first + DAY * n for n in range(-margin, (last - first).days + margin + 1)} | set(calendar.moves)
    placed = (_placed(day, methodology, calendar) for day in candidates if regular(day))
    return sorted({day for day in placed if day and first <= day <= last})


@lru_cache
def recurrence(schedule: str) -> Callable[[dt.date], bool]:
    """Whether a date is one of the schedule's regular ones, before holidays move it."""
    if schedule == "daily":
        return lambda day: day.weekday() < 5
    if found := re.fullmatch(rf"weekly ((?:{WEEKDAY})(?:, ?(?:{WEEKDAY}))*)", schedule):
        weekdays = {WEEKDAYS.index(name.strip()) for name in found[1].split(",")}
        return lambda day: day.weekday() in weekdays
    if found := re.fullmatch(rf"fortnightly ({WEEKDAY}) from (\d{{4}}-\d\d-\d\d)", schedule):
        start = _date(found[2])
        if start.weekday() != WEEKDAYS.index(found[1]):
            raise RuleError(f"{start} is not a {found[1]}")
        return lambda day: (day - start).days % 14 == 0
    if found := re.fullmatch(rf"monthly ({'|'.join(ORDINALS)}|last) ({WEEKDAY})", schedule):
        ordinal, weekday = found[1], WEEKDAYS.index(found[2])
        if ordinal == "last":
            return lambda day: day.weekday() == weekday and (day + 7 * DAY).month != day.month
        return lambda day: day.weekday() == weekday and (day.day - 1) // 7 == ORDINALS.index(ordinal)
    if found := re.fullmatch(r"monthly ([1-9]|[12]\d|3[01])(?:st|nd|rd|th)", schedule):
        number = int(found[1])
        return lambda day: day == day + relativedelta(day=number)
    raise RuleError(
        f"“{schedule}” is not a schedule: write daily, weekly Tue, fortnightly Wed from 2024-09-04, "
        "monthly third Tue, monthly last Fri or monthly 10th"
    )


def _placed(day: dt.date, methodology: Methodology, calendar: Calendar) -> dt.date | None:
    if day in calendar.moves:
        return calendar.moves[day]
    if not calendar.works(day):
        by_number = methodology.schedule.startswith("monthly") and methodology.schedule[8].isdigit()
        if methodology.on_holiday == "skip" and not by_number:
            return None
        moved = calendar.on_or_after(day)
        leaves_month = methodology.schedule.startswith("monthly") and moved.month != day.month
        day = calendar.on_or_before(day) if leaves_month else moved
    return calendar.moves.get(day, day)


def _nearest(methodology: Methodology, calendar: Calendar, day: dt.date, way: int) -> dt.date:
    for reach in (7, 40, LONGEST_GAP):
        ends = sorted((day + DAY * way, day + DAY * way * reach))
        if dates := session_dates(methodology, calendar, *ends):
            return dates[0 if way > 0 else -1]
    raise RuleError(f"the schedule has no session within {LONGEST_GAP} days of {day}")


def _slot(methodology: Methodology, day: dt.date, previous: dt.date) -> Slot:
    zone = ZoneInfo(methodology.zone)

    def at(time: str, on: dt.date = day) -> dt.datetime:
        if not re.fullmatch(TIME, time):
            raise RuleError(f"“{time}” is not a time: write it as 16:30")
        return dt.datetime.combine(on, dt.time.fromisoformat(time), zone).astimezone(dt.UTC)

    times = publication_times(methodology)
    # A derived price collects nothing: its day simply ends when it is due.
    closes = methodology.deadline or times["by"] or times["at"]
    deadline = at(closes)
    opens = deadline - DAY if methodology.window == "24h" else at(closes, previous)
    if times["at"]:
        due = at(times["at"])
        return Slot(day, opens, deadline, due, due + dt.timedelta(minutes=methodology.late_after_minutes))
    if times["start"]:
        publish_from = at(times["start"])
    elif times["mode"] == "on settlement":
        publish_from = at("00:00", day.replace(day=1))
    else:
        publish_from = deadline if methodology.deadline and not times["mode"] else at("00:00")
    return Slot(day, opens, deadline, publish_from, at(times["by"]))


def publication_times(methodology: Methodology) -> re.Match[str]:
    """The parts of `publishes`: `at`, or else `by` with any `start` and `mode`."""
    text = methodology.publishes or "by 23:59"
    if found := PUBLISHES.fullmatch(text):
        return found
    raise RuleError(
        f"“{text}” is not a publication time: write at 16:30, from 17:00 by 18:00, by 17:00, "
        "intraday from 09:00 by 16:30 or on settlement by 17:00"
    )


def _date(text: str) -> dt.date:
    try:
        return dt.date.fromisoformat(text)
    except ValueError:
        raise RuleError(f"“{text}” is not a date") from None
