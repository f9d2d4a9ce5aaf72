"""Publishing: exactly the signed calculation, once, never early and never unsigned. The caller holds the lock."""

from indices.feed.outbox import announce
from indices.models import PublishedPrice
from indices.staleness import dependents_of, mark_stale
from pricing_desk import clock
from pricing_desk.accounts.models import User
from pricing_desk.ledger.journal import record
from reviews.models import AveragesDue, Calculation, Decision, Session, Signature, Stage
from reviews.models.evidence import ON_A_POINT


class Unsigned(RuntimeError):
    """A session claims to be signed off and is not. Only a change outside the desk can cause it."""


def require_signatures(session: Session) -> Calculation:
    calculation = session.calculation
    signatures = list(session.signatures.filter(round=session.round))
    if not (
        calculation
        and {signature.tier for signature in signatures} == set(Signature.Tier)
        and {signature.digest for signature in signatures} == {calculation.work_out_digest()}
    ):
        raise Unsigned(f"session {session.pk} lacks three signatures on its calculation")
    return calculation


def publish(system: User, session: Session, calculation: Calculation, origin: str) -> PublishedPrice:
    result, methodology, now = calculation.result, session.methodology, clock.now()
    assert result.final and now >= session.publish_from
    price = PublishedPrice(
        instrument=session.instrument,
        version=session.version,
        date=session.date,
        sequence=session.sequence,
        revision=session.revision,
        effective_from=session.date.replace(day=1) if session.mode == "on settlement" else None,
        places=session.version.places,
        published_at=now,
        origin=origin,
        late=session.is_late,
        appraisal=methodology.mark_appraisals and "appraisal" in result.flags,
        rationale=calculation.rationale,
        correction_reason=session.reason,
        **vars(result.final),
    )
    unsaved = [] if calculation.pk else [calculation]
    session.calculation, session.published, session.stage = calculation, price, Stage.PUBLISHED
    record(system, "price.published", *unsaved, price, session, about=session, digest=calculation.digest)
    announce([price])
    finished(session)
    if session.mode == "intraday" and not session.revision and now <= session.deadline:
        _open_next_update(system, session)
    return price


def finished(session: Session) -> None:
    """Whatever waited for this session can go on."""
    mark_stale([session.instrument_id, *dependents_of(session.instrument.code)])
    AveragesDue.objects.filter(instrument=session.instrument_id, at=None).update(at=clock.now())


def copy_decisions(source: Session, target: Session, kinds: tuple[str, ...] = tuple(Decision.Kind)) -> list[Decision]:
    """Unsaved copies of the decisions that stand, each still in its maker's name."""
    copies = list(source.decisions.filter(revoked_by=None, kind__in=kinds).order_by("id"))
    for copy in copies:
        copy.pk, copy._state.adding, copy.session = None, True, target
    return copies


def _open_next_update(system: User, session: Session) -> None:
    update = Session(
        instrument=session.instrument,
        version=session.version,
        date=session.date,
        sequence=session.sequence + 1,
        opens=session.opens,
        deadline=session.deadline,
        publish_from=session.publish_from,
        stage=Stage.COLLECTING,
    )
    record(system, "session.opened", update, *copy_decisions(session, update, ON_A_POINT))
    mark_stale([session.instrument_id])
