"""Filters and tags that every template has."""

from datetime import date, datetime
from decimal import Decimal
from fractions import Fraction
from typing import Any
from urllib.parse import urlencode

from django import template
from django.urls import reverse
from django.utils import timezone
from django.utils.html import format_html

from pricing_desk import clock

register = template.Library()
BLANK = "–"


@register.filter
def figure(value: Decimal | Fraction | int | str | None, places: int = 0) -> str:
    """With thousands separators and at least `places` decimals. Only a working fraction is rounded, to four."""
    if value is None or value == "":
        return BLANK
    exact = Decimal(round(value * 10_000)).scaleb(-4) if isinstance(value, Fraction) else Decimal(value)
    needed = -int(exact.normalize().as_tuple().exponent)
    return f"{exact:,.{max(needed, int(places), 0)}f}"


@register.filter
def printed(value: Decimal) -> str:
    """A published figure, with the decimals that it was published with."""
    return f"{value:,f}"


@register.filter
def signed(value: Decimal | Fraction | None, places: int = 0) -> str:
    return ("+" if value is not None and value > 0 else "") + figure(value, places)


@register.filter
def quote(value: Any, places: int = 0) -> str:
    """Anything with `value`, `low` and `high`: a range as its two ends, or else the one figure."""
    if not value:
        return BLANK
    if value.low is None:
        return figure(value.value, places)
    return f"{figure(value.low, places)}–{figure(value.high, places)}"


@register.filter
def day(value: date | None) -> str:
    if isinstance(value, datetime):
        value = timezone.localtime(value)
    return f"{value:%a} {value.day} {value:%b %Y}" if value else BLANK


@register.filter
def moment(value: datetime | None) -> str:
    """In the signed-in person's zone, which it names."""
    return f"{day(value)}, {timezone.localtime(value):%H:%M:%S} {zone_name()}" if value else BLANK


@register.filter
def hour(value: datetime | None) -> str:
    """A time for a table whose heading names the zone, with its date unless that is today."""
    if not value:
        return BLANK
    local = timezone.localtime(value)
    same_day = local.date() == timezone.localtime(clock.now()).date()
    return f"{local:%H:%M}" if same_day else f"{local.day} {local:%b %H:%M}"


@register.filter
def words(value: str) -> str:
    return str(value).replace("_", " ")


@register.filter
def starts_with(text: str, start: str) -> bool:
    return text.startswith(start)


@register.simple_tag
def zone_name() -> str:
    """The city, since an abbreviation such as CST names several zones."""
    return words(timezone.get_current_timezone_name().rpartition("/")[2])


@register.simple_tag
def query(**parameters: Any) -> str:
    """A query string of those that are set."""
    return urlencode({name: value for name, value in parameters.items() if value})


@register.simple_tag
def countdown(until: datetime) -> str:
    """`desk.js` counts from the server's seconds, so a wrong clock on the reader's computer does not matter."""
    return format_html('<span class="countdown" data-seconds="{}"></span>', int((until - clock.now()).total_seconds()))


@register.simple_tag
def dialog_link(label: str, route: str, *args: Any, css: str = "", query: str = "") -> str:
    """A link to a `form_page` that opens in the dialog, or as a page without JavaScript."""
    url = reverse(route, args=args) + query
    return format_html('<a class="{}" href="{}" hx-get="{}" hx-target="#dialog">{}</a>', css, url, url, label)
