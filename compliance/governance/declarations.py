"""What each member of staff has on record each year, and the bar that follows a declared conflict."""

from collections.abc import Collection, Iterable
from dataclasses import dataclass
from datetime import date

from django.db import transaction
from django.db.models import F, Max
from django.urls import reverse

from compliance.governance.timetable import YEAR
from compliance.models import Declaration
from pricing_desk import clock
from pricing_desk.accounts.access import require
from pricing_desk.accounts.models import Assignment, Market, User
from pricing_desk.accounts.notifications import notify
from pricing_desk.accounts.roles import STAFF, Role
from pricing_desk.common.refusals import Conflict, Forbidden, Refused, required
from pricing_desk.ledger.journal import lock, record
from pricing_desk.ledger.models import DESK_CHAIN
from reviews.actions.holding import end_round, refresh
from reviews.models import Remark, Session
from reviews.models.sessions import SIGNED

Kind = Declaration.Kind


@dataclass(frozen=True)
class Standing:
    kind: Declaration.Kind
    last: date | None

    @property
    def due(self) -> date | None:
        return self.last + YEAR if self.last else None

    @property
    def lapsed(self) -> bool:
        return not self.due or self.due < clock.today()


def standings(people: Iterable[User]) -> dict[User, list[Standing]]:
    people = list(people)
    rows = Declaration.objects.filter(person__in=people).values_list("person", "kind").annotate(last=Max("on"))
    latest = {(person, kind): last for person, kind, last in rows}
    return {person: [Standing(kind, latest.get((person.pk, kind))) for kind in Kind] for person in people}


@transaction.atomic
def declare_interests(actor: User, *, conflicts: Collection[Market] = (), text: str = "") -> Declaration:
    """A conflict bars them at once and voids their signatures on unpublished prices. Only compliance lifts a bar."""
    require(actor, STAFF, "make a declaration")
    text = required(text, "the nature of the conflict", "text") if conflicts else text.strip()
    signed = Session.objects.filter(
        instrument__market__in=conflicts, stage__in=SIGNED, signatures__by=actor, signatures__round=F("round")
    )
    for chain in sorted({session.chain for session in signed}):
        lock(chain)
    for session in signed.all():
        end_round(User.system(), session, Remark.Kind.VOIDED, "One of its signers is now barred from this market.")
        refresh(session)
    lock(DESK_CHAIN)
    bars = [
        Assignment.objects.filter(user=actor, market=market).first() or Assignment(user=actor, market=market)
        for market in conflicts
    ]
    for assignment in bars:
        assignment.barred = True
    declaration = Declaration(person=actor, kind=Kind.INTERESTS, on=clock.today(), text=text, recorded_by=actor)
    declaration.conflicts = sorted(market.code for market in conflicts)
    record(actor, "declaration.interests", declaration, *bars)
    actor.__dict__.pop("market_ids", None)
    if conflicts:
        officers = User.objects.filter(role=Role.COMPLIANCE, is_active=True)
        notify(officers, "A conflict of interest was declared", reverse("declarations_of", args=[actor.pk]))
    return declaration


@transaction.atomic
def accept_conduct(actor: User, text: str) -> None:
    require(actor, STAFF, "accept the code of conduct")
    edition = required(text, "the edition that you read", "text")
    accepted = Declaration(person=actor, kind=Kind.CONDUCT, on=clock.today(), text=edition, recorded_by=actor)
    record(actor, "declaration.conduct", accepted)


@transaction.atomic
def record_training(actor: User, person: User, *, text: str, on: date) -> None:
    require(actor, (Role.COMPLIANCE,), "record training")
    if on > clock.today(actor.zone):
        raise Refused("Record training once it is done: that date is in the future.", "on")
    course = required(text, "the course", "text")
    record(
        actor,
        "declaration.training",
        Declaration(person=person, kind=Kind.TRAINING, on=on, text=course, recorded_by=actor),
    )


@transaction.atomic
def lift_bar(actor: User, assignment: Assignment, reason: str) -> None:
    require(actor, (Role.COMPLIANCE,), "lift a bar")
    if assignment.user_id == actor.pk:
        raise Forbidden("Another compliance officer must lift your own bar.")
    lock(DESK_CHAIN)
    assignment = Assignment.objects.get(pk=assignment.pk)
    if not assignment.barred:
        raise Conflict("This bar has already been lifted.")
    assignment.barred = False
    record(
        actor, "conflict.cleared", assignment, about=assignment.user, reason=required(reason, "the reason", "reason")
    )
