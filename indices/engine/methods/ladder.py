"""Quartile fences, then the first row of the data hierarchy that fits."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction

from indices.engine.arithmetic import mean, percent, shown, to_tick, weighted_mean
from indices.engine.inputs import Eligible, Inputs, Quote
from indices.engine.results import Entry, Fate, Finding, Status

KINDS = ("transaction", "bid", "offer", "indication")
LEAN_ON_PREVIOUS = ("tradeable", "regional", "previous")


@dataclass(frozen=True)
class _Row:
    rule: str
    needs: str
    value: Fraction | None  # None when the row does not fit
    uses: tuple[str, ...] = ()
    status: Status = "calculated"


def quartile(ordered: Sequence[Fraction], which: int) -> Fraction:
    """By linear interpolation, as a spreadsheet's QUARTILE.INC."""
    below, rest = divmod((len(ordered) - 1) * which, 4)
    return ordered[below] + (ordered[below + 1] - ordered[below]) * rest / 4 if rest else ordered[below]


def find(points: Sequence[Eligible], inputs: Inputs) -> Finding:
    workings = _fences(points, inputs)
    kept = [point for point in points if workings["band_low"] <= point.price <= workings["band_high"]]
    by_kind = {kind: [point for point in kept if point.kind == kind] for kind in KINDS}
    means = {kind: weighted_mean((p.price, p.weight) for p in found) for kind, found in by_kind.items() if found}
    explanation = []
    if points:
        explanation.append(
            f"The quartiles are {shown(workings['q1'])} and {shown(workings['q3'])}, so the fences stand at "
            f"{shown(workings['band_low'])} and {shown(workings['band_high'])}. "
            f"Points outside them: {len(points) - len(kept) or 'none'}."
        )
    explanation.append("To work with: " + ", ".join(f"{kind}s {len(by_kind[kind])}" for kind in KINDS) + ".")

    deciding = None
    for row in _rows({kind: len(found) for kind, found in by_kind.items()}, means, inputs):
        if row.value is not None:
            deciding = row
            explanation.append(f"Row “{row.rule}” decides, having {row.needs}: {shown(row.value)}.")
            break
        explanation.append(f"Row “{row.rule}” does not fit: it needs {row.needs}.")

    inside = {point.id for point in kept}
    return Finding(
        status=deciding.status if deciding else "needs_judgment",
        quote=Quote(to_tick(deciding.value, inputs.methodology.tick))
        if deciding and deciding.value is not None
        else None,
        rule=deciding.rule if deciding else None,
        fates={point.id: _fate(point, point.id in inside, deciding) for point in points},
        entries=tuple(Entry(point, point.side, outlier=point.id not in inside) for point in points),
        workings={**workings, **means},
        explanation=tuple(explanation),
        needs_previous=deciding is None or deciding.rule in LEAN_ON_PREVIOUS,
    )


def _fences(points: Sequence[Eligible], inputs: Inputs) -> dict[str, Fraction]:
    if not points:
        return {}
    ordered = sorted(point.price for point in points)
    q1, q3 = quartile(ordered, 1), quartile(ordered, 3)
    reach = (q3 - q1) * Fraction(inputs.methodology.fence_iqr)
    return {"q1": q1, "q3": q3, "band_low": q1 - reach, "band_high": q3 + reach}


def _rows(count: dict[str, int], means: dict[str, Fraction], inputs: Inputs) -> Iterator[_Row]:
    methodology, move = inputs.methodology, inputs.reference_move
    trades, indications = means.get("transaction"), means.get("indication")
    quoted = min(count["bid"], count["offer"]) >= methodology.min_quotes
    quotes = mean([means["bid"], means["offer"]]) if quoted else None
    previous = Fraction(inputs.previous.quote.value) if inputs.previous.quote else None
    few = f"1 to {methodology.min_trades - 1} transactions"
    both = f"{methodology.min_quotes} or more bids and as many offers"

    enough = count["transaction"] >= methodology.min_trades
    yield _Row("trades", f"{methodology.min_trades} or more transactions", trades if enough else None, KINDS[:1])
    blended = _blend(trades, quotes, percent(methodology.trades_weight_pct))
    yield _Row("trades_and_quotes", f"{few}, {both}", blended, KINDS[:3])
    yield _Row("few_trades", few, trades, KINDS[:1], "needs_judgment")
    yield _Row("quotes", both, quotes, ("bid", "offer"))
    nudged = _blend(indications, previous, percent(methodology.tradeable_weight_pct))
    yield _Row("tradeable", "an indication and a previous value", nudged, ("indication",))
    moved = previous + Fraction(move) if previous is not None and move is not None else None
    yield _Row("regional", "a previous value and a reference price's move", moved)
    yield _Row("previous", "a previous value", previous, status="carried")


def _blend(first: Fraction | None, second: Fraction | None, weight: Fraction) -> Fraction | None:
    return None if first is None or second is None else weight * first + (1 - weight) * second


def _fate(point: Eligible, inside: bool, row: _Row | None) -> tuple[Fate, str]:
    if not inside:
        return "outlier", "it lies outside the quartile fences"
    if row and point.kind in row.uses:
        return "used", f"row “{row.rule}” uses {point.kind}s"
    return "not_needed", f"row “{row.rule}” does not use {point.kind}s" if row else "no row fits"
