"""The dialogs in which a reporter works on a session."""

from typing import Any

from django.contrib import messages
from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404

from indices.lookup import Timetable
from pricing_desk.accounts.access import Request, allow
from pricing_desk.accounts.roles import PRICING
from pricing_desk.common.forms import ReasonForm
from pricing_desk.common.pages import bound, came_from, form_page
from reviews.actions import decisions
from reviews.actions.points import amend_point, sessions_holding, withdraw_point
from reviews.forms import CommentaryForm, DecisionForm
from reviews.models import Decision, Session
from reviews.models.evidence import SHAPING
from reviews.readiness import warning_before_change
from reviews.views.session import visible_session
from submissions.forms.points import AmendForm, submitters_in
from submissions.models import DataPoint

Kind = Decision.Kind
# kind: (title, button, what it does)
DIALOGS: dict[str, tuple[str, str, str]] = {
    Kind.DISCARD: ("Discard a point", "Discard", "It stays on record, and takes no part in the price."),
    Kind.READMIT: ("Readmit an off-spec point", "Readmit", "For when data is short. It is still normalised."),
    Kind.ADJUST: (
        "Adjust a point by judgment",
        "Adjust",
        "The amount replaces its spreads. Use a minus for a premium.",
    ),
    Kind.INVESTIGATION: ("Note an outlier's investigation", "Save", "Say whom you asked, and what you learned."),
    Kind.JUDGMENT: ("Set the figure by judgment", "Set", "The published rationale says that judgment was used."),
    Kind.MOVE: (
        "State the regional move",
        "State",
        "It is added to the last price if this session has no usable data.",
    ),
    Kind.CARRY: ("Reason for carrying the price", "Save", "The methodology keeps this for force majeure."),
    Kind.BRING_PREVIOUS: ("Bring in the previous session's points", "Bring in", "For when one source dominates."),
    Kind.CONTEXT: (
        "Add market context",
        "Add",
        "Supply, demand, stocks or costs that informed you. It moves no figure.",
    ),
}


@allow(*PRICING)
def decide(request: Request, pk: int, kind: str, point_id: int | None = None) -> HttpResponse:
    session = visible_session(request, pk)
    if kind not in DIALOGS:
        raise Http404
    point = get_object_or_404(session.points(), pk=point_id) if point_id else None
    title, button, intro = DIALOGS[kind]
    details = {"kind": kind, "is_range": decisions.is_range(session), "unit": session.methodology.price_unit}
    return form_page(
        request,
        bound(request, DecisionForm, initial=_standing(session, kind, point), **details),
        lambda data: decisions.decide(request.user, session, kind, point=point, **data),
        title=title,
        button=button,
        back=session.get_absolute_url(),
        intro=f"{_told(point)} {intro}" if point else intro,
        warning=warning_before_change(request.user, [session]) if kind in SHAPING else "",
    )


@allow(*PRICING)
def revoke(request: Request, pk: int) -> HttpResponse:
    decision = get_object_or_404(Decision.objects.filter(session__in=Session.objects.visible_to(request.user)), pk=pk)
    return form_page(
        request,
        bound(request, ReasonForm),
        lambda data: decisions.revoke(request.user, decision, **data),
        title="Undo a decision",
        button="Undo",
        back=decision.session.get_absolute_url(),
        intro=f"{decision.get_kind_display()}: {decision.rationale}",
        warning=warning_before_change(request.user, [decision.session]) if decision.kind in SHAPING else "",
    )


@allow(*PRICING)
def roll_over(request: Request, pk: int) -> HttpResponse:
    session = visible_session(request, pk)
    return form_page(
        request,
        bound(request, ReasonForm),
        lambda data: decisions.roll_over(request.user, session, data["reason"]),
        title="Roll the last price over",
        button="Roll over",
        back=session.get_absolute_url(),
        intro="It keeps the last price whatever this session's data suggests, as a judgment.",
        warning=warning_before_change(request.user, [session]),
    )


@allow(*PRICING)
def commentary(request: Request, pk: int) -> HttpResponse:
    session = visible_session(request, pk)
    return form_page(
        request,
        bound(request, CommentaryForm, initial={"commentary": session.commentary}),
        lambda data: decisions.write_commentary(request.user, session, **data),
        title="Commentary for subscribers",
        button="Save",
        back=session.get_absolute_url(),
    )


@allow(*PRICING)
def point_amend(request: Request, pk: int) -> HttpResponse:
    point = get_object_or_404(DataPoint.objects.visible_to(request.user), pk=pk)
    day = Timetable(point.instrument).next_from(point.received_at).date

    def amend(data: dict[str, Any]) -> None:
        if amend_point(request.user, point, **data).row_digest() == point.row_digest():
            messages.warning(request, "No field was changed, so nothing was recorded.")

    return form_page(
        request,
        bound(request, AmendForm, point=point, methodology=point.instrument.version_on(day).methodology),
        amend,
        title="Amend a point",
        button="Amend",
        back=came_from(request, "/"),
        warning=warning_before_change(request.user, sessions_holding(point, point.received_at)),
        template="reviews/amend.html",
        wide=True,
        sources=submitters_in(point.instrument.market_id).values_list("name", flat=True),
    )


@allow(*PRICING)
def point_withdraw(request: Request, pk: int) -> HttpResponse:
    point = get_object_or_404(DataPoint.objects.visible_to(request.user), pk=pk)
    return form_page(
        request,
        bound(request, ReasonForm),
        lambda data: withdraw_point(request.user, point, **data),
        title="Withdraw a point",
        button="Withdraw",
        back=came_from(request, "/"),
        intro=f"{_told(point)} Withdraw one that was entered in error or taken back. It stays on record.",
        warning=warning_before_change(request.user, sessions_holding(point, point.received_at)),
    )


def _told(point: DataPoint) -> str:
    return f"{point.submitter or 'Anonymous'}, {point.kind} at {point.price:f}."


def _standing(session: Session, kind: str, point: DataPoint | None) -> dict[str, object]:
    """What the form starts from: the decision that it would replace, or for a judgment the method's figure."""
    earlier = session.decisions.filter(kind=kind, point=point, revoked_by=None).exclude(kind=Kind.CONTEXT).first()
    if earlier:
        return {name: getattr(earlier, name) for name in ("category", "amount", "low", "high", "rationale")}
    provisional = getattr(session, "provisional", None)
    if kind == Kind.JUDGMENT and provisional:
        return {"amount": provisional.value, "low": provisional.low, "high": provisional.high}
    return {}
