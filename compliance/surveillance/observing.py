"""What surveillance sees in one calculation. Floats here are statistics: none reaches a price."""

import datetime as dt
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from statistics import median

from indices import engine
from indices.engine import Eligible, Inputs, Result


@dataclass(frozen=True, kw_only=True, slots=True)
class PointSeen:
    id: int
    source: str
    kind: str
    fate: str
    price: float  # normalised
    off_peers: float | None  # percent from the median of other sources' like points
    off_price: float | None  # percent from the published figure
    band_used: float | None  # 0 at the middle of the outlier band and 1 at its edge
    seconds_left: float  # before the deadline
    discarded_by: int | None = None


@dataclass(frozen=True, slots=True)
class Approval:
    after: int  # who signed before
    by: int
    seconds: float


@dataclass(frozen=True, kw_only=True)
class SessionSeen:
    code: str
    date: dt.date
    price_id: int
    points: list[PointSeen] = field(default_factory=list)
    moves: dict[str, float] = field(default_factory=dict)  # percent by which each source's data moved the figure
    approvals: list[Approval] = field(default_factory=list)
    mismatches: list[tuple[str, str, str]] = field(default_factory=list)  # two sources, and how their reports differ
    overridden: bool = False
    fell_back: bool = False
    carried: bool = False
    late: bool = False
    corrected: bool = False


def observe(blank: SessionSeen, inputs: Inputs, result: Result, discarders: Mapping[int, int]) -> SessionSeen:
    """`blank`, with what its calculation shows."""
    assert result.final
    own = result.quote.value if result.quote else None
    without = engine.without_each_source(inputs) if own else {}
    return replace(
        blank,
        points=_points(inputs, result, float(result.final.value), discarders),
        moves={source: float(100 * (own - rest) / abs(own)) for source, rest in without.items() if own and rest},
        overridden=bool(inputs.judgment) and result.final != result.quote,
        fell_back=fell_back(result),
        carried=result.status == "carried" and result.final == result.quote,
    )


def fell_back(result: Result) -> bool:
    """Whether the session's own deals and quotes were not enough."""
    short = result.rule in ("few_trades", "tradeable", "regional") or "low_volume" in result.flags
    return short or bool(result.fallback_steps) or result.status == "carried"


def _points(inputs: Inputs, result: Result, value: float, discarders: Mapping[int, int]) -> list[PointSeen]:
    # A discarded point was never normalised, so screen it again as if it had stood.
    kept = tuple(replace(point, discarded=False) for point in inputs.points)
    screened = engine.calculate(replace(inputs, points=kept)) if discarders else result
    alike = defaultdict(list)
    for each in result.eligible:
        alike[_class_of(each)].append((each.source, float(each.price)))
    seen = []
    for point, outcome, again in zip(inputs.points, result.points, screened.points, strict=True):
        if not (eligible := again.eligible):
            continue
        price = float(eligible.price)
        peers = [other for source, other in alike[_class_of(eligible)] if source != point.source]
        seen.append(
            PointSeen(
                id=point.id,
                source=point.source,
                kind=eligible.kind,
                fate=outcome.fate,
                price=price,
                off_peers=_percent(price, median(peers)) if len(peers) > 1 else None,
                off_price=_percent(price, value),
                band_used=_band_used(price, result),
                seconds_left=(inputs.deadline - point.received_at).total_seconds(),
                discarded_by=discarders.get(point.id),
            )
        )
    return seen


def _class_of(point: Eligible) -> Sequence[str | None]:
    """Offers lie above deals and bids below, honestly, so like is compared with like."""
    return (point.kind, point.side if point.kind == "indication" else None)


def _percent(price: float, against: float) -> float | None:
    return 100 * (price - against) / abs(against) if against else None


def _band_used(price: float, result: Result) -> float | None:
    low, high = (float(result.workings.get(end, 0)) for end in ("band_low", "band_high"))
    return abs(2 * price - low - high) / (high - low) if high > low else None
