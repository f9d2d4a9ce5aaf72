"""Gathering a derived price's inputs from what is stored."""

from datetime import date

from indices.engine import Component, DerivedInputs, Methodology, Rate
from indices.engine.formulas import input_codes, rate_pair
from indices.engine.rates import week_before
from indices.lookup import calendar_of
from indices.models import ExchangeRate, PublishedPrice


def derived_inputs(methodology: Methodology, day: date) -> DerivedInputs:
    codes = input_codes(methodology)
    prices = PublishedPrice.objects.filter(instrument__code__in=codes).select_related("instrument", "version")
    components = [
        Component(price.instrument.code, price.quote, price.version.methodology.price_unit, price.pk)
        for price in prices.filter(date=day).current().order_by("instrument__code")
    ]
    base = earliest.value if (earliest := base_price(methodology)) else methodology.base_value
    rates: list[Rate] = []
    if pair := rate_pair(methodology):
        rates = week_rates(pair, day) if methodology.method == "fx_week_average" else day_rates(pair, day)
    return DerivedInputs(
        methodology=methodology, date=day, components=tuple(components), rates=tuple(rates), base_value=base
    )


def base_price(methodology: Methodology) -> PublishedPrice | None:
    """A relative index with no stated base rests on its input's first price."""
    if methodology.method != "relative" or methodology.base_value is not None:
        return None
    return (
        PublishedPrice.objects.filter(instrument__code__in=input_codes(methodology)).current().order_by("date").first()
    )


def day_rates(pair: str, day: date) -> list[Rate]:
    """The day's rate, or else the latest before it, as a list of one or none."""
    known = ExchangeRate.objects.filter(pair=pair, date__lte=day, value__isnull=False)
    return [stored.rate for stored in known.order_by("-date")[:1]]


def week_rates(pair: str, day: date) -> list[Rate]:
    known = ExchangeRate.objects.filter(pair=pair, date__range=week_before(day), value__isnull=False)
    return [stored.rate for stored in known.order_by("date")]


def rates_awaited(methodology: Methodology, day: date) -> list[date]:
    """The dates whose rate the desk waits for, until it is entered or someone confirms that there is none."""
    if not (pair := rate_pair(methodology)):
        return []
    wanted = [day]
    if methodology.method == "fx_week_average":
        wanted = list(calendar_of("MX-bank" if "MXN" in pair else "weekdays").working_days(*week_before(day)))
    answered = set(ExchangeRate.objects.filter(pair=pair, date__in=wanted).values_list("date", flat=True))
    return [each for each in wanted if each not in answered]
