import csv
import io
from typing import Any

from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404, render
from django.urls import reverse

from indices.actions import spreads as actions
from indices.actions.studies import observations
from indices.engine.attributes import key
from indices.forms.spreads import DecisionForm, InterestRateForm, SpreadsForm
from indices.models import Instrument, InterestRate, Proposal, SpreadTable
from indices.models.market_data import PROPOSALS
from indices.views.instruments import heading
from pricing_desk.accounts.access import Request, allow
from pricing_desk.accounts.models import User
from pricing_desk.accounts.roles import DESK, SENIORS
from pricing_desk.common.pages import bound, form_page, page_of


def covered(user: User, code: str) -> Instrument:
    return get_object_or_404(Instrument.objects.visible_to(user), code=code)


def covered_proposal(user: User, kind: str, pk: int) -> Proposal:
    if kind not in PROPOSALS:
        raise Http404
    return get_object_or_404(PROPOSALS[kind], pk=pk, instrument__market__in=user.market_ids)


def first_terms(instrument: Instrument, attribute: str) -> dict[str, Any]:
    """A proposal's usual dates: today, or the end of the attribute's observation."""
    observed = next((each for each in observations(instrument) if each.attribute == attribute), None)
    if not observed:
        return {"effective_from": instrument.today}
    return {"effective_from": max(instrument.today, observed.ends), "observed_since": observed.since}


@allow(*DESK)
def spreads_page(request: Request, code: str) -> HttpResponse:
    instrument = covered(request.user, code)
    methodology, in_force = instrument.methodology, actions.spreads_in_force(instrument, instrument.today)
    proposals = [
        proposal
        for model in PROPOSALS.values()
        for proposal in model.objects.filter(instrument=instrument).select_related("proposed_by", "decided_by")
    ]
    proposals.sort(key=lambda each: (each.effective_from, each.proposed_at, each.pk), reverse=True)
    interest = actions.interest_rate_in_force(instrument, instrument.today)
    context = {
        **heading(request, instrument),
        "waiting": [_beside_in_force(each, in_force) for each in proposals if each.status == Proposal.Status.PROPOSED],
        "attributes": [(name, methodology.base[name], in_force.get(name)) for name in actions.adjustable(methodology)],
        "interest": interest,
        "in_force": [*in_force.values(), interest],
        "page": page_of(request, [each for each in proposals if each.status != Proposal.Status.PROPOSED], 20),
    }
    return render(request, "indices/spreads.html", context)


@allow(*SENIORS)
def propose_spreads(request: Request, code: str) -> HttpResponse:
    instrument, attribute = covered(request.user, code), request.GET.get("attribute", "")
    current = actions.spreads_in_force(instrument, instrument.today).get(attribute)
    initial = {
        **first_terms(instrument, attribute),
        "attribute": attribute,
        "pasted": _as_text(current),
        "curve": bool(current and any(spread.curve for spread in current.spreads)),
    }
    form = bound(request, SpreadsForm, methodology=instrument.methodology, initial=initial)
    return form_page(
        request,
        form,
        lambda data: actions.propose_tables(request.user, instrument, form.tables(), **form.terms),
        title=f"Propose spreads for {code}",
        button="Propose",
        back=reverse("spreads", args=[code]),
        done="Proposed. Another senior person must approve it.",
    )


@allow(*SENIORS)
def propose_interest_rate(request: Request, code: str) -> HttpResponse:
    instrument = covered(request.user, code)
    return form_page(
        request,
        bound(request, InterestRateForm, initial={"effective_from": instrument.today}),
        lambda data: actions.propose_interest_rate(request.user, instrument, **data),
        title=f"Propose an interest rate for {code}",
        button="Propose",
        back=reverse("spreads", args=[code]),
        done="Proposed. Another senior person must approve it.",
    )


@allow(*SENIORS)
def decide(request: Request, kind: str, pk: int, approve: bool) -> HttpResponse:
    proposal = covered_proposal(request.user, kind, pk)
    verb = "Approve" if approve else "Reject"
    return form_page(
        request,
        bound(request, DecisionForm, proposal=proposal, approve=approve),
        lambda data: actions.decide(request.user, proposal, approve=approve, **data),
        title=f"{verb}: {proposal}",
        intro="An unpublished session whose figures it changes loses its signatures." if approve else "",
        button=verb,
        back=reverse("spreads", args=[proposal.instrument.code]),
        done="Approved." if approve else "Rejected.",
    )


def _beside_in_force(proposal: SpreadTable | InterestRate, in_force: dict[str, SpreadTable]) -> tuple[Proposal, list]:
    """A proposed table's rows as (value, now, proposed), with those that it would drop."""
    if not isinstance(proposal, SpreadTable):
        return proposal, []
    current = in_force.get(proposal.attribute)
    now = {key(spread.value): spread for spread in (current.spreads if current else ())}
    proposed = {key(spread.value): spread for spread in proposal.spreads}
    either = proposed | now | proposed
    return proposal, [(spread.value, now.get(name), proposed.get(name)) for name, spread in either.items()]


def _as_text(table: SpreadTable | None) -> str:
    text = io.StringIO()
    rows = [(row["value"], row["amount"], row["percent"]) for row in (table.rows if table else ())]
    csv.writer(text, lineterminator="\n").writerows([("value", "amount", "percent"), *rows])
    return text.getvalue()
