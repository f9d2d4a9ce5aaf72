"""A price's own page: what it is, when it runs, and what it has been."""

from itertools import pairwise
from typing import Any

from django.http import HttpResponse
from django.shortcuts import get_object_or_404, render

from indices.averaging import METHODS as AVERAGE_METHODS
from indices.averaging import PERIODS, current_averages
from indices.calendars import calendar_name, confirmed_through
from indices.engine import Slot
from indices.engine.calendars import DAY
from indices.engine.formulas import input_codes, rate_pair
from indices.engine.methodology import DERIVED, REPORTED
from indices.lookup import Timetable
from indices.models import Instrument
from indices.wording import METHODS, differences, facts
from pricing_desk import clock
from pricing_desk.accounts.access import Request, allow
from pricing_desk.accounts.roles import DESK
from pricing_desk.common.charts import Mark, Series, xy_chart
from pricing_desk.common.pages import page_of, slice_of

CHARTED = 260  # about a year of a daily price
COMING = 5


@allow(*DESK)
def instrument_page(request: Request, code: str) -> HttpResponse:
    instrument = get_object_or_404(Instrument, code=code)
    methodology = instrument.methodology
    prices = instrument.prices.current().newest_first().defer("rationale")
    dependents = Instrument.objects.filter(dependencies__needs=code).prefetch_related("versions")
    context = {
        **heading(request, instrument),
        **averages_context(request, instrument),
        "page": slice_of(request, prices, 10),
        "latest": prices.first(),
        "chart": _chart(instrument, list(prices[:CHARTED])[::-1]),
        "specification": facts(methodology, "Method") + facts(methodology, "Specification"),
        "rules": facts(methodology, "Calculation") + facts(methodology, "Review and publication"),
        "timetable": facts(methodology, "Timetable"),
        "coming": _coming(instrument),
        "calendar": calendar_name(instrument, instrument.today),
        "confirmed_through": confirmed_through(methodology.calendar),
        "inputs": Instrument.objects.filter(code__in=[*input_codes(methodology), methodology.reference_price]),
        "pair": rate_pair(methodology),
        "dependents": [
            each for each in dependents if code in (*input_codes(each.methodology), each.methodology.reference_price)
        ],
        "version": instrument.version_on(instrument.today),
        "versions": [
            (version, differences(earlier.methodology, version.methodology) if earlier else [])
            for earlier, version in pairwise([None, *instrument.all_versions])
            if version
        ][::-1],
    }
    context["averages"] = context["averages"][:6]
    return render(request, "indices/instrument.html", context)


@allow(*DESK)
def averages_page(request: Request, code: str) -> HttpResponse:
    instrument = get_object_or_404(Instrument, code=code)
    context = heading(request, instrument) | averages_context(request, instrument)
    context["averages"] = context["page"] = page_of(request, context["averages"])
    return render(request, "indices/averages.html", context)


def heading(request: Request, instrument: Instrument) -> dict[str, Any]:
    """For `indices/price_page.html`, which every page about one price extends."""
    methodology = instrument.methodology
    return {
        "instrument": instrument,
        "methodology": methodology,
        "method_name": METHODS[methodology.method],
        "covers": instrument.market_id in request.user.market_ids,
        "reported": methodology.method in REPORTED,
        "derived": methodology.method in DERIVED,
    }


def averages_context(request: Request, instrument: Instrument) -> dict[str, Any]:
    """For `indices/average_table.html`."""
    period = next((each for each in PERIODS if each == request.GET.get("period")), PERIODS[1])
    usual = instrument.methodology.average_method
    method = next((each for each in AVERAGE_METHODS if each == request.GET.get("method")), usual)
    return {
        "averages": current_averages(instrument, period, method)[::-1],
        "period": period,
        "periods": PERIODS,
        "average_method": method,
        "average_methods": AVERAGE_METHODS,
    }


def _chart(instrument: Instrument, prices: list) -> dict[str, Any] | None:
    ends = ("high", "low") if prices and all(price.low is not None for price in prices) else ("value",)
    series = [
        Series(end.capitalize(), [Mark(p.date, getattr(p, end), f"{p.date}: {p.quote}", size=2.5) for p in prices])
        for end in ends
    ]
    return xy_chart(f"{instrument.code} in {instrument.methodology.price_unit}", series, width=820)


def _coming(instrument: Instrument) -> list[Slot]:
    """For a price that is switched off, the sessions that it would have."""
    if instrument.methodology.method == "history":
        return []
    timetable = Timetable(instrument)
    slots = [timetable.next_from(clock.now())]
    if instrument.live_since and slots[0].date < instrument.live_since:
        slots = [timetable.after(instrument.live_since - DAY)]
    while len(slots) < COMING:
        slots.append(timetable.after(slots[-1].date))
    return [slot for slot in slots if not instrument.retired_on or slot.date < instrument.retired_on]
