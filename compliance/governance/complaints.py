"""A subscriber's query on a price, from its receipt to a written outcome."""

from datetime import date
from typing import Any

from django.db import transaction
from django.db.models import QuerySet

from compliance.governance.involvement import people_behind
from compliance.governance.timetable import working_days_on
from compliance.governance.wording import refuse_inputs
from compliance.models import Complaint, ComplaintStep
from indices.feed.entitlements import entitled_instruments
from indices.lookup import calendar_of
from indices.models import PublishedPrice
from pricing_desk import clock
from pricing_desk.accounts.access import people_in, require
from pricing_desk.accounts.models import User
from pricing_desk.accounts.notifications import notify
from pricing_desk.accounts.roles import DESK, EDITORS, SENIORS, Role
from pricing_desk.common.refusals import Conflict, Forbidden, Refused, required
from pricing_desk.ledger.journal import lock, record

Stage, Step = Complaint.Stage, ComplaintStep.Kind
OFFICERS = (Role.COMPLIANCE,)
TO_ACKNOWLEDGE, TO_ANSWER, TO_INVESTIGATE = 2, 10, 20  # working days of the price's calendar


@transaction.atomic
def raise_query(actor: User, price: PublishedPrice, *, text: str, formal: bool = False) -> Complaint:
    """A formal complaint goes straight to compliance."""
    require(actor, (Role.SUBSCRIBER,), "query a price")
    if not entitled_instruments(actor).filter(pk=price.instrument_id).exists():
        raise Forbidden("Your subscription does not include this price.")
    complaint = Complaint(market=price.instrument.market, price=price, raised_by=actor, raised_on=clock.today())
    complaint.text, complaint.stage = (
        required(text, "your question", "text"),
        Stage.ESCALATED if formal else Stage.QUERY,
    )
    complaint.acknowledge_by = _due(price, TO_ACKNOWLEDGE)
    complaint.reply_by = _due(price, TO_INVESTIGATE if formal else TO_ANSWER)
    record(actor, "complaint.raised", complaint)
    notify(handlers(complaint), f"{complaint} on {price} has come in", complaint.get_absolute_url())
    return complaint


@transaction.atomic
def acknowledge(actor: User, complaint: Complaint) -> None:
    complaint = _held(actor, complaint, "acknowledge")
    complaint.acknowledged_on = clock.today()
    _step(actor, complaint, Step.ACKNOWLEDGED, f"We have it, and will reply by {complaint.reply_by}.")


@transaction.atomic
def answer(actor: User, complaint: Complaint, *, text: str, confirmed: bool = False) -> None:
    complaint = _held(actor, complaint, "answer")
    _reply(actor, complaint, Stage.ANSWERED, Step.ANSWERED, text, confirmed)


@transaction.atomic
def escalate(actor: User, complaint: Complaint, *, text: str, confirmed: bool = False) -> None:
    """The timetable starts again."""
    complaint, text = _held(actor, complaint, "escalate"), required(text, "the reason", "text")
    if actor != complaint.raised_by:
        refuse_inputs(complaint.price, text, "text", confirmed)
    complaint.stage, complaint.acknowledged_on, complaint.replied_on = Stage.ESCALATED, None, None
    complaint.acknowledge_by = _due(complaint.price, TO_ACKNOWLEDGE)
    complaint.reply_by = _due(complaint.price, TO_INVESTIGATE)
    _step(actor, complaint, Step.ESCALATED, text)
    notify(handlers(complaint), f"{complaint} on {complaint.price} was escalated", complaint.get_absolute_url())


@transaction.atomic
def appoint(actor: User, complaint: Complaint, investigator: User) -> None:
    complaint = _held(actor, complaint, "appoint")
    if investigator not in independent_people(complaint):
        why = "had a part in this price or its query, or cannot see its market"
        raise Refused(f"{investigator} {why}, so someone else must investigate.", "investigator")
    complaint.investigator, complaint.acknowledged_on = investigator, complaint.acknowledged_on or clock.today()
    _step(actor, complaint, Step.ASSIGNED, "Someone who had no part in this price is looking into it.")
    notify([investigator], f"You are to investigate {complaint}", complaint.get_absolute_url())


@transaction.atomic
def add_note(actor: User, complaint: Complaint, text: str) -> None:
    _step(actor, _held(actor, complaint, "note"), Step.NOTE, required(text, "the note", "text"))


@transaction.atomic
def conclude(actor: User, complaint: Complaint, *, upheld: bool, text: str, confirmed: bool = False) -> None:
    complaint = _held(actor, complaint, "conclude")
    if complaint.price.corrections.unfinished().exists():
        raise Refused("A correction of this price is under way. Wait for it, so that the outcome can point to it.")
    _reply(actor, complaint, Stage.UPHELD if upheld else Stage.NOT_UPHELD, Step.OUTCOME, text, confirmed)


def open_to(user: User, complaint: Complaint) -> set[str]:
    """What this person may do with it now. Its page offers these, and the actions refuse the rest."""
    own, officer, escalated = user == complaint.raised_by, user.role in OFFICERS, complaint.stage == Stage.ESCALATED
    waiting = user.role in SENIORS and complaint.stage == Stage.QUERY
    allowed = {
        "acknowledge": not complaint.acknowledged_on and (waiting or (officer and escalated)),
        "answer": waiting,
        "escalate": not complaint.formal and (own or officer or user.role in SENIORS),
        "appoint": officer and escalated,
        "conclude": escalated and user == complaint.investigator,
        "note": user.role in DESK,
    }
    return {name for name, may in allowed.items() if may}


def independent_people(complaint: Complaint) -> QuerySet[User]:
    answered = complaint.steps.filter(kind=Step.ANSWERED).values_list("by", flat=True)
    return people_in(complaint.market_id, DESK).exclude(pk__in={*people_behind(complaint.price), *answered})


def handlers(complaint: Complaint) -> QuerySet[User]:
    return people_in(complaint.market_id, OFFICERS if complaint.formal else EDITORS)


def _held(actor: User, complaint: Complaint, doing: str) -> Complaint:
    require(actor, (*DESK, Role.SUBSCRIBER), "act on a query")
    lock(complaint.chain)
    if not (found := Complaint.objects.visible_to(actor).filter(pk=complaint.pk).first()):
        raise Forbidden("That query is not yours to see.")
    if doing not in open_to(actor, found):
        raise Conflict(f"That step is not open to you while it is “{found.get_stage_display()}”.")
    return found


def _reply(actor: User, complaint: Complaint, stage: str, step: str, text: str, confirmed: bool) -> None:
    refuse_inputs(complaint.price, required(text, "the reply", "text"), "text", confirmed)
    complaint.stage, complaint.replied_on = stage, clock.today()
    complaint.acknowledged_on = complaint.acknowledged_on or complaint.replied_on
    _step(actor, complaint, step, text.strip())


def _step(actor: User, complaint: Complaint, kind: str, text: str) -> None:
    step = ComplaintStep(complaint=complaint, kind=kind, text=text, by=actor, at=clock.now())
    correction = complaint.correction
    linked: dict[str, Any] = {"correction": correction.reference} if correction else {}
    record(actor, f"complaint.{kind}", complaint, step, **linked)
    if kind != Step.NOTE and actor != complaint.raised_by:
        notify([complaint.raised_by], f"{complaint}: {Step(kind).label.lower()}", complaint.get_absolute_url())


def _due(price: PublishedPrice, days: int) -> date:
    calendar = calendar_of(price.instrument.methodology.calendar)
    return working_days_on(calendar, clock.today(), days)
