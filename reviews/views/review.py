"""Signing, returning and ending sessions, one at a time or many at once."""

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.views.decorators.http import require_POST

from pricing_desk.accounts.access import Request, allow
from pricing_desk.accounts.roles import DESK, EDITORS, PRICING
from pricing_desk.common.forms import ReasonForm
from pricing_desk.common.pages import attempt, bound, form_page
from pricing_desk.common.refusals import Refused
from reviews.actions import decisions, signing
from reviews.actions.batch import Chosen, sign_many
from reviews.actions.timekeeping import declare_missed
from reviews.display.board import waiting_for
from reviews.forms import BatchForm, CommentForm, PublicReasonForm, SignForm
from reviews.models import Session, Signature
from reviews.readiness import NEXT_TIER
from reviews.views.session import visible_session

SIGNED = {
    Signature.Tier.REPORTER: "Submitted for peer review.",
    Signature.Tier.REVIEWER: "Reviewed. It now waits for sign-off.",
    Signature.Tier.SIGN_OFF: "Signed off. The clock publishes it at its time, or at once if that has come.",
}


@allow(*PRICING)
@require_POST
def sign(request: Request, pk: int) -> HttpResponse:
    session, form = visible_session(request, pk), SignForm(request.POST)
    try:
        if not form.is_valid():
            raise Refused("Nothing was signed, because the form was incomplete or the comment too long.")
        messages.success(request, SIGNED[Signature.Tier(signing.sign(request.user, session, **form.cleaned_data).tier)])
    except Refused as error:
        messages.error(request, str(error))
    return redirect(session)


@allow(*PRICING)
def return_for_rework(request: Request, pk: int) -> HttpResponse:
    session = visible_session(request, pk)
    return form_page(
        request,
        bound(request, ReasonForm),
        lambda data: signing.return_for_rework(request.user, session, **data),
        title="Return for rework",
        button="Return",
        back=session.get_absolute_url(),
        intro="Say what the reporter should look at. The signatures given so far no longer count.",
        done="Returned to the reporter.",
    )


@allow(*DESK)
def comment(request: Request, pk: int) -> HttpResponse:
    session = visible_session(request, pk)
    return form_page(
        request,
        bound(request, CommentForm),
        lambda data: decisions.comment(request.user, session, **data),
        title="Comment for the desk",
        button="Add",
        back=session.get_absolute_url(),
    )


@allow(*EDITORS)
def miss(request: Request, pk: int) -> HttpResponse:
    session = visible_session(request, pk)
    return form_page(
        request,
        bound(request, PublicReasonForm),
        lambda data: declare_missed(request.user, session, **data),
        title=f"Declare {session} missed",
        button="Declare it missed",
        back=session.get_absolute_url(),
        intro="This date will never have a price. The next session leans on the last published one.",
    )


@allow(*PRICING)
def bulk(request: Request) -> HttpResponse:
    form = bound(request, BatchForm)
    rollover = "rollover" in request.POST
    _, outcomes = attempt(form, lambda data: sign_many(request.user, _chosen(request), rollover=rollover, **data))
    # A correction is signed on its own page, which shows everything that it touches.
    waiting = [session for session in waiting_for(request.user, with_open=True) if not session.revision]
    sessions = [(session, NEXT_TIER[session.stage]) for session in waiting]
    return render(request, "reviews/bulk.html", {"form": form, "outcomes": outcomes, "sessions": sessions})


def _chosen(request: Request) -> list[Chosen]:
    """Each ticked box holds its session, the tier and the digest that the screen showed."""
    ticked = [value.split(" ") for value in request.POST.getlist("chosen")]
    seen = {parts[0]: parts[1:] for parts in ticked if len(parts) == 3 and parts[1] in Signature.Tier.values}
    ids = [pk for pk in seen if pk.isascii() and pk.isdigit() and len(pk) < 18]
    sessions = Session.objects.visible_to(request.user).filter(pk__in=ids).order_by("date", "instrument__code")
    if not sessions:
        raise Refused("Tick at least one price.")
    confirmed = request.POST.getlist("confirmed")
    return [Chosen(each, seen[str(each.pk)][0], seen[str(each.pk)][1], str(each.pk) in confirmed) for each in sessions]
