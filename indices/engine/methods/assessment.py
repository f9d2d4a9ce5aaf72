"""A suggested range from the best evidence. Nothing is volume-weighted."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import timedelta
from fractions import Fraction
from statistics import median

from indices.engine.arithmetic import percent
from indices.engine.inputs import Eligible, Inputs, Quote
from indices.engine.results import Entry, Fate, Finding
from indices.engine.screening import largest_share

ABNORMAL_SIZE = 5  # times the median deal, either way
RULES = {
    "transactions": "lowest to highest transaction, widened by firm bids above them and firm offers below",
    "indications": "the indications' range, narrowed by the bids and offers inside it",
    "quotes": "highest bid to lowest offer",
}


@dataclass(frozen=True)
class _Suggestion:
    rule: str
    low: Fraction
    high: Fraction
    used: list[Eligible]


def find(points: Sequence[Eligible], inputs: Inputs) -> Finding:
    methodology = inputs.methodology
    borrowed = [replace(point, borrowed=True) for point in inputs.previous.points if inputs.bring_previous]
    pool = [*points, *borrowed]
    flags = ["concentrated"] if largest_share(points) >= Fraction(1, 2) else []
    if methodology.antitrust_cap_pct and largest_share(pool) > percent(methodology.antitrust_cap_pct):
        flags.append("over_cap")
    explanation = [f"The previous session's points are brought in ({len(borrowed)})."] if inputs.bring_previous else []

    for words, evidence, confident in _tries(pool, inputs):
        if not (found := _suggest(evidence)):
            explanation.append(f"{words} give no range.")
            continue
        if found.rule != "transactions":
            flags.append("appraisal")
        if not confident:
            flags.append("low_confidence")
        used = {point.id for point in found.used if not point.borrowed}
        counts: tuple[Fate, str] = ("used", f"rule “{found.rule}” rests on it")
        return Finding(
            status="suggested",
            quote=Quote.of_range(found.low, found.high, methodology.tick),
            rule=found.rule,
            fates={p.id: counts if p.id in used else ("not_needed", _why_unused(p, found.rule)) for p in points},
            flags=tuple(flags),
            entries=_ranked(pool, found.used),
            explanation=(*explanation, f"{words} suggest the range: {RULES[found.rule]}."),
            needs_previous=inputs.bring_previous,
        )

    previous = inputs.previous.quote
    ending = "The previous price is rolled over." if previous else "With no previous price, it needs a judgment."
    return Finding(
        status="carried" if previous else "needs_judgment",
        quote=Quote.of_range(*previous.ends, methodology.tick) if previous else None,
        rule="previous" if previous else None,
        fates={point.id: ("not_needed", "it gives no range by itself") for point in points},
        flags=tuple(flags),
        entries=_ranked(pool, []),
        explanation=(*explanation, ending),
        needs_previous=True,
    )


def abnormal_sizes(points: Sequence[Eligible]) -> set[int]:
    """The deals that are far larger or smaller than the session's median deal."""
    deals = [point for point in points if point.kind == "transaction"]
    if len(deals) < 3:
        return set()
    usual = median(deal.weight for deal in deals)
    return {deal.id for deal in deals if not usual / ABNORMAL_SIZE <= deal.weight <= usual * ABNORMAL_SIZE}


def _tries(pool: list[Eligible], inputs: Inputs) -> Iterator[tuple[str, list[Eligible], bool]]:
    direct = [point for point in pool if point.direct]
    if hours := inputs.methodology.priority_hours:
        since = inputs.deadline - timedelta(hours=hours)
        recent = {point.id for point in inputs.points if point.received_at > since}
        yield (
            f"The direct points of the last {hours} hours",
            [p for p in direct if p.id in recent and not p.borrowed],
            True,
        )
    yield "The direct points", direct, True
    if len(direct) < len(pool):
        yield "All the points, heard and probationary too,", pool, False


def _suggest(points: list[Eligible]) -> _Suggestion | None:
    deals, indications, bids, offers = (
        [point for point in points if point.kind == kind] for kind in ("transaction", "indication", "bid", "offer")
    )
    if deals:
        low, high = _span(deals)
        used = deals + [p for p in bids if p.firm and p.price > high] + [p for p in offers if p.firm and p.price < low]
        return _Suggestion("transactions", *_span(used), used)
    if indications:
        low, high = _span(indications)
        bids, offers = ([point for point in quotes if low <= point.price <= high] for quotes in (bids, offers))
        low, high = _span(bids)[1] if bids else low, _span(offers)[0] if offers else high
        return _Suggestion("indications", low, high, indications + bids + offers)
    if bids and offers:
        return _Suggestion("quotes", _span(bids)[1], _span(offers)[0], bids + offers)
    return None


def _why_unused(point: Eligible, rule: str) -> str:
    if rule == "transactions" and point.kind in ("bid", "offer") and not point.firm:
        return f"it is not marked as firm, and beside deals only a firm {point.kind} can count"
    return "better evidence set the range"


def _span(points: Sequence[Eligible]) -> tuple[Fraction, Fraction]:
    return min(point.price for point in points), max(point.price for point in points)


def _ranked(pool: list[Eligible], used: list[Eligible]) -> tuple[Entry, ...]:
    """By confidence, then significance: deals (larger first), tight quotes, indications, other quotes."""
    levels = [point for point in pool if point.kind in ("transaction", "indication")]
    span = _span(levels) if levels else None

    def rank(point: Eligible) -> tuple:
        tight = point in used or (span is not None and span[0] <= point.price <= span[1])
        significance = {"transaction": 0, "indication": 2}.get(point.kind, 1 if tight else 3)
        return not point.direct, significance, -point.weight, point.borrowed, point.id

    return tuple(Entry(point, point.side) for point in sorted(pool, key=rank))
