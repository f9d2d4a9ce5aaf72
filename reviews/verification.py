"""Replaying every published price and average from what was stored with it."""

from collections.abc import Iterator

from indices import engine
from indices.averaging import replay_average
from indices.models import PublishedAverage, PublishedPrice
from reviews.models import Calculation, Session, Signature

CHUNK = 100


def check_averages() -> Iterator[str]:
    for stored in PublishedAverage.objects.select_related("instrument").order_by("id").iterator(CHUNK):
        replayed = replay_average(stored)
        if not replayed or (replayed.quote, replayed.count) != (stored.quote, stored.count):
            yield f"Published average {stored} ({stored.reference}) does not follow from its prices."


def fault_in(price: PublishedPrice) -> str:
    """What is wrong with a price that the desk made; empty if it is signed, on time and replays."""
    session: Session | None = getattr(price, "session", None)
    if not (session and session.calculation):
        return "has no calculation"
    calculation = session.calculation
    if calculation.work_out_digest() != calculation.digest:
        return "has a calculation that does not match its digest"
    if price.published_at < session.publish_from:
        return "went out before its time"
    if price.origin == PublishedPrice.Origin.SIGNED:
        signatures = [each for each in session.signatures.all() if each.round == session.round]
        tiers = {each.tier for each in signatures if each.digest == calculation.digest}
        if tiers != set(Signature.Tier) or len({each.by_id for each in signatures}) != len(tiers):
            return "lacks three different people's signatures on its calculation"
    return _replay_fault(price, calculation)


def _replay_fault(price: PublishedPrice, calculation: Calculation) -> str:
    try:
        replayed, stored = engine.replay(calculation.input_data, calculation.engine_version), calculation.result
    except (ValueError, KeyError, TypeError, ArithmeticError) as error:
        return f"cannot be replayed ({type(error).__name__})"
    if replayed.final != price.quote:
        return f"replays as {replayed.final}, not {price.quote}"
    if [(each.id, each.fate) for each in replayed.points] != [(each.id, each.fate) for each in stored.points]:
        return "replays with other fates for its points"
    return ""
