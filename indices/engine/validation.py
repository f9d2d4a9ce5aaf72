"""Refusing a methodology that the engine or the schedule could trip on, before anything is priced by it."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import fields
from decimal import Decimal
from typing import Any, get_args
from zoneinfo import ZoneInfo, ZoneInfoNotFoundError

from indices.engine.attributes import as_number, key
from indices.engine.errors import RuleError, SettingError
from indices.engine.formulas import CODE, input_codes, rate_pair
from indices.engine.inputs import Point
from indices.engine.methodology import ASSESSMENTS, DERIVED, INDICES, LADDERS, REPORTED, Ground, Method, Methodology
from indices.engine.rates import RATE_CURRENCY
from indices.engine.schedule import TIME, publication_times, recurrence
from indices.engine.units import KILOGRAMS, split_unit

CHOICES: dict[str, tuple[str, ...]] = {
    "method": get_args(Method),
    "volume_unit": tuple(KILOGRAMS),
    "on_holiday": ("skip", "next"),
    "window": ("24h", "since previous"),
    "rate_basis": ("daily", "week_average"),
    "average_method": ("simple", "rolling"),
}
TERM_WORDS = {"vat": ("included", "excluded"), "weight_basis": ("actual", "theoretical")}
HUGE, FINEST = 10**12, Decimal("0.000001")
# setting: (least, most), both included
LIMITS: dict[str, tuple[Decimal | int, int]] = {
    "tick": (FINEST, 10**6),
    "min_volume": (FINEST, HUGE),
    "max_volume": (FINEST, HUGE),
    "late_after_minutes": (0, 1440),
    "vat_pct": (0, 100),
    "days_in_year": (360, 366),
    "min_points": (1, 1000),
    "band_pct": (FINEST, 100),
    "low_volume_pct": (0, 100),
    "fence_iqr": (0, 100),
    "min_trades": (1, 1000),
    "min_quotes": (1, 1000),
    "trades_weight_pct": (0, 100),
    "tradeable_weight_pct": (0, 100),
    "antitrust_cap_pct": (FINEST, 100),
    "priority_hours": (1, 24 * 31),
    "base_value": (FINEST, HUGE),
    "max_rate_age_days": (0, 366),
    "large_move_pct": (FINEST, 10**4),
}
OPTIONAL = {each.name for each in fields(Methodology) if each.default is None}
ATTRIBUTE = re.compile(r"[a-z][a-z0-9]*(_[a-z0-9]+)*")
# A deal sheet has one column for each attribute, beside these.
RESERVED = {each.name for each in fields(Point)} | {"code", "deal_ref", "notes"}


def check(methodology: Methodology) -> None:
    """Raise a `SettingError`, the `RuleError` that names its setting, for the first thing that is wrong."""
    for part in (_choices, _figures, _unit, _volumes, _base, _ranges, _timetable, _times, _inputs):
        part(methodology)


def _need(holds: object, setting: str, problem: str) -> None:
    if not holds:
        raise SettingError(setting, problem)


@contextmanager
def _reading(setting: str) -> Iterator[None]:
    try:
        yield
    except RuleError as error:
        raise SettingError(setting, str(error)) from None


def _within(figure: Any, least: Decimal | int, most: int) -> bool:
    exact = isinstance(figure, int) or (isinstance(figure, Decimal) and figure.is_finite())
    return exact and least <= figure <= most


def _choices(methodology: Methodology) -> None:
    for setting, allowed in CHOICES.items():
        value = getattr(methodology, setting)
        _need(value in allowed, setting, f"“{value}” is not one of {', '.join(allowed)}")
    grounds, known = methodology.correction_grounds, get_args(Ground)
    _need(grounds and set(grounds) <= set(known), "correction_grounds", f"choose one or more of {', '.join(known)}")


def _figures(methodology: Methodology) -> None:
    for setting, (least, most) in LIMITS.items():
        figure = getattr(methodology, setting)
        if figure is not None or setting not in OPTIONAL:
            _need(_within(figure, least, most), setting, f"{figure} is not a figure from {least} to {most:,}")
    _need(not methodology.tick % FINEST, "tick", f"{methodology.tick} has more than 6 decimals")


def _unit(methodology: Methodology) -> None:
    # A relative price is in points, and an imported history may be in any unit at all.
    if methodology.method not in ("relative", "history"):
        with _reading("price_unit"):
            split_unit(methodology.price_unit)
    _need(methodology.method == "history" or methodology.price_unit.strip(), "price_unit", "it is empty")


def _volumes(methodology: Methodology) -> None:
    least, most = methodology.min_volume, methodology.max_volume
    if methodology.method in (*INDICES, *LADDERS):
        _need(least, "min_volume", "this method needs one: it is the weight of a point that states no volume")
    if least and most:
        room = least <= most if methodology.max_volume_included else least < most
        _need(room, "max_volume", f"no volume fits between the minimum of {least} and {most}")


def _attribute(name: str, setting: str) -> None:
    _need(ATTRIBUTE.fullmatch(name) and len(name) <= 40, setting, f"write “{name}” in lower_snake_case, as width_mm")
    _need(name not in RESERVED, setting, f"“{name}” is a field of every data point, so it cannot be an attribute")


def _base(methodology: Methodology) -> None:
    for name, values in methodology.base.items():
        if words := TERM_WORDS.get(name):
            _need(len(values) == 1 and values[0] in words, "base", f"{name} is either {' or '.join(words)}")
            continue
        _attribute(name, "base")
        _need(values and all(map(key, values)), "base", f"{name} has an empty value")
        if allowed := methodology.ranges.get(name):
            for value in values:
                figure = as_number(value)
                _need(figure is not None and figure in allowed, "base", f"{name} {value} is outside its range")


def _ranges(methodology: Methodology) -> None:
    for name, allowed in methodology.ranges.items():
        _attribute(name, "ranges")
        ends = [end for end in (allowed.low, allowed.high) if end is not None]
        _need(ends, "ranges", f"{name} needs a low end, a high end or both")
        _need(all(_within(end, -HUGE, HUGE) for end in ends), "ranges", f"an end of {name} is not a usable figure")
        _need(ends == sorted(ends), "ranges", f"{name} runs backwards, from {allowed.low} down to {allowed.high}")


def _timetable(methodology: Methodology) -> None:
    with _reading("schedule"):
        recurrence(methodology.schedule)
    try:
        ZoneInfo(methodology.zone)
    except (ZoneInfoNotFoundError, ValueError, OSError):
        raise SettingError("zone", f"“{methodology.zone}” is not a time zone: write it as Asia/Shanghai") from None
    _need(methodology.calendar.strip(), "calendar", "it is empty")
    if hours := methodology.priority_hours:
        _need(methodology.window != "24h" or hours < 24, "priority_hours", "it must be narrower than the 24h window")


def _times(methodology: Methodology) -> None:
    deadline, reported = methodology.deadline, methodology.method in REPORTED
    if deadline or reported:
        _need(re.fullmatch(TIME, deadline), "deadline", f"“{deadline}” is not a time: write it as 16:30")
    _need(not deadline or methodology.method not in DERIVED, "deadline", "a derived price collects no data")
    _need(methodology.publishes or not reported, "publishes", "say when, such as at 16:30 or by 17:00")
    with _reading("publishes"):
        times = publication_times(methodology)
    start, due, mode = times["start"], times["at"] or times["by"], times["mode"]
    _need(not start or start < due, "publishes", f"from {start} is not before by {due}")
    first = due if mode else start or due
    _need(deadline <= first, "publishes", f"{first} is before the deadline of {deadline}")
    if mode:
        _need(methodology.method in ASSESSMENTS, "publishes", f"only an assessment is published {mode}")
    if mode == "intraday":
        _need(start, "publishes", "an intraday price needs both its times, as intraday from 09:00 by 16:30")
    if mode == "on settlement":
        _need(methodology.schedule.startswith("monthly"), "publishes", "a contract price needs a monthly schedule")
        _need(not start, "publishes", "a contract price goes out when it settles: write on settlement by 17:00")


def _inputs(methodology: Methodology) -> None:
    method, reference = methodology.method, methodology.reference_price
    _need(not reference or CODE.fullmatch(reference), "reference_price", f"“{reference}” is not a price code")
    _need(method in DERIVED or not methodology.inputs, "inputs", "only a derived price has inputs")
    _need(method not in DERIVED or methodology.inputs.strip(), "inputs", "name the prices that it is made from")
    with _reading("inputs"):
        codes, pair = input_codes(methodology), rate_pair(methodology)
    _need(len(set(codes)) == len(codes), "inputs", "a price is listed twice")
    _need(method != "relative" or len(codes) == 1, "inputs", "a relative price has exactly one input")
    if pair:
        currency = split_unit(methodology.price_unit)[0]
        own = {currency, RATE_CURRENCY.get(currency)} & {pair[:3], pair[3:]}
        _need(own and pair[:3] != pair[3:], "inputs", f"{pair} does not convert another currency to {currency}")
    if weights := methodology.weights:
        _need(method == "composite", "weights", "only a composite has weights")
        odd = ", ".join(sorted(set(weights) ^ set(codes)))
        _need(not odd, "weights", f"give one for each input and for nothing else; check {odd}")
        for code, weight in weights.items():
            _need(_within(weight, FINEST, HUGE), "weights", f"the weight of {code} must be above zero")
