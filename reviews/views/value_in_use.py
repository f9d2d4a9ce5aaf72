from decimal import Decimal
from typing import Any

from dateutil.relativedelta import relativedelta
from django.http import HttpResponse
from django.shortcuts import render
from django.urls import reverse
from django.utils.http import urlencode
from django.utils.text import Truncator

from indices.actions.spreads import adjustable, spreads_in_force
from indices.engine.arithmetic import shown
from indices.engine.attributes import key
from indices.engine.regression import Fit
from indices.models import Instrument
from indices.views.instruments import heading
from indices.views.spreads import covered, first_terms
from pricing_desk.accounts.access import Request, allow
from pricing_desk.accounts.roles import DESK, SENIORS
from pricing_desk.common.charts import Mark, Series, strip_chart, xy_chart
from pricing_desk.common.pages import attempt, bound, form_page
from pricing_desk.common.refusals import Refused
from reviews.study_forms import FitForm, FitProposalForm
from reviews.value_in_use import PeriodFit, fit_period, propose_fit


@allow(*DESK)
def fit_page(request: Request, code: str) -> HttpResponse:
    instrument = covered(request.user, code)
    context = heading(request, instrument)
    if adjustable(instrument.methodology):
        form, fitted = _asked_for(request, instrument)
        context["form"] = form
        if fitted:
            table = spreads_in_force(instrument, instrument.today).get(fitted.fit.attribute)
            now = {key(spread.value): spread for spread in (table.spreads if table else ())}
            context |= {
                "fit": fitted.fit,
                "rows": [(estimate, now.get(key(estimate.value))) for estimate in fitted.fit.estimates],
                "chart": _chart(fitted.fit),
                "query": "?" + urlencode({**form.data, "digest": fitted.digest}),
            }
    return render(request, "indices/value_in_use.html", context)


@allow(*SENIORS)
def propose(request: Request, code: str) -> HttpResponse:
    instrument = covered(request.user, code)
    asked, fitted = _asked_for(request, instrument)
    if not fitted:
        raise Refused(" ".join(str(error) for errors in asked.errors.values() for error in errors))
    initial = {
        **first_terms(instrument, fitted.fit.attribute),
        "digest": request.GET.get("digest", fitted.digest),
        "note": f"Fitted to {fitted.fit.deals} of the desk's deals, from {fitted.first} to {fitted.last}.",
    }
    return form_page(
        request,
        bound(request, FitProposalForm, methodology=instrument.methodology, initial=initial),
        lambda data: propose_fit(request.user, instrument, fitted, **data),
        title=f"Propose this fit for {fitted.fit.attribute}",
        intro="" if fitted.fit.curve else "A value that the fit could not measure keeps the spread that it has.",
        button="Propose",
        back=reverse("spreads", args=[code]),
        done="Proposed. Another senior person must approve it.",
    )


def _asked_for(request: Request, instrument: Instrument) -> tuple[FitForm, PeriodFit | None]:
    """What the address asks for: the first attribute over the last three months, unless it says otherwise."""
    today, methodology = instrument.today, instrument.methodology
    usual = {
        "attribute": next(iter(adjustable(methodology)), ""),
        "first": today - relativedelta(months=3),
        "last": today,
    }
    form = FitForm(usual | request.GET.dict(), methodology=methodology)
    return form, attempt(form, lambda data: fit_period(instrument, **data))[1]


def _chart(fit: Fit) -> dict[str, Any] | None:
    title = f"Each deal's premium over its date's base level, by {fit.attribute}"
    if fit.curve:
        deals = [Mark(Decimal(value), over, f"{value}: {shown(over, 2)}", size=3) for value, over in fit.plot]
        line = [Mark(Decimal(e.value), e.premium, f"Fitted at {e.value}: {e.premium}") for e in fit.estimates]
        return xy_chart(title, [Series("Deals", deals, joined=False), Series("Fitted curve", line)], height=300)
    marks = []
    for estimate in fit.estimates:
        row = Truncator(estimate.value).chars(13)
        own = [over for value, over in fit.plot if value == estimate.value]
        marks += [Mark(over, row, f"{estimate.value}: {shown(over, 2)}", size=3) for over in own]
    lines = [Mark(each.premium, "", f"{each.premium:+}" if each.premium else "0", "result") for each in fit.estimates]
    return strip_chart(title, marks, lines, None)
