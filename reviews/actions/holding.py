"""What every action on a session starts and ends with."""

from collections import Counter
from collections.abc import Collection
from typing import Any

from django.db.models import Subquery

from indices.engine import Inputs
from pricing_desk import clock
from pricing_desk.accounts.access import people_in, require
from pricing_desk.accounts.models import User
from pricing_desk.accounts.notifications import notify
from pricing_desk.accounts.roles import PRICING
from pricing_desk.common.refusals import Conflict
from pricing_desk.ledger.journal import lock, record
from pricing_desk.ledger.models import Chain
from reviews.display.flags import in_words
from reviews.freezing import Run, run_session
from reviews.models import Calculation, Decision, Provisional, Remark, Session, Stage
from reviews.models.sessions import DRAFT, SIGNED
from reviews.readiness import (
    NEXT_TIER,
    SIGNERS,
    barred_from_approving,
    equals_dsa_point,
    large_move,
    last_price,
    obstacles,
)

ASKS = {
    Stage.WITH_REPORTER: "is ready for its reporter",
    Stage.IN_REVIEW: "waits for peer review",
    Stage.AWAITING_SIGN_OFF: "waits for sign-off",
}


def held_session(actor: User, session: Session, doing: str, roles: Collection[str] = PRICING) -> Session:
    """The session afresh, under its price's lock, if the actor may act on it and it is not finished."""
    require(actor, roles, doing, session.instrument.market_id)
    lock(session.chain)
    session = Session.objects.select_related("instrument", "version").get(pk=session.pk)
    if not session.unfinished:
        ending = " It changes only by a correction." if session.published_id else ""
        raise Conflict(f"This session is already {session.stage}.{ending}")
    return session


def refresh(session: Session) -> Run:
    """Calculate again, under the price's lock. If the inputs are no longer the signed ones, void the signatures."""
    run = run_session(session)
    if session.stage in SIGNED and not signatures_hold(session, run):
        signers = list(User.objects.filter(pk__in=session.signatures.filter(round=session.round).values("by")))
        end_round(User.system(), session, Remark.Kind.VOIDED, "Its inputs changed after it was signed.")
        notify(signers, f"{session}: its inputs changed, so the signatures are void", session.get_absolute_url())
        run = run_session(session)
    note_provisional(session, run)
    return run


def signatures_hold(session: Session, run: Run) -> bool:
    if not (run.calculation and session.calculation) or run.waits_for:
        return False
    return run.calculation.digest == session.calculation.digest


def end_round(actor: User, session: Session, kind: str, text: str) -> None:
    """Back to the reporter, with no signature left standing."""
    session.round += 1
    if not session.revision:
        session.cutoff = None
    session.stage = Stage.WITH_REPORTER if session.revision or clock.now() > session.deadline else Stage.COLLECTING
    remark = Remark(session=session, kind=kind, text=text, by=actor, at=clock.now())
    record(actor, f"session.{kind}", session, remark, reason=text)


def note_provisional(session: Session, run: Run) -> None:
    entries: Any = Subquery(Chain.objects.filter(name=session.chain).values("length"))
    row = Provisional(session=session, waits_for=run.waits_for, entries=entries)
    if calculation := run.calculation:
        sides = Counter(point.side for point in calculation.result.eligible)
        row.buys, row.sells = sides["buy"], sides["sell"]
        row.points = len(calculation.inputs.points) if isinstance(calculation.inputs, Inputs) else 0
        if (quote := calculation.result.final or calculation.result.quote) and max(map(abs, quote.ends)) < 10**9:
            row.value, row.low, row.high = quote.value, quote.low, quote.high
        row.summary = _summary(session, run, calculation)
    if session.stage in SIGNED:
        row.barred = sorted(barred_from_approving(session))
    row.save()


def _summary(session: Session, run: Run, calculation: Calculation) -> dict[str, Any]:
    result, last = calculation.result, last_price(session)
    return {
        "digest": calculation.digest,
        "flags": in_words(result.status, result.flags, result.fallback_steps),
        "last": str(last.quote) if last else "",
        "move": large_move(session, result.final, last),
        "obstacles": obstacles(session, run) if session.stage in DRAFT else [],
        "equals_dsa": equals_dsa_point(calculation),
        "late_points": sum(marks["entered_late"] for marks in calculation.notes.get("points", {}).values()),
        "decisions": [
            f"{Decision.Kind(each['kind']).label}: {each['rationale']}"
            for each in calculation.notes.get("decisions", ())
        ],
    }


def tell_whoever_is_next(session: Session) -> None:
    people = people_in(session.instrument.market_id, SIGNERS[NEXT_TIER[session.stage]])
    if session.stage in DRAFT:
        people = people.filter(assignments__market=session.instrument.market_id, assignments__covers=True)
    else:
        people = people.exclude(pk__in=barred_from_approving(session))
    notify(people, f"{session} {ASKS[Stage(session.stage)]}", session.get_absolute_url())
