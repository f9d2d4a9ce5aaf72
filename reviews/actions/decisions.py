"""A reporter's decisions in a session: discards, adjustments, judgments and notes."""

from decimal import Decimal

from django.db import transaction

from indices.engine import Quote
from indices.engine.arithmetic import to_tick
from indices.engine.methodology import LADDERS
from pricing_desk import clock
from pricing_desk.accounts.models import User
from pricing_desk.accounts.roles import DESK
from pricing_desk.common.refusals import Conflict, Refused, required
from pricing_desk.ledger.journal import record
from reviews.actions.holding import held_session, refresh
from reviews.disclosure import check_public_text
from reviews.freezing import run_session
from reviews.models import Decision, Remark, Session
from reviews.models.evidence import ON_A_POINT
from reviews.models.sessions import AUTOMATIC
from submissions.models import DataPoint

Kind = Decision.Kind
ONLY_FOR = {Kind.READMIT: LADDERS, Kind.MOVE: LADDERS, Kind.CARRY: LADDERS, Kind.BRING_PREVIOUS: ("assessment",)}
NEEDS_FATE = {Kind.READMIT: "off_spec", Kind.INVESTIGATION: "outlier"}
ACTIONS = {
    Kind.DISCARD: "point.discarded",
    Kind.READMIT: "point.readmitted",
    Kind.ADJUST: "point.adjusted",
    Kind.INVESTIGATION: "point.investigated",
    Kind.JUDGMENT: "judgment.made",
    Kind.MOVE: "move.stated",
    Kind.CARRY: "carry.explained",
    Kind.BRING_PREVIOUS: "previous_points.brought_in",
    Kind.CONTEXT: "context.noted",
}


@transaction.atomic
def decide(
    actor: User,
    session: Session,
    kind: str,
    *,
    rationale: str,
    point: DataPoint | None = None,
    category: str = "",
    amount: Decimal | None = None,
    low: Decimal | None = None,
    high: Decimal | None = None,
) -> Decision:
    """It replaces an earlier decision of the same kind on the same point. The same one again changes nothing."""
    session = held_session(actor, session, "decide in a session")
    kind = Kind(kind)
    if session.is_derived or session.rationale_only:
        raise Refused("This session takes its figure as it stands, so there is nothing to decide.")
    if session.methodology.method not in ONLY_FOR.get(kind, (session.methodology.method,)):
        raise Refused(f"That does not apply to a {session.methodology.method} price.", "kind")
    decision = Decision(session=session, kind=kind, by=actor, at=clock.now())
    decision.rationale = required(rationale, "a written rationale", "rationale")
    if kind in ON_A_POINT:
        decision.point = _own_point(session, point)
    if kind == Kind.DISCARD:
        decision.category = required(category, "a category for the discard", "category")
    if kind in (Kind.ADJUST, Kind.MOVE):
        if amount is None:
            raise Refused("Give the amount.", "amount")
        decision.amount = amount
    if kind == Kind.JUDGMENT:
        judged = _judged_quote(session, amount, low, high)
        decision.amount, decision.low, decision.high = judged.value, judged.low, judged.high

    standing = session.decisions.filter(kind=kind, point=decision.point, revoked_by=None)
    earlier = (standing.filter(rationale=decision.rationale) if kind == Kind.CONTEXT else standing).first()
    content = ("category", "amount", "low", "high", "rationale")
    if earlier and all(getattr(earlier, name) == getattr(decision, name) for name in content):
        return earlier
    if earlier:
        earlier.revoked_by = actor
    elif kind in NEEDS_FATE:
        _require_fate(session, decision, NEEDS_FATE[kind])
    record(actor, ACTIONS[kind], *filter(None, [earlier]), decision, about=session, reason=decision.rationale)
    refresh(session)
    return decision


@transaction.atomic
def revoke(actor: User, decision: Decision, reason: str) -> None:
    session = held_session(actor, decision.session, "undo a decision")
    decision.refresh_from_db()
    if decision.revoked_by:
        raise Conflict(f"{decision.revoked_by} has already undone it.")
    if session.rationale_only:
        raise Refused("This correction changes the rationale alone.")
    decision.revoked_by = actor
    record(actor, "decision.undone", decision, about=session, reason=required(reason, "the reason", "reason"))
    refresh(session)


def roll_over(actor: User, session: Session, rationale: str) -> Decision:
    """Keep the last price, whatever this session's data suggests."""
    last = session.instrument.prices.latest_on_or_before(session.date)
    if not last:
        raise Refused("There is no earlier price to roll over.")
    low, high = last.quote.ends
    return decide(actor, session, Kind.JUDGMENT, rationale=rationale, amount=last.value, low=low, high=high)


@transaction.atomic
def write_commentary(actor: User, session: Session, commentary: str, confirmed: bool = False) -> Session:
    """The reporter's words to subscribers, signed with the price."""
    session = held_session(actor, session, "write commentary")
    if session.stage in AUTOMATIC:
        raise Refused("A derived price publishes by itself, without commentary.")
    commentary = commentary.strip().replace("\r\n", "\n")
    if commentary != session.commentary:
        check_public_text(session, commentary, "commentary", confirmed)
        session.commentary = commentary
        record(actor, "commentary.written", session, confirmed=confirmed)
        refresh(session)
    return session


@transaction.atomic
def comment(actor: User, session: Session, text: str) -> Remark:
    """For the desk alone. It changes no input, so it voids nothing."""
    session = held_session(actor, session, "comment", DESK)
    remark = Remark(session=session, kind=Remark.Kind.COMMENT, by=actor, at=clock.now())
    remark.text = required(text, "the comment", "text")
    record(actor, "session.commented", remark, about=session, reason=remark.text)
    return remark


def is_range(session: Session) -> bool:
    if session.corrects and session.corrects_import:
        return session.corrects.low is not None
    return session.methodology.method == "assessment"


def _own_point(session: Session, point: DataPoint | None) -> DataPoint:
    if point is None or not session.points().filter(pk=point.pk, withdrawn=False).exists():
        raise Refused("That point is not in this session.", "point")
    return point


def _require_fate(session: Session, decision: Decision, fate: str) -> None:
    calculation = run_session(session).calculation
    assert calculation
    if not any(outcome.id == decision.point_id and outcome.fate == fate for outcome in calculation.result.points):
        raise Conflict(f"That applies only to a point whose fate is “{fate.replace('_', ' ')}”, and this one's is not.")


def _judged_quote(session: Session, amount: Decimal | None, low: Decimal | None, high: Decimal | None) -> Quote:
    methodology = session.methodology
    given = {"low": low, "high": high} if is_range(session) else {"amount": amount}
    figures = []
    for field, figure in given.items():
        if figure is None:
            raise Refused("Give the figure.", field)
        if to_tick(figure, methodology.tick) != figure:
            raise Refused(f"This price moves in steps of {methodology.tick}.", field)
        if figure <= 0 and not methodology.allow_negative:
            raise Refused("The figure must be above zero.", field)
        figures.append(figure)
    if figures[0] > figures[-1]:
        raise Refused("The low is above the high.", "low")
    return Quote.of_range(figures[0], figures[1], methodology.tick) if len(figures) == 2 else Quote(figures[0])
