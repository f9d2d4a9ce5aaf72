"""The feed's query parameters. Each is read and described here once, without a serializer's cost on every call."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from datetime import UTC, date, datetime
from typing import Any

from drf_spectacular.utils import OpenApiParameter
from rest_framework.request import Request

from indices.averaging import METHODS, PERIODS
from indices.models import Notice
from pricing_desk.common.refusals import Refused

MOST_CODES, LARGEST_PAGE = 500, 1000


def _codes(text: str) -> list[str]:
    codes = list(dict.fromkeys(text.upper().replace(",", " ").split()))
    if len(codes) > MOST_CODES:
        raise ValueError
    return codes


def _date(text: str) -> date:
    if not 1900 <= (day := date.fromisoformat(text)).year <= 2200:
        raise ValueError
    return day


def _instant(text: str) -> datetime:
    # A plus sign that nobody escaped arrives as a space.
    moment = datetime.fromisoformat(re.sub(r"(:\d\d(?:\.\d+)?) (\d\d:?\d\d)$", r"\1+\2", text))
    if not moment.tzinfo or not 1900 <= moment.year <= 2200:
        raise ValueError
    return moment.astimezone(UTC)


def count(text: str) -> int:
    if not 0 <= int(text) < 2**62:
        raise ValueError
    return int(text)


def _page_size(text: str) -> int:
    if not 1 <= int(text) <= LARGEST_PAGE:
        raise ValueError
    return int(text)


@dataclass(frozen=True)
class Parameter:
    about: str
    expected: str = ""
    read: Callable[[str], Any] = str
    type: Any = str
    default: Any = None
    choices: Sequence[str] = ()


DATE = "a date, such as 2025-06-30"
PARAMETERS = {
    "code": Parameter(
        "Price codes, with commas. If left out, all of yours.", f"up to {MOST_CODES} codes", _codes, str, ()
    ),
    "date": Parameter("The latest price dated on or before this.", DATE, _date, date),
    "first": Parameter("The first date.", DATE, _date, date),
    "last": Parameter("The last date.", DATE, _date, date),
    "known_at": Parameter(
        "The figures as they stood at this instant, before any later correction.",
        "a time with its offset, such as 2025-06-30T16:30:00Z",
        _instant,
        datetime,
    ),
    "rationale": Parameter("Add each price's rationale.", "", "true".__eq__, bool, False, ("true", "false")),
    "period": Parameter("What to average over.", default="month", choices=PERIODS),
    "method": Parameter("If left out, each price's own.", choices=METHODS),
    "kind": Parameter("Only this kind.", choices=Notice.Kind.values),
    "after": Parameter("The `cursor` of your last call. If left out, from the start.", "a whole number", count, int, 0),
    "cursor": Parameter("From `next`."),
    "page_size": Parameter("Rows on a page of JSON.", f"a number from 1 to {LARGEST_PAGE}", _page_size, int, 100),
}


def asked(request: Request, names: Sequence[str]) -> dict[str, Any]:
    """A misspelt parameter is refused: ignoring `known_at` would give today's figures for a past instant's."""
    query = request.query_params
    if unknown := sorted(query.keys() - {*names, "format"}):
        raise Refused(f"There is no parameter {unknown[0]}. This route takes: {', '.join(names)}.", unknown[0])
    found = {}
    for name in names:
        parameter, text = PARAMETERS[name], ",".join(query.getlist(name))
        try:
            if text and parameter.choices and text not in parameter.choices:
                raise ValueError
            found[name] = parameter.read(text) if text else parameter.default
        except ValueError:
            expected = parameter.expected or " or ".join(parameter.choices)
            raise Refused(f"{name} must be {expected}, not “{text[:60]}”.", name) from None
    if found.get("first") and found.get("last") and found["first"] > found["last"]:
        raise Refused("first is after last.", "first")
    return found


def described(names: Sequence[str]) -> list[OpenApiParameter]:
    chosen = ((name, PARAMETERS[name]) for name in names)
    return [
        OpenApiParameter(name, each.type, description=each.about, enum=each.choices if each.type is str else None)
        for name, each in chosen
    ]
