"""What the price book shows beside the published rows: the change, other units, the next time, the chart."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date, datetime
from decimal import Decimal
from fractions import Fraction
from typing import Any

from django.db.models import OuterRef, Subquery

from indices.engine import Quote
from indices.engine.arithmetic import CENT, to_tick
from indices.engine.calendars import DAY
from indices.engine.units import KILOGRAMS, convert_price
from indices.lookup import Timetable
from indices.models import Instrument, PublishedPrice
from pricing_desk import clock
from pricing_desk.common.charts import Mark, Series, xy_chart


@dataclass(frozen=True)
class Line:
    instrument: Instrument
    price: PublishedPrice | None = None
    previous: Decimal | None = None

    @property
    def unit(self) -> str:
        return self.price.unit if self.price else ""

    @property
    def change(self) -> Decimal | None:
        return None if not self.price or self.previous is None else self.price.value - self.previous

    @property
    def change_pct(self) -> Decimal | None:
        if self.change is None or not self.previous:
            return None
        return to_tick(100 * Fraction(self.change) / abs(Fraction(self.previous)), CENT)


def lines(instruments: Sequence[Instrument], day: date = date.max) -> list[Line]:
    """Each one's last price dated on or before the day, and its change from the date before."""
    prices = PublishedPrice.objects.newest_first()
    newest = prices.filter(instrument=OuterRef("pk"), date__lte=day).values("pk")[:1]
    before = prices.filter(instrument=OuterRef("instrument"), date__lt=OuterRef("date")).values("value")[:1]
    ids = Instrument.objects.filter(pk__in=[each.pk for each in instruments]).values_list(Subquery(newest))
    found: Any = PublishedPrice.objects.filter(pk__in=ids).annotate(previous=Subquery(before)).with_unit()
    standing = {price.instrument_id: (price, price.previous) for price in found.defer("rationale")}
    return [Line(instrument, *standing.get(instrument.pk, ())) for instrument in instruments]


def in_other_units(quote: Quote, unit: str) -> list[tuple[str, Quote]]:
    """The same currency for each other weight. They are for reading: only the price itself is published."""
    currency, _, own = unit.partition("/")
    found = []
    for weight in KILOGRAMS if own in KILOGRAMS else ():
        tick = CENT if KILOGRAMS[weight] > 1 else Decimal("0.0001")
        figures = (quote.value,) if quote.low is None else (quote.value, *quote.ends)
        converted = (to_tick(convert_price(Fraction(each), own, weight), tick) for each in figures)
        found += [] if weight == own else [(f"{currency}/{weight}", Quote(*converted))]
    return found


def next_publication(instrument: Instrument, last: date | None) -> tuple[str, datetime] | None:
    """`at` or `by`, and the time. One that is overdue has a delay notice instead."""
    if not instrument.live_since or instrument.methodology.method == "history":
        return None
    timetable = Timetable(instrument)
    slot = timetable.after(max(last or date.min, instrument.today - DAY, instrument.live_since - DAY))
    if slot.late_at < clock.now():
        slot = timetable.after(slot.date)
    if not instrument.runs_on(slot.date):
        return None
    at_a_time = instrument.version_on(slot.date).methodology.publishes.startswith("at ")
    return ("at", slot.publish_from) if at_a_time else ("by", slot.late_at)


def history_chart(instruments: Sequence[Instrument], since: date) -> dict[str, Any] | None:
    """Prices in different units are drawn as 100 on their first date."""
    units = [each.methodology.price_unit for each in instruments]
    rebased = len({*units}) > 1
    series = []
    for instrument, unit in zip(instruments, units, strict=True):
        prices = instrument.prices.current().filter(date__gte=since).order_by("date")
        rows = list(prices.values_list("date", "value"))
        base, places = next((abs(value) for _, value in rows if value), 1), instrument.places
        marks = [
            Mark(day, 100 * value / base if rebased else value, f"{day}: {_spelt(value, places)} {unit}", size=2.5)
            for day, value in rows
        ]
        series.append(Series(instrument.code, marks))
    return xy_chart(
        "Each price as 100 on its first date" if rebased else f"History, {units[0]}", series, width=760, height=260
    )


def _spelt(value: Decimal, places: int) -> str:
    return f"{value:,.{max(places, -int(value.as_tuple().exponent))}f}"
