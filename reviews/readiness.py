"""Who may sign a session next, and what stands in the way. Pages show the same words that actions refuse with."""

from collections.abc import Iterable

from indices.engine import Inputs, Quote
from indices.engine.arithmetic import to_tick
from indices.engine.calendars import DAY
from indices.engine.methodology import LADDERS
from indices.models import PublishedPrice
from indices.moves import is_large_move
from pricing_desk import clock
from pricing_desk.accounts.access import people_in
from pricing_desk.accounts.models import User
from pricing_desk.accounts.roles import PRICING, SENIORS
from reviews.freezing import Run
from reviews.models import Calculation, Decision, Session, Signature, Stage
from reviews.models.evidence import SHAPING
from submissions.models import DataPoint

Tier = Signature.Tier
NEXT_TIER: dict[str, Tier] = {
    Stage.COLLECTING: Tier.REPORTER,
    Stage.WITH_REPORTER: Tier.REPORTER,
    Stage.IN_REVIEW: Tier.REVIEWER,
    Stage.AWAITING_SIGN_OFF: Tier.SIGN_OFF,
}
SIGNERS = {Tier.REPORTER: PRICING, Tier.REVIEWER: PRICING, Tier.SIGN_OFF: SENIORS}


def barred_from_approving(session: Session) -> dict[int, str]:
    """Each person who cannot review or sign off, with the reason."""
    signed = session.signatures.filter(round=session.round).values_list("by", "tier")
    return _shapers(session) | {by: f"You have already signed it, as {Tier(tier).label.lower()}" for by, tier in signed}


def _shapers(session: Session) -> dict[int, str]:
    changes = DataPoint.history.filter(id__in=session.points().values("id"), history_type="~")
    barred = dict.fromkeys(
        changes.values_list("history_user_id", flat=True), "You amended or withdrew one of its points"
    )
    for people in session.decisions.filter(kind__in=SHAPING).values_list("by", "revoked_by"):
        barred |= dict.fromkeys(filter(None, people), "You discarded, adjusted or judged in this session")
    return barred


def why_not_signer(actor: User, session: Session, tier: Tier) -> str:
    if not actor.is_active or actor.role not in SIGNERS[tier]:
        return "A senior reporter or an editor signs off." if actor.sets_prices else "Your role signs no price."
    if session.instrument.market_id not in actor.market_ids:
        return "You do not cover this market."
    if tier != Tier.REPORTER and (why := barred_from_approving(session).get(actor.pk)):
        return f"{why}, so someone else must {'sign it off' if tier == Tier.SIGN_OFF else 'approve it'}."
    return ""


def lacks_approvers(session: Session, once_changed_by: User | None = None) -> bool:
    """Whether too few people are left for the signatures still to come, now or after this person changes it."""
    barred = (
        _shapers(session).keys() | {once_changed_by.pk} if once_changed_by else barred_from_approving(session).keys()
    )
    free = [each for each in people_in(session.instrument.market_id, PRICING) if each.pk not in barred]
    needed = 1 if session.stage == Stage.AWAITING_SIGN_OFF and not once_changed_by else 2
    return len(free) < needed or not any(each.is_senior for each in free)


def warning_before_change(actor: User, sessions: Iterable[Session]) -> str:
    if any(each.unfinished and lacks_approvers(each, actor) for each in sessions):
        return (
            "If you make this change, you can neither approve this session nor sign it off, and too few others are "
            "left who can. Ask the reporter who will submit it to make the change."
        )
    return ""


def obstacles(session: Session, run: Run) -> list[str]:
    """What must happen before the session can go to review."""
    found = [f"It waits for {what}." for what in run.waits_for]
    if clock.now() <= session.deadline and not (session.mode or session.revision):
        found.append("Its window is still open: it goes to review after the deadline.")
    if session.mode and clock.now() <= session.opens:
        found.append("Its window has not opened yet.")
    if not (calculation := run.calculation):
        return found
    result, decided = (
        calculation.result,
        {(each["kind"], each["point_id"]) for each in calculation.notes.get("decisions", ())},
    )
    judged = (Decision.Kind.JUDGMENT, None) in decided
    if not result.final:
        found.append("The method gives no price by itself: set a figure, with a written judgment.")
    outliers = [
        each
        for each in result.points
        if each.fate == "outlier" and (Decision.Kind.INVESTIGATION, each.id) not in decided
    ]
    if outliers:
        found.append(f"Note the investigation of each outlier ({len(outliers)} to go).")
    carried = result.status == "carried" and not judged
    if carried and session.methodology.method in LADDERS and (Decision.Kind.CARRY, None) not in decided:
        found.append("The methodology keeps the previous price for force majeure: write the reason for carrying it.")
    if "over_cap" in result.flags and not _is_rollover(session, calculation):
        cap = session.methodology.antitrust_cap_pct
        found.append(f"One source has more than {cap}% of the data. Collect more, or roll the price over.")
    if session.corrects and (result.final, calculation.rationale) == (
        session.corrects.quote,
        session.corrects.rationale,
    ):
        found.append("Nothing differs from the published price yet. Amend the faulty input, figure or commentary.")
    return found


def last_price(session: Session) -> PublishedPrice | None:
    """What a move is measured from: the price being corrected, or else the latest one up to the session's date."""
    if session.corrects:
        return session.corrects
    prices = session.instrument.prices
    if session.published:
        prices = prices.exclude(date=session.date, sequence__gte=session.sequence)  # type: ignore[assignment]
    return prices.latest_on_or_before(session.date)


def large_move(session: Session, figure: Quote | None, last: PublishedPrice | None) -> str:
    if figure and last and any(is_large_move(end, last.quote, session.methodology) for end in figure.ends):
        return f"{figure} is a large move from the last price, {last.quote} {session.methodology.price_unit}."
    return ""


def equals_dsa_point(calculation: Calculation) -> bool:
    """The reviewers are told when the price itself gives away a point that is under a DSA."""
    final, inputs = calculation.result.final, calculation.inputs
    if not final or not isinstance(inputs, Inputs):
        return False
    pool = [*calculation.result.eligible, *inputs.previous.points]
    figures = {point.price for point in inputs.points if point.dsa}
    figures |= {to_tick(point.price, inputs.methodology.tick) for point in pool if point.dsa}
    return not figures.isdisjoint({final.value, *final.ends})


def _is_rollover(session: Session, calculation: Calculation) -> bool:
    last, final = session.instrument.prices.latest_on_or_before(session.date - DAY), calculation.result.final
    return bool(last and final and last.quote.ends == final.ends)
