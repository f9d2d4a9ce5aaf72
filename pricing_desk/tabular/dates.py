"""Dates and times as people and spreadsheets write them, in English, Chinese and Spanish."""

import datetime as dt
import re
from collections.abc import Callable
from functools import lru_cache
from typing import NamedTuple
from zoneinfo import ZoneInfo

from pricing_desk.tabular.options import DATE_ORDER, REPEATED_HOUR
from pricing_desk.tabular.problems import BadCell
from pricing_desk.tabular.words import BLANKS, CACHED, simple

FIRST_YEAR, LAST_YEAR, CENTURY_TURNS = 1901, 2198, 69
SERIAL_EPOCH = dt.datetime.combine(dt.date(1899, 12, 30), dt.time())
NOT_A_DATE = "is not a date. Write it as 2025-06-11, or as 2025-06-11 10:00 with its time"

MONTH_NAMES = (
    *("january jan enero ene", "february feb febrero", "march mar marzo", "april apr abril abr", "may mayo"),
    *("june jun junio", "july jul julio", "august aug agosto ago", "september sep sept septiembre setiembre set"),
    *("october oct octubre", "november nov noviembre", "december dec diciembre dic"),
)
MONTHS = {name: number for number, names in enumerate(MONTH_NAMES, 1) for name in names.split()}
FILLER = re.compile(
    r"\b(?:(?:mon|tues?|wed(?:nes)?|thu(?:rs?)?|fri|sat(?:ur)?|sun)(?:day)?|lun(?:es)?|martes|mie(?:rcoles)?"
    r"|jue(?:ves)?|vie(?:rnes)?|sab(?:ado)?|dom(?:ingo)?|del?|of|at|a las?)\b"
    r"|(?<=\d)(?:st|nd|rd|th|o)\b|(?:星期|周)[一二三四五六日天]"
)
OFFSETS = {
    **dict.fromkeys(("z", "utc", "gmt"), 0),
    **dict.fromkeys(("sgt", "hkt", "北京时间"), 8),
    **{"bst": 1, "cet": 1, "cest": 2, "jst": 9, "kst": 9, "est": -5, "edt": -4, "cdt": -5, "pst": -8, "pdt": -7},
}
PLACES = {
    **dict.fromkeys(("et", "eastern", "new york", "ny"), "America/New_York"),
    **dict.fromkeys(("beijing", "shanghai", "china", "北京"), "Asia/Shanghai"),
    **dict.fromkeys(("mexico city", "cdmx"), "America/Mexico_City"),
    **{"ct": "America/Chicago", "chicago": "America/Chicago", "pt": "America/Los_Angeles"},
    **{"london": "Europe/London", "uk": "Europe/London", "singapore": "Asia/Singapore"},
}
OFFSET = r"(?:utc|gmt)? ?(?P<sign>[-+])(?P<hours>\d\d?)(?::?(?P<minutes>[0-5]\d))?"
HALF = r"[ap]\.? ?m\b\.?"
TIME = re.compile(
    rf"(?:(?<=\d)t|(?P<early_half>上午|早上|凌晨|中午|下午|晚上) ?|(?<![\d:]))(?P<hour>\d\d?)"
    rf"(?:(?:[:h时点]|\.(?=\d\d ?{HALF}))(?P<minute>\d\d)分?(?::?(?P<second>\d\d)(?:[.,](?P<fraction>\d+))?秒?)?"
    rf"|[时点]|(?= ?{HALF})) ?(?P<half>{HALF})?(?: ?(?:hrs?|h|horas)\b\.?)?"
    rf"(?: ?\(?(?P<zone>{OFFSET}(?![\d/-])|(?:{'|'.join([*OFFSETS, *PLACES, 'cst'])})(?![a-z]))\)?)?",
    re.ASCII,
)
ISO = re.compile(
    r"(?:19[1-9]|20\d)\d-\d\d-\d\d[ T](?:[01]\d|2[0-3]):\d\d(?::\d\d)?(?:Z|[-+](?:0\d|1[0-4]):[0-5]\d)?", re.ASCII
)
NUMERIC = re.compile(r"(\d\d?)([-/. ])(\d\d?)\2(\d{4}|\d\d)", re.ASCII)


