"""The figures that a rationale may give of a session's data, and when it may give none."""

from bisect import bisect_right
from decimal import Decimal
from fractions import Fraction
from typing import Any

from indices.engine import Eligible, Inputs, Result
from indices.engine.arithmetic import CENT, mean, to_tick, weighted_mean
from indices.engine.inputs import SIDES
from indices.engine.methodology import TWO_SIDED

FEWEST_SOURCES = 3  # of two, each could subtract its own data and read the other's
BANDS = (0, 50, 500, 2_000, 10_000)  # where each starts, in the price's volume unit


def open_points(result: Result) -> list[Eligible]:
    """The session's own points that counted, less those under a DSA."""
    return [each.eligible for each in result.points if each.fate == "used" and each.eligible and not each.eligible.dsa]


def statistics_of(inputs: Inputs, result: Result, notes: dict[str, Any]) -> dict[str, Any] | None:
    """Of the deals that counted or, with none, of the other points. None when they would give something away."""
    used = open_points(result)
    deals = [point for point in used if point.kind == "transaction"]
    pool = deals or used
    if _few_sources(pool) or _reveals_dsa(inputs, result, notes) or _reveals_sub_index(inputs, result, used):
        return None
    # Beside a two-sided price, the average would solve for both sub-indices; beside a judgment, it is the
    # figure that was not published.
    averaged = deals and inputs.methodology.method not in TWO_SIDED and not inputs.judgment
    return {
        "of": "deals" if deals else "quotes_and_indications",
        "price": {
            "low": _price(min(point.price for point in pool), inputs),
            "high": _price(max(point.price for point in pool), inputs),
            "average": _price(weighted_mean((p.price, p.weight) for p in deals), inputs) if averaged else None,
            "unit": inputs.methodology.price_unit,
        },
        "volume": _volumes(inputs, deals),
    }


def trade_log_of(inputs: Inputs, used: list[Eligible]) -> list[dict[str, Any]]:
    """In order of price, with no source, side, time or exact volume."""
    sized = {point.id for point in _with_stated_volume(inputs, used)}
    # A bid or an offer shows its side and has a known weight, which together make a sub-index.
    logged = [point for point in used if point.kind == "transaction" or inputs.methodology.method not in TWO_SIDED]
    rows = sorted(
        (to_tick(point.price, _precision(inputs)), point.kind, _band_words(point.weight) if point.id in sized else "")
        for point in logged
    )
    return [{"kind": kind, "price": f"{price:f}", "volume": band or None} for price, kind, band in rows]


def _few_sources(points: list[Eligible]) -> bool:
    return len({point.source for point in points}) < FEWEST_SOURCES


def _reveals_dsa(inputs: Inputs, result: Result, notes: dict[str, Any]) -> bool:
    """The price less the other points is the DSA point.

    That holds for one that does not count, too: it may have counted in an earlier update or revision. And borrowed
    points' statistics could complete the sum for the session that they came from.
    """
    borrows = any(entry.point.borrowed for entry in result.entries)
    return borrows or any(point.dsa for point in inputs.points) or notes.get("dsa_earlier", False)


def _reveals_sub_index(inputs: Inputs, result: Result, used: list[Eligible]) -> bool:
    """A side that stands at one price has that price as its sub-index."""
    if inputs.methodology.method not in TWO_SIDED:
        return False
    return bool(result.fallback_steps) or any(len({p.price for p in used if p.side == side}) < 2 for side in SIDES)


def _volumes(inputs: Inputs, deals: list[Eligible]) -> dict[str, Any] | None:
    """Banded and rounded, since an exact tonnage can identify a deal."""
    sized = _with_stated_volume(inputs, deals)
    if _few_sources(sized):
        return None
    volumes = [deal.weight for deal in sized]
    top = _band(max(volumes))[1]
    return {
        "total": _roughly(sum(volumes, Fraction(0))),
        "average": _roughly(mean(volumes)),
        "low": str(_band(min(volumes))[0]),
        "high": top and str(top),
        "unit": inputs.methodology.volume_unit,
    }


def _with_stated_volume(inputs: Inputs, points: list[Eligible]) -> list[Eligible]:
    stated = {point.id for point in inputs.points if point.volume}
    return [point for point in points if point.kind == "transaction" and point.id in stated]


def _band(volume: Fraction) -> tuple[int, int | None]:
    above = bisect_right(BANDS, volume)
    return BANDS[above - 1], BANDS[above] - 1 if above < len(BANDS) else None


def _band_words(volume: Fraction) -> str:
    low, high = _band(volume)
    return f"{low:,} and over" if high is None else f"{low:,}–{high:,}" if low else f"under {high + 1}"


def _roughly(volume: Fraction) -> str:
    """To two significant figures."""
    return str(to_tick(volume, Decimal(10 ** max(len(str(int(volume))) - 2, 0))))


def _precision(inputs: Inputs) -> Decimal:
    return min(CENT, inputs.methodology.tick) if inputs.methodology.tick < 1 else Decimal(1)


def _price(figure: Fraction, inputs: Inputs) -> str:
    return f"{to_tick(figure, _precision(inputs)):f}"
