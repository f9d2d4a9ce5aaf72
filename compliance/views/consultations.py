from datetime import timedelta
from typing import Any

from django.db.models import F, Q
from django.forms import BaseForm, Form
from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404, render
from django.urls import reverse

from compliance.governance import approving, consulting, seats
from compliance.governance.backtest import backtest
from compliance.governance.timetable import earliest_close, review_standing
from compliance.models import Consultation, Seat
from compliance.views import consultation_forms as forms
from compliance.views.acting import act_on
from indices.models import Instrument
from indices.wording import differences
from pricing_desk.accounts.access import Request, allow
from pricing_desk.accounts.models import Market
from pricing_desk.accounts.roles import ADMINISTRATORS, EDITORS, STAFF, Role
from pricing_desk.common.charts import Mark, Series, xy_chart
from pricing_desk.common.forms import ReasonForm
from pricing_desk.common.pages import bound, form_page, page_of

DRAFTED = ("outline", "rationale", "closes_on", "effective_on", "material")
NOT_YET = "Nothing goes to subscribers until you announce it."


@allow(*STAFF, Role.SUBSCRIBER)
def consultations(request: Request) -> HttpResponse:
    found = consulting.consultations_for(request.user).order_by(F("finished_on").desc(nulls_first=True), "-id")
    return render(request, "compliance/consultations.html", {"page": page_of(request, found)})


@allow(*STAFF, Role.SUBSCRIBER)
def consultation(request: Request, pk: int) -> HttpResponse:
    found, user = _found(request, pk), request.user
    comments, inside = found.comments.select_related("by").order_by("id"), user.role in STAFF
    context: dict[str, Any] = {
        "consultation": found,
        "inside": inside,
        "edits": user.role in EDITORS and not found.finished_on,
        "comments": comments if inside else comments.filter(Q(public=True) | Q(by=user)),
        "changes": differences(found.base.methodology, found.proposed) if found.base and found.settings else [],
    }
    if inside:
        ballot = approving.open_ballot(found)
        context |= {
            "ballot": ballot,
            "may_vote": ballot and user in ballot.waiting_for,
            "votes": found.votes.select_related("by").order_by("id"),
        }
    return render(request, "compliance/consultation.html", context)


@allow(*STAFF)
def consultation_backtest(request: Request, pk: int) -> HttpResponse:
    found = _found(request, pk)
    if not (found.instrument and found.settings):
        raise Http404
    rows = backtest(found.instrument, found.proposed)
    gaps = [row.difference for row in rows if row.difference is not None]
    both = [
        Series(
            name.capitalize(),
            [Mark(r.date, q.value, f"{r.date}: {q}", size=3) for r in rows if (q := getattr(r, name))],
        )
        for name in ("published", "proposed")
    ]
    apart = [
        Mark(r.date, r.difference, f"{r.date}: {r.difference:+f}", size=3) for r in rows if r.difference is not None
    ]
    context = {
        "consultation": found,
        "rows": rows,
        "places": found.instrument.places,
        "differing": sum(row.differs for row in rows),
        "mean": round(sum(gaps) / len(gaps), found.instrument.places + 2) if gaps else None,
        "largest": max(gaps, key=abs, default=None),
        "fall_backs": (sum(row.fell_back_then for row in rows), sum(row.falls_back for row in rows)),
        "series_chart": xy_chart("Published and proposed prices", both),
        "difference_chart": xy_chart("Proposed less published", [Series("Difference", apart, joined=False)]),
    }
    return render(request, "compliance/backtest.html", context)


@allow(*EDITORS)
def consultation_open(request: Request, code: str) -> HttpResponse:
    instrument = get_object_or_404(Instrument.objects.visible_to(request.user), code=code)
    draft = instrument.consultations.filter(stage=Consultation.Stage.DRAFT).first()
    start, ceasing = _start(draft, instrument), "cease" in request.GET
    present = draft.proposed if draft and draft.settings else instrument.all_versions[-1].methodology
    form = (
        bound(request, forms.CessationForm, initial=start)
        if ceasing
        else bound(request, forms.ChangeForm, methodology=present, initial=start)
    )
    return form_page(
        request,
        form,
        lambda data: consulting.propose(request.user, instrument, **data),
        title=f"Propose {'to cease' if ceasing else 'a change to'} {instrument}",
        button="Save the draft",
        back=instrument.get_absolute_url(),
        then=Consultation.get_absolute_url,
        template="compliance/proposal.html",
        intro=NOT_YET,
        wide=not ceasing,
    )


@allow(*STAFF)
def yearly_reviews(request: Request) -> HttpResponse:
    markets = Market.objects.filter(pk__in=request.user.market_ids)
    standings = sorted(filter(None, map(review_standing, markets)), key=lambda each: each.due)
    return render(request, "compliance/yearly_reviews.html", {"standings": standings})