class Moment(NamedTuple):
    """As much as a cell says."""

    day: dt.date | None
    time: dt.time | None
    zone: dt.tzinfo | None = None


def read_moment(cell: str, stated_order: str, settled_order: Callable[[], str]) -> Moment | None:
    """None for a blank. `settled_order` is asked only about a date that could be read either way."""
    try:
        if ISO.fullmatch(cell):
            moment = dt.datetime.fromisoformat(cell)
            return Moment(moment.date(), moment.time(), moment.tzinfo)
        text = simple(cell)
        if text in BLANKS:
            return None
        if re.fullmatch(r"(?:[1-7]\d{4}(?:[.,]\d+)?|0[.,]\d+)", text, re.ASCII):
            return _serial(text)
        rest, clock = _without_time(text)
        days = _days(rest) if rest or not clock else {}
        time, zone = _time(clock) if clock else (None, None)
    except BadCell:
        raise
    except ValueError:
        raise BadCell("is not a date or time that exists") from None
    if not days:
        return Moment(None, time, zone)
    if stated_order and "" not in days and stated_order not in days:
        raise BadCell(f"is not a date with its {'day' if stated_order == 'dmy' else 'month'} first")
    if len(set(days.values())) == 1:
        return Moment(next(iter(days.values())), time, zone)
    if order := stated_order or settled_order():
        return Moment(days[order], time, zone)
    either = " or ".join(f"{day.day} {day:%B %Y}" for day in days.values())
    raise BadCell(f"could be {either}, and the other dates do not show which", DATE_ORDER)


def _serial(text: str) -> Moment:
    """A spreadsheet's count of days. Below one it is a time alone."""
    days = float(text.replace(",", "."))
    moment = SERIAL_EPOCH + dt.timedelta(seconds=round(days * 86400))
    return Moment(moment.date() if days >= 1 else None, moment.time() if days % 1 else None)


def _without_time(text: str) -> tuple[str, re.Match[str] | None]:
    if len(text) > 80:
        raise BadCell(NOT_A_DATE)
    text = re.sub(r"^(\d{8})[t ]?(\d\d)(\d\d)(\d\d)?(?!\d)", lambda m: f"{m[1]} {m[2]}:{m[3]}:{m[4] or '00'}", text)
    clock = TIME.search(text)
    return (f"{text[: clock.start()]} {text[clock.end() :]}".strip() if clock else text), clock


def _time(clock: re.Match[str]) -> tuple[dt.time, dt.tzinfo | None]:
    hour, half = int(clock["hour"]), clock["half"] or clock["early_half"]
    if half == "中午":
        hour += 12 * (hour < 6)
    elif half:
        afternoon = half.startswith(("p", "下", "晚"))
        if hour > 12 and not afternoon:
            raise ValueError
        hour = hour if hour > 12 else hour % 12 + 12 * afternoon
    microseconds = int((clock["fraction"] or "").ljust(6, "0")[:6])
    time = dt.time(hour, int(clock["minute"] or 0), int(clock["second"] or 0), microseconds)
    return time, read_zone(clock["zone"]) if clock["zone"] else None


def read_zone(text: str) -> dt.tzinfo | None:
    """A zone named in a cell or a header. None if the words name none."""
    name = re.sub(r"^hora (?:de )?| time$", "", simple(text))
    if name == "cst":
        raise BadCell("is in CST, which is both China's time and Chicago's. Write +08:00 or -06:00")
    if name in OFFSETS:
        return dt.timezone(dt.timedelta(hours=OFFSETS[name]))
    if (found := re.fullmatch(OFFSET, name)) and int(found["hours"]) <= 14:
        offset = dt.timedelta(hours=int(found["hours"]), minutes=int(found["minutes"] or 0))
        return dt.timezone(-offset if found["sign"] == "-" else offset)
    if found:
        raise BadCell("has an offset that no time zone has")
    place = PLACES.get(name.rpartition("/")[2].replace("_", " "))
    return ZoneInfo(place) if place else None


