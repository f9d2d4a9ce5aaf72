"""The session page, and entering a point from it."""

from typing import Any

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.http import require_POST

from indices.engine.formulas import input_codes
from indices.models import Instrument
from pricing_desk import clock
from pricing_desk.accounts.access import Request, allow
from pricing_desk.accounts.roles import DESK, PRICING
from pricing_desk.common.pages import attempt
from pricing_desk.common.refusals import Refused
from pricing_desk.ledger.models import Chain
from reviews.actions.corrections import awaiting_decision, preview_impact
from reviews.actions.timekeeping import advance_if_due
from reviews.display.changes import changes, earlier_calculation
from reviews.display.evidence import evidence
from reviews.display.plots import history_plot
from reviews.display.points import strays
from reviews.display.sources import influences
from reviews.freezing import Run, shown_run
from reviews.models import Remark, Session, Signature, Stage
from reviews.readiness import (
    NEXT_TIER,
    equals_dsa_point,
    lacks_approvers,
    large_move,
    last_price,
    obstacles,
    why_not_signer,
)
from submissions.actions.points import enter_point
from submissions.forms.points import EntryForm, submitters_in
from submissions.models import DataPoint

RECENT = 30


def visible_session(request: Request, pk: int) -> Session:
    return get_object_or_404(Session.objects.visible_to(request.user).select_related("instrument", "version"), pk=pk)


@allow(*DESK)
def session_page(request: Request, pk: int) -> HttpResponse:
    session = advance_if_due(visible_session(request, pk))
    if request.GET.get("seen") == _state(session):
        return HttpResponse(status=204)
    return _page(request, session, _entry_form(session))


@allow(*PRICING)
@require_POST
def session_enter(request: Request, pk: int) -> HttpResponse:
    session = visible_session(request, pk)
    form = _entry_form(session, request.POST)

    def enter(data: dict[str, Any]) -> DataPoint:
        if not data["received_at"] and clock.now() > (session.cutoff or session.deadline):
            raise Refused(
                "This window has closed. Say when the desk received it, or use the next session.", "received_at"
            )
        return enter_point(request.user, session.instrument, **data)

    entered, point = attempt(form, enter)
    if not entered:
        return _page(request, session, form)
    inside = session.points().filter(pk=point.pk).exists()
    said = f"Added: {point.submitter or 'anonymous'}, {point.kind} at {point.price:f}."
    said += "" if inside else " It was received outside this window, so it does not count here."
    if not request.htmx:
        messages.success(request, said)
        return redirect(session)
    session = advance_if_due(session)
    form = _entry_form(session, initial={"channel": point.channel})
    return _page(request, session, form, said=said, inside=inside, added=point)


@allow(*DESK)
def session_sources(request: Request, pk: int) -> HttpResponse:
    """What the page fetches after itself, because it takes a calculation for each source."""
    session = visible_session(request, pk)
    calculation = shown_run(session).calculation
    recent = (
        session.instrument.prices.current().filter(date__lte=session.date).defer("rationale").newest_first()[:RECENT]
    )
    context = {
        "session": session,
        "methodology": session.methodology,
        "places": session.version.places,
        "influences": influences(session, calculation) if calculation else [],
        "recent": recent,
        "chart": history_plot(list(reversed(recent))),
    }
    return render(request, "reviews/session/sources.html", context)


def _state(session: Session) -> str:
    """It changes whenever the page would."""
    return f"{Chain.objects.get(name=session.chain).length}-{int(session.is_late)}{int(clock.now() > session.opens)}"


def _entry_form(session: Session, *args: Any, **kwargs: Any) -> EntryForm:
    # Ids of its own, because the dialog that amends a point has the same fields.
    kwargs |= {"methodology": session.methodology, "market_id": session.instrument.market_id, "auto_id": "entry_%s"}
    return EntryForm(*args, **kwargs)


def _page(request: Request, session: Session, form: EntryForm, **extra: Any) -> HttpResponse:
    # First, so that a change made while the page is drawn is fetched by its next look.
    state, run = _state(session), shown_run(session)
    context = evidence(session, run.calculation, run.points)
    working = session.unfinished and request.user.sets_prices
    editable = working and not (session.is_derived or session.rationale_only)
    context |= _review(request, session, run, context) | {
        "state": state,
        "working": working,
        "editable": editable,
        "form": form if editable and not session.corrects_import else None,
        "closed": clock.now() > (session.cutoff or session.deadline),
        "opened": clock.now() > session.opens,
        "sources": submitters_in(session.instrument.market_id).values_list("name", flat=True),
        "back_here": f"?next={session.get_absolute_url()}",
        "add_submitter": f"?market={session.instrument.market_id}&next={session.get_absolute_url()}",
        "strays": strays(session),
        "waits_for": run.waits_for,
        "inputs": Instrument.objects.filter(code__in=input_codes(session.methodology)),
    }
    return render(request, "reviews/session.html", context | extra)


def _review(request: Request, session: Session, run: Run, shown: dict[str, Any]) -> dict[str, Any]:
    calculation, last, tier = run.calculation, last_price(session), NEXT_TIER.get(session.stage)
    signatures = list(session.signatures.select_related("by").order_by("id"))
    standing = {each.tier: each for each in signatures if each.round == session.round}
    remarks = list(session.remarks.select_related("by").order_by("-id"))
    context: dict[str, Any] = {
        "last": last,
        "tier": tier,
        "steps": [(each, standing.get(each)) for each in Signature.Tier],
        "remarks": remarks,
        "undecided": any(each.kind == Remark.Kind.LEANED for each in remarks)
        and awaiting_decision().filter(pk=session.pk).exists(),
        "barred": why_not_signer(request.user, session, tier) if tier else "",
        "stuck": tier and session.stage != Stage.COLLECTING and lacks_approvers(session),
        "correction": session.published and session.published.corrections.exclude(stage=Stage.CANCELLED).first(),
        "obstacles": obstacles(session, run) if tier == Signature.Tier.REPORTER else [],
    }
    if not calculation:
        return context
    final = calculation.result.final
    context["change"] = final.value - last.value if final and last else None
    if session.unfinished:
        context |= {"move": large_move(session, final, last), "equals_dsa": equals_dsa_point(calculation)}
        if earlier := earlier_calculation(session, signatures):
            names = {row.stored.pk: str(row.stored.submitter or "anonymous") for row in shown.get("rows", ())}
            context["changes"] = changes(earlier, calculation, names) or ["Nothing has changed."]
        if session.revision:
            context["impact"] = preview_impact(session, calculation)
    return context
