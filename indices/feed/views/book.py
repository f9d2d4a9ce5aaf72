"""The price book: the list, a price's page, the daily sheet and the files."""

from datetime import date
from itertools import groupby, pairwise
from typing import Any

from dateutil.relativedelta import relativedelta
from django.http import HttpResponse, HttpResponseBase
from django.shortcuts import get_object_or_404, render
from django.utils import timezone

from indices.feed import book, reading, rows
from indices.feed.entitlements import (
    READERS,
    entitled_codes,
    entitled_instruments,
    entitled_notices,
    listed_instruments,
)
from indices.feed.forms import MOST_COMPARED, SPANS, BookForm, DateForm, DownloadForm
from indices.models import Instrument
from indices.search import matching
from indices.views.instruments import averages_context
from indices.wording import differences, facts
from pricing_desk import clock
from pricing_desk.accounts.access import Request, allow
from pricing_desk.accounts.models import Market
from pricing_desk.common.downloads import table_file
from pricing_desk.common.pages import cleaned, page_of, slice_of


@allow(*READERS)
def price_book(request: Request) -> HttpResponse:
    own = listed_instruments(request.user)
    markets = Market.objects.filter(pk__in=own.values("market")).values_list("code", "name")
    form = BookForm(request.GET, markets=list(markets))
    page = page_of(request, matching(own, **form.cleaned_data) if form.is_valid() else own.none())
    return render(request, "feed/book.html", {"form": form, "page": page, "lines": book.lines(list(page))})


@allow(*READERS)
def price(request: Request, code: str) -> HttpResponse:
    instrument = get_object_or_404(listed_instruments(request.user).select_related("market"), code=code)
    day = cleaned(DateForm(request.GET))["date"]
    (line,) = book.lines([instrument], day or date.max)
    history = instrument.prices.current().newest_first().defer("rationale").with_unit()
    page = slice_of(request, history, 10)
    context = {
        "instrument": instrument,
        "line": line,
        "earlier": bool(day),
        "page": page,
        "next": None if day else book.next_publication(instrument, line.price.date if line.price else None),
        **_chart(request, instrument, line.price.date if line.price and not day else instrument.today),
    }
    if shown := line.price:
        same_day = instrument.prices.filter(date=shown.date).newest_first()
        context["rationale"], context["revisions"] = same_day[0].rationale, same_day[1:]
        context["units"] = book.in_other_units(shown.quote, line.unit)
    return render(request, "feed/price.html", context)


@allow(*READERS)
def price_averages(request: Request, code: str) -> HttpResponse:
    instrument = get_object_or_404(listed_instruments(request.user), code=code)
    context = {"instrument": instrument, "methodology": instrument.methodology, **averages_context(request, instrument)}
    context["averages"] = context["page"] = page_of(request, context["averages"])
    return render(request, "feed/averages.html", context)


@allow(*READERS)
def price_methodology(request: Request, code: str) -> HttpResponse:
    instrument = get_object_or_404(listed_instruments(request.user), code=code)
    methodology, versions = instrument.methodology, instrument.all_versions
    notices, codes = entitled_notices(request.user, instrument).filter(kind="methodology"), entitled_codes(request.user)
    context = {
        "instrument": instrument,
        "methodology": methodology,
        "sections": {
            "Specification": facts(methodology, "Specification"),
            "Method": facts(methodology, "Method") + facts(methodology, "Calculation"),
            "Timetable": facts(methodology, "Timetable"),
            "Review and publication": facts(methodology, "Review and publication"),
        },
        # Versions made before the price was switched on were drafts.
        "changes": [
            (new.effective_from, differences(old.methodology, new.methodology))
            for old, new in pairwise(versions)
            if instrument.live_since and new.effective_from > instrument.live_since
        ],
        "notices": [rows.notice_row(each, codes) for each in notices.order_by("-id")[:10]],
    }
    return render(request, "feed/methodology.html", context)


@allow(*READERS)
def daily_sheet(request: Request) -> HttpResponse:
    form = DateForm(request.GET or {"date": timezone.localdate(clock.now())})
    day = cleaned(form)["date"] or timezone.localdate(clock.now())
    instruments = listed_instruments(request.user).select_related("market").order_by("market__name", "code")
    lines = [line for line in book.lines(list(instruments), day) if line.price]
    markets = [(market, list(own)) for market, own in groupby(lines, lambda line: line.instrument.market)]
    return render(request, "feed/sheet.html", {"form": form, "day": day, "markets": markets})


@allow(*READERS)
def download(request: Request) -> HttpResponseBase:
    wanted = cleaned(DownloadForm(request.GET))
    codes, columns = wanted["code"].split(), rows.price_columns(rationale=True)
    instruments = matching(reading.chosen_instruments(request.user, codes), wanted["q"], wanted["market"])
    if wanted["what"] == "latest":
        shown = set(instruments.values_list("code", flat=True))
        latest = reading.latest(request.user, codes, wanted["date"], rationale=True)
        found: Any = [row for row in latest if row["code"] in shown]
    elif wanted["what"] == "history":
        found = reading.price_rows(reading.history(instruments), rationale=True)
    else:
        found = reading.average_rows(instruments, wanted["period"] or "month", wanted["method"] or None)
        columns = rows.AVERAGE_COLUMNS
    name = "-".join([*codes[:1], wanted["what"], *([str(wanted["date"])] if wanted["date"] else [])])
    return table_file(name, wanted["format"], columns, rows.as_cells(columns, found))


def _chart(request: Request, instrument: Instrument, until: date) -> dict[str, Any]:
    span = request.GET.get("span", "") if request.GET.get("span") in SPANS else next(iter(SPANS))
    asked = list(dict.fromkeys(request.GET.get("compare", "").upper().replace(",", " ").split()))
    others = entitled_instruments(request.user).filter(code__in=asked[:MOST_COMPARED]).exclude(pk=instrument.pk)
    compared = list(others) if asked else []
    return {
        "chart": book.history_chart([instrument, *compared], until - relativedelta(months=SPANS[span][1])),
        "span": span,
        "spans": {key: label for key, (label, _) in SPANS.items()},
        "compare": " ".join(asked),
        "not_compared": sorted({*asked} - {each.code for each in (instrument, *compared)}),
    }


@allow(*READERS)
def price_choices(request: Request) -> HttpResponse:
    """Suggestions for the last code in the box that compares prices."""
    *kept, typed = request.GET.get("compare", "")[:200].replace(",", " ").split(" ")
    found = matching(listed_instruments(request.user), typed)[:20]
    return render(request, "feed/choices.html", {"kept": "".join(f"{each} " for each in kept if each), "found": found})
