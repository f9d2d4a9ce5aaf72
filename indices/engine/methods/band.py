"""What the two-sided methods share: the mean of two sides, the outlier band, and carrying a value over."""

from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction

from indices.engine.arithmetic import between, mean, percent, plain, shown, to_tick, weighted_mean
from indices.engine.errors import RuleError
from indices.engine.inputs import SIDES, Eligible, Inputs, Quote
from indices.engine.results import Entry, Finding


def own_entries(points: Sequence[Eligible]) -> list[Entry]:
    if any(point.side is None for point in points):
        raise RuleError("every point of a two-sided price needs a side, buy or sell")
    return [Entry(point, point.side) for point in points]


def index_of(entries: Sequence[Entry], inputs: Inputs) -> Finding:
    """The initial index, its band, and one recalculation without the outliers."""
    methodology = inputs.methodology
    before = _sub_indices(entries)
    initial = mean(before.values())
    reach = abs(initial) * percent(methodology.band_pct)
    low, high = initial - reach, initial + reach
    judged = tuple(e if between(low, e.point.price, high) else replace(e, outlier=True) for e in entries)
    kept = [entry for entry in judged if not entry.outlier]
    after = _sub_indices(kept) if len(kept) < len(judged) else before
    band = f"{plain(methodology.band_pct)}%"
    removed = len(judged) - len(kept)
    explanation = [
        f"The initial index is {shown(initial)}: {_told(before)}.",
        f"The {band} band runs from {shown(low)} to {shown(high)}. Entries outside it: {removed or 'none'}.",
    ]
    if not after:
        explanation.append("Every entry is an outlier, so the price needs a judgment.")
    elif removed:
        explanation.append(
            f"Recalculated once without them, the index is {shown(mean(after.values()))}: {_told(after)}."
        )
    outside, inside = f"it is more than {band} from the initial index", f"it lies within the {band} band"
    return Finding(
        status="calculated" if after else "needs_judgment",
        quote=Quote(to_tick(mean(after.values()), methodology.tick)) if after else None,
        fates={
            entry.point.id: ("outlier", outside) if entry.outlier else ("used", inside)
            for entry in judged
            if not entry.point.borrowed
        },
        flags=("one_sided",) if len(after) == 1 else (),
        entries=judged,
        workings={
            **{f"initial_{side}": figure for side, figure in before.items()},
            **{"initial": initial, "band_low": low, "band_high": high},
            **after,
        },
        explanation=tuple(explanation),
    )


def carried(points: Sequence[Eligible], inputs: Inputs, why: str) -> Finding:
    """The previous value, if there is one."""
    previous = inputs.previous.quote
    outcome = "the previous value is carried over" if previous else "with no previous value the price needs a judgment"
    return Finding(
        status="carried" if previous else "needs_judgment",
        quote=Quote(to_tick(previous.value, inputs.methodology.tick)) if previous else None,
        fates={point.id: ("not_needed", why) for point in points},
        explanation=(f"{why.capitalize()}, so {outcome}.",),
        needs_previous=True,
    )


def _sub_indices(entries: Sequence[Entry]) -> dict[str, Fraction]:
    sides = {side: [(e.point.price, e.point.weight) for e in entries if e.side == side] for side in SIDES}
    return {side: weighted_mean(pairs) for side, pairs in sides.items() if pairs}


def _told(sub_indices: dict[str, Fraction]) -> str:
    parts = " and ".join(f"the {side} side's {shown(figure)}" for side, figure in sub_indices.items())
    return f"the mean of {parts}" if len(sub_indices) == 2 else f"{parts} alone"
