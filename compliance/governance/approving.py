"""Deciding a consultation: an editor recommends, the committee approves, and then any managing director."""

from dataclasses import dataclass
from datetime import date

from django.db import transaction

from compliance.governance.consulting import Kind, Stage, held, set_effective_date, take_effect, tell
from compliance.governance.seats import holders
from compliance.models import Consultation, Seat, Vote
from pricing_desk import clock
from pricing_desk.accounts.access import people_in, require
from pricing_desk.accounts.models import User
from pricing_desk.accounts.notifications import notify
from pricing_desk.accounts.roles import STAFF, Role
from pricing_desk.common.refusals import Conflict, Forbidden, Refused, required
from pricing_desk.ledger.journal import lock, record
from reviews.disclosure import refuse_names

COMMITTEE, DIRECTOR = Seat.Kind.COMMITTEE, Seat.Kind.MANAGING_DIRECTOR


@dataclass(frozen=True)
class Ballot:
    """Where one seat's approval stands. More than half of those who may vote must approve."""

    seat: Seat.Kind
    voters: list[User]
    votes: dict[int, bool]

    @property
    def waiting_for(self) -> list[User]:
        return [voter for voter in self.voters if voter.pk not in self.votes]

    @property
    def ayes(self) -> int:
        return sum(self.votes.get(voter.pk, False) for voter in self.voters)

    @property
    def carried(self) -> bool:
        return 2 * self.ayes > len(self.voters)

    @property
    def lost(self) -> bool:
        return 2 * (self.ayes + len(self.waiting_for)) <= len(self.voters)


def ballots(consultation: Consultation) -> list[Ballot]:
    """In the order in which they vote. Nobody approves what they proposed or recommended."""
    authors = {consultation.proposed_by_id, consultation.recommended_by_id}
    cast = consultation.votes.filter(round=consultation.round)
    return [
        Ballot(
            seat,
            [each for each in holders(seat, consultation.market_id) if each.pk not in authors],
            dict(cast.filter(seat=seat).values_list("by", "approves")),
        )
        for seat in ((COMMITTEE, DIRECTOR) if consultation.regulated else (COMMITTEE,))
    ]


def open_ballot(consultation: Consultation) -> Ballot | None:
    if consultation.stage != Stage.APPROVING:
        return None
    return next((ballot for ballot in ballots(consultation) if not ballot.carried), None)


@transaction.atomic
def recommend(actor: User, consultation: Consultation, *, decision: str, effective_on: date | None = None) -> None:
    """Recommending again, with other words or another date, voids the votes so far."""
    consultation = held(actor, consultation, "recommend a decision", Stage.CONSULTING, Stage.APPROVING)
    if consultation.takes_comments:
        raise Refused(f"Comments are open until the end of {consultation.closes_on}. Nothing is decided before then.")
    consultation.decision = required(decision, "the decision, and an answer to the comments", "decision")
    refuse_names(decision, "decision")
    set_effective_date(consultation, effective_on)
    consultation.stage, consultation.recommended_by = Stage.APPROVING, actor
    consultation.round += 1
    if empty := next((ballot for ballot in ballots(consultation) if not ballot.voters), None):
        raise Refused(f"Nobody can approve it as {empty.seat.label.lower()}. An administrator gives that seat.")
    record(actor, "consultation.recommended", consultation)
    _ask(consultation, ballots(consultation)[0])


@transaction.atomic
def vote(actor: User, consultation: Consultation, *, round: int, approves: bool, note: str = "") -> None:
    """`round` is that of the recommendation which the voter read. The last approval puts it into effect."""
    require(actor, STAFF, "approve a change")
    lock(consultation.chain)
    consultation = Consultation.objects.get(pk=consultation.pk)
    if not (ballot := open_ballot(consultation)) or round != consultation.round:
        raise Conflict("The recommendation has changed, or is no longer before you. Look at it again.")
    if actor not in ballot.waiting_for:
        raise Forbidden(f"It is before the {ballot.seat.label.lower()}, where you have no vote left on it.")
    cast = Vote(consultation=consultation, round=round, seat=ballot.seat, by=actor, at=clock.now(), approves=approves)
    cast.note = note.strip() if approves else required(note, "your reason", "note")
    record(actor, f"consultation.{'approved' if approves else 'opposed'}", cast, about=consultation, seat=ballot.seat)
    if not (following := open_ballot(consultation)):
        _adopt(actor, consultation)
    elif following.lost:
        consultation.stage = Stage.CONSULTING
        record(actor, "consultation.sent_back", consultation)
        editors = people_in(consultation.market_id, (Role.EDITOR,))
        notify(editors, f"{consultation} was not approved", consultation.get_absolute_url())
    elif following.seat != ballot.seat:
        _ask(consultation, following)


@transaction.atomic
def withdraw(actor: User, consultation: Consultation, *, decision: str) -> None:
    consultation = held(actor, consultation, "withdraw a proposal", Stage.DRAFT, Stage.CONSULTING, Stage.APPROVING)
    consultation.decision = required(decision, "the reason", "decision")
    consultation.stage, consultation.finished_on = Stage.DROPPED, consultation.today
    record(actor, "consultation.dropped", consultation)
    if consultation.announced_on:
        refuse_names(decision, "decision")
        tell(actor, consultation, "Not adopted", consultation.decision, "The methodology stays as it is.")


def _adopt(actor: User, consultation: Consultation) -> None:
    effect = ""
    if consultation.kind != Kind.REVIEW:
        try:
            take_effect(actor, consultation)
        except Refused as error:
            raise Refused(f"{error} An editor must recommend it afresh.") from error
        what = "The price ceases" if consultation.kind == Kind.CESSATION else "The change takes effect"
        effect = f"{what} on {consultation.effective_on}."
    consultation.stage, consultation.finished_on = Stage.ADOPTED, consultation.today
    record(actor, "consultation.adopted", consultation)
    tell(User.system(), consultation, "Decision", consultation.decision, effect)
    told = people_in(consultation.market_id, (Role.COMPLIANCE, Role.EDITOR))
    notify(told, f"{consultation} is approved", consultation.get_absolute_url())


def _ask(consultation: Consultation, ballot: Ballot) -> None:
    notify(ballot.waiting_for, f"{consultation} awaits your approval", consultation.get_absolute_url())