@lru_cache(maxsize=CACHED)
def _days(text: str) -> dict[str, dt.date]:
    """The date under each order that gives one, or under "" when order does not come into it."""
    text = FILLER.sub(" ", text).strip(" ,.()-")
    if found := NUMERIC.fullmatch(text):
        first, second, year = int(found[1]), int(found[3]), found[4]
        orders = {"dmy": (second, first), "mdy": (first, second)}
        days = {order: _date(year, month, day) for order, (month, day) in orders.items() if month <= 12}
        if not days:
            raise ValueError
        return days
    parts = re.findall(r"[0-9]+|[^\W0-9年月日号]+", text)
    if re.fullmatch(r"(?:19|20)\d{6}", text):
        parts = [text[:4], text[4:6], text[6:]]
    names, numbers = [p for p in parts if p in MONTHS], [p for p in parts if p.isascii() and p.isdigit()]
    if len(parts) == len(numbers) == 3 and (len(parts[0]) == 4 or "年" in text):
        return {"": _date(parts[0], int(parts[1]), int(parts[2]))}
    if len(parts) == 3 and len(names) == 1 and len(numbers) == 2:
        day, year = reversed(numbers) if len(numbers[0]) == 4 else numbers
        return {"": _date(year, MONTHS[names[0]], int(day))}
    if len(parts) == len(names) + len(numbers) == 2:
        raise BadCell("is not a whole date: it needs a day, a month and a year")
    raise BadCell(NOT_A_DATE)


def _date(year: str, month: int, day: int) -> dt.date:
    number = int(year) + (0 if len(year) != 2 else 2000 if int(year) < CENTURY_TURNS else 1900)
    if not FIRST_YEAR <= number <= LAST_YEAR or max(month, day) > 31:
        raise ValueError
    return dt.date(number, month, day)


def _possible_days(cell: str) -> dict[str, dt.date]:
    try:
        return _days(_without_time(simple(cell))[0])
    except ValueError:
        return {}


def date_order_shown(cell: str) -> str:
    """`dmy` or `mdy`, if this cell can be read in only one of them."""
    days = _possible_days(cell)
    return next(iter(days)) if len(days) == 1 else ""


def is_date(cell: str) -> bool:
    try:
        moment = read_moment(cell, "", lambda: "dmy")
    except BadCell:
        return False
    return bool(moment and moment.day)


@lru_cache(maxsize=CACHED)
def _offset_all_day(day: dt.date, zone: dt.tzinfo) -> dt.timedelta | None:
    """None on a day when the clocks change."""
    start, end = dt.datetime.combine(day, dt.time.min, zone), dt.datetime.combine(day, dt.time.max, zone)
    return start.utcoffset() if start.utcoffset() == end.replace(fold=1).utcoffset() else None


def in_utc(day: dt.date, time: dt.time, zone: dt.tzinfo, repeated_hour: str) -> dt.datetime:
    if (offset := _offset_all_day(day, zone)) is not None:
        return dt.datetime.combine(day, time, dt.UTC) - offset
    local = dt.datetime.combine(day, time, zone)
    first, second = local.utcoffset(), local.replace(fold=1).utcoffset()
    if first is not None and second is not None and first != second:
        if first < second:
            raise BadCell(f"is in the hour that daylight saving skips in {zone}")
        if not repeated_hour:
            raise BadCell(f"came twice in {zone}, in the hour that daylight saving repeats", REPEATED_HOUR)
        local = local.replace(fold=int(repeated_hour == "second"))
    return local.astimezone(dt.UTC)


def is_zone(text: str) -> bool:
    try:
        return read_zone(text) is not None
    except BadCell:
        return True
