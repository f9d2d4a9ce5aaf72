from django.http import HttpResponse
from django.shortcuts import get_object_or_404, render
from django.urls import reverse

from indices.actions import rates as actions
from indices.forms.rates import AmendmentForm, NoRateForm, RateForm
from indices.models import ExchangeRate
from indices.rates import awaited, changes, known_pairs
from pricing_desk.accounts.access import Request, allow
from pricing_desk.accounts.roles import DESK, PRICING, SENIORS
from pricing_desk.common.charts import Mark, Series, xy_chart
from pricing_desk.common.pages import bound, form_page, page_of

CHARTED = 130


@allow(*DESK)
def rates_page(request: Request) -> HttpResponse:
    pairs = known_pairs()
    pair = next((each for each in pairs if each == request.GET.get("pair")), pairs[0] if pairs else "")
    stored = ExchangeRate.objects.filter(pair=pair).order_by("-date")
    page = page_of(request, stored, 25)
    amended = ExchangeRate.history.filter(id__in=[rate.pk for rate in page], history_type="~")
    recent = stored.exclude(value=None)[:CHARTED]
    marks = [Mark(rate.date, rate.value, f"{rate.date}: {rate.value}", size=2.5) for rate in recent]
    context = {
        "pairs": pairs,
        "pair": pair,
        "page": page,
        "amended": set(amended.values_list("id", flat=True)),
        "awaited": awaited(),
        "chart": xy_chart(pair, [Series(pair, marks)]),
    }
    return render(request, "indices/rates.html", context)


@allow(*DESK)
def rate_page(request: Request, pk: int) -> HttpResponse:
    rate = get_object_or_404(ExchangeRate, pk=pk)
    return render(request, "indices/rate.html", {"rate": rate, "changes": changes(rate)})


@allow(*PRICING)
def enter(request: Request) -> HttpResponse:
    return form_page(
        request,
        bound(request, RateForm, initial=request.GET.dict()),
        lambda data: actions.enter_rate(request.user, **data),
        title="Enter a rate",
        intro="A converted price that waits for it is published with no further review.",
        button="Enter",
        back=reverse("rates"),
        done="Entered.",
        then=_its_pair,
    )


@allow(*PRICING)
def confirm_none(request: Request) -> HttpResponse:
    return form_page(
        request,
        bound(request, NoRateForm, initial=request.GET.dict()),
        lambda data: actions.confirm_no_rate(request.user, **data),
        title="Confirm that a day has no rate",
        intro="Prices that wait for it go ahead on the rates that there are.",
        button="Confirm",
        back=reverse("rates"),
        done="Confirmed.",
        then=_its_pair,
    )


@allow(*SENIORS)
def amend(request: Request, pk: int) -> HttpResponse:
    rate = get_object_or_404(ExchangeRate, pk=pk)
    return form_page(
        request,
        bound(request, AmendmentForm, initial={"value": rate.value}),
        lambda data: actions.amend_rate(request.user, rate, **data),
        title=f"Amend {rate.pair} for {rate.date}",
        intro="A price that was published at the old rate stays as it is until it is corrected.",
        button="Amend",
        back=reverse("rate", args=[pk]),
        done="Amended.",
    )


def _its_pair(rate: ExchangeRate) -> str:
    return reverse("rates", query={"pair": rate.pair})