@allow(*EDITORS)
def yearly_review_open(request: Request, pk: int) -> HttpResponse:
    market = get_object_or_404(Market.objects.filter(pk__in=request.user.market_ids), pk=pk)
    draft = Consultation.objects.filter(market=market, instrument=None, stage=Consultation.Stage.DRAFT).first()
    words = {
        "outline": f"We invite comments on the methodologies and specifications of our {market} prices.",
        "rationale": "Each methodology is reviewed every year, so that it keeps to the market's practice.",
    }
    return form_page(
        request,
        bound(request, forms.ReviewForm, initial=words | _start(draft, None)),
        lambda data: consulting.propose_review(request.user, market, **data),
        title=f"Yearly review of {market}",
        button="Save the draft",
        back=reverse("yearly_reviews"),
        then=Consultation.get_absolute_url,
        intro=NOT_YET,
    )


@allow(*EDITORS)
def consultation_announce(request: Request, pk: int) -> HttpResponse:
    intro = "Its subscribers get a notice with the outline, rationale and timetable. It can then no longer be edited."
    form = bound(request, Form)
    return act_on(
        request, _found(request, pk), form, consulting.announce, "Announce it", "Send the notice", intro=intro
    )


@allow(*EDITORS)
def consultation_extend(request: Request, pk: int) -> HttpResponse:
    found = _found(request, pk)
    form = _dated(request, forms.ExtensionForm, found, closes_on=found.closes_on)
    return act_on(request, found, form, consulting.extend, "Extend the consultation", "Send the notice")


@allow(*EDITORS, Role.SUBSCRIBER)
def consultation_comment(request: Request, pk: int) -> HttpResponse:
    form, intro = bound(request, forms.CommentForm), "It is confidential unless you tick the box."
    if request.user.role == Role.SUBSCRIBER:
        del form.fields["sender"]
    return act_on(request, _found(request, pk), form, consulting.add_comment, "Comment", "Send", intro=intro)


@allow(*EDITORS)
def consultation_recommend(request: Request, pk: int) -> HttpResponse:
    found = _found(request, pk)
    form = _dated(request, forms.RecommendationForm, found, decision=found.decision)
    intro = "Say what is decided and why, and answer the comments. Any votes so far are void."
    return act_on(request, found, form, approving.recommend, "Recommend a decision", "Send for approval", intro=intro)


@allow(*EDITORS)
def consultation_withdraw(request: Request, pk: int) -> HttpResponse:
    form = bound(request, forms.DecisionForm)
    return act_on(request, _found(request, pk), form, approving.withdraw, "Withdraw it", "Withdraw")


@allow(*STAFF)
def consultation_vote(request: Request, pk: int) -> HttpResponse:
    found = _found(request, pk)
    form = bound(request, forms.VoteForm, initial={"round": found.round})
    intro = found.decision + (f" Effective {found.effective_on}." if found.effective_on else "")
    return act_on(request, found, form, approving.vote, f"Vote. {found}", "Record my vote", intro=intro)


@allow(*STAFF)
def seat_list(request: Request) -> HttpResponse:
    held = Seat.objects.filter(ended=False).select_related("holder").order_by("kind", "holder__username")
    return render(request, "compliance/seats.html", {"seats": held})


@allow(*ADMINISTRATORS)
def seat_give(request: Request) -> HttpResponse:
    return form_page(
        request,
        bound(request, forms.SeatForm),
        lambda data: seats.give_seat(request.user, **data),
        title="Give a seat",
        button="Give the seat",
        back=reverse("seats"),
    )


@allow(*ADMINISTRATORS)
def seat_end(request: Request, pk: int) -> HttpResponse:
    seat = get_object_or_404(Seat, pk=pk)
    return form_page(
        request,
        bound(request, ReasonForm),
        lambda data: seats.end_seat(request.user, seat, **data),
        title=f"End the seat of {seat.holder}",
        button="End the seat",
        back=reverse("seats"),
    )


def _found(request: Request, pk: int) -> Consultation:
    return get_object_or_404(consulting.consultations_for(request.user), pk=pk)


def _start(draft: Consultation | None, instrument: Instrument | None) -> dict[str, Any]:
    if draft:
        return {name: getattr(draft, name) for name in DRAFTED}
    closes_on = earliest_close(instrument) + timedelta(days=7)
    return {"closes_on": closes_on, "effective_on": closes_on + timedelta(days=14), "material": True}


def _dated(request: Request, kind: type[BaseForm], found: Consultation, **initial: Any) -> BaseForm:
    """A review has no effective date."""
    form = bound(request, kind, initial={"effective_on": found.effective_on, **initial})
    if not found.instrument:
        del form.fields["effective_on"]
    return form
