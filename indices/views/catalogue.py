"""The list of prices, and an editor's changes to it."""

from typing import Any

from django.contrib import messages
from django.db.models import OuterRef, Subquery
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, render
from django.urls import reverse

from indices.actions import catalogue as actions
from indices.forms.catalogue import NewPriceForm, RevisionForm, SearchForm, SwitchOnForm
from indices.models import Instrument, PublishedPrice
from indices.search import find_prices
from indices.wording import METHODS
from pricing_desk.accounts.access import Request, allow
from pricing_desk.accounts.roles import DESK, EDITORS
from pricing_desk.common.forms import ReasonForm
from pricing_desk.common.pages import bound, form_page, go_to, page_of


@allow(*DESK)
def catalogue(request: Request) -> HttpResponse:
    form = SearchForm(request.GET)
    found = find_prices(**form.cleaned_data) if form.is_valid() else []
    page = page_of(request, sorted(found, key=lambda each: not each.live_since), 100)
    newest = PublishedPrice.objects.filter(instrument=OuterRef("pk")).newest_first().values("pk")[:1]
    listed = Instrument.objects.filter(pk__in=[each.pk for each in page]).annotate(newest=Subquery(newest))
    latest = {price.instrument_id: price for price in PublishedPrice.objects.filter(pk__in=listed.values("newest"))}
    rows = [(each, METHODS[each.methodology.method], latest.get(each.pk)) for each in page]
    context = {"form": form, "page": page, "rows": rows, "none_live": not Instrument.objects.live().exists()}
    return render(request, "indices/catalogue.html", context)


@allow(*EDITORS)
def switch_on(request: Request) -> HttpResponse:
    """The list sends the ticked prices here by GET, to be confirmed."""
    chosen = Instrument.objects.filter(code__in=(request.POST or request.GET).getlist("instruments"))
    if not chosen:
        messages.error(request, "Tick the prices to switch on first.")
        return go_to(request, reverse("catalogue"))
    form = bound(request, SwitchOnForm, initial={"instruments": list(chosen), "with_inputs": True})
    if inputs := sorted(each.code for each in actions.starting_order(chosen, with_inputs=True) if each not in chosen):
        form.fields["with_inputs"].help_text = f"They are: {', '.join(inputs)}."
    else:
        del form.fields["with_inputs"]

    def start(data: dict[str, Any]) -> None:
        outcomes = actions.switch_on_many(request.user, **data)
        if started := [code for code, refusal in outcomes.items() if not refusal]:
            messages.success(request, f"Switched on: {', '.join(started)}.")
        for code, refusal in outcomes.items():
            if refusal:
                messages.error(request, f"{code} was not switched on. {refusal}")

    return form_page(
        request,
        form,
        start,
        title=f"Switch on {chosen[0]}" if len(chosen) == 1 else f"Switch on {len(chosen)} prices",
        intro=f"{', '.join(map(str, chosen))}: sessions open by the timetable. Once live, a price changes or ceases "
        "only through a consultation, so check its methodology first.",
        button="Switch on",
        back=chosen[0].get_absolute_url() if len(chosen) == 1 else reverse("catalogue"),
    )


@allow(*EDITORS)
def add(request: Request) -> HttpResponse:
    """With `?like=CODE`, a clone."""
    like = get_object_or_404(Instrument, code=request.GET["like"]) if "like" in request.GET else None
    start = {"methodology": like.methodology, "initial": {"name": like.name, "market": like.market}} if like else {}
    return form_page(
        request,
        bound(request, NewPriceForm, user=request.user, **start),
        lambda data: actions.create_instrument(request.user, **data),
        title=f"New price like {like}" if like else "New price",
        intro="It starts switched off, and can be changed freely until it is switched on.",
        button="Create",
        back=like.get_absolute_url() if like else reverse("catalogue"),
        done="Created. Check it, then switch it on.",
        then=Instrument.get_absolute_url,
        wide=True,
    )


@allow(*EDITORS)
def revise(request: Request, code: str) -> HttpResponse:
    instrument = get_object_or_404(Instrument, code=code)
    latest = instrument.all_versions[-1]
    initial = {"name": instrument.name, "based_on": latest.number}
    return form_page(
        request,
        bound(request, RevisionForm, methodology=latest.methodology, initial=initial),
        lambda data: actions.revise_methodology(request.user, instrument, **data),
        title=f"Change {code}",
        intro=f"Saving makes version {latest.number + 1}. The earlier versions stay on record.",
        button="Save",
        back=instrument.get_absolute_url(),
        done="Saved.",
        wide=True,
    )


@allow(*EDITORS)
def retire(request: Request, code: str) -> HttpResponse:
    instrument = get_object_or_404(Instrument, code=code)
    return form_page(
        request,
        bound(request, ReasonForm),
        lambda data: actions.retire(request.user, instrument, **data),
        title=f"Retire {code}",
        intro="It can never be switched on afterwards. Its history stays, and it can still be cloned.",
        button="Retire",
        back=instrument.get_absolute_url(),
        done="Retired.",
    )
