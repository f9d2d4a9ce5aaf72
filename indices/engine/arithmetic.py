"""Exact figures: fractions all the way, and one rounding at the end.

Sums and comparisons run on the integers inside the fractions, because `Fraction` reduces after every operation.
"""

from collections.abc import Iterable
from decimal import Decimal
from fractions import Fraction
from math import lcm

CENT = Decimal("0.01")


def exact(figure: Decimal | int) -> Fraction:
    return Fraction(*figure.as_integer_ratio())


def to_tick(figure: Fraction | Decimal, tick: Decimal) -> Decimal:
    """Round to a whole number of ticks, half away from zero."""
    (top, bottom), (tick_top, tick_bottom) = figure.as_integer_ratio(), tick.as_integer_ratio()
    top, bottom = top * tick_bottom, bottom * tick_top
    whole = (2 * abs(top) + bottom) // (2 * bottom)
    return (whole if top >= 0 else -whole) * tick


def mean(figures: Iterable[Fraction | Decimal]) -> Fraction:
    ratios = [figure.as_integer_ratio() for figure in figures]
    return _total(ratios) / len(ratios)


def weighted_mean(pairs: Iterable[tuple[Fraction, Fraction]]) -> Fraction:
    """The mean of (figure, weight) pairs."""
    ratios = [(figure.as_integer_ratio(), weight.as_integer_ratio()) for figure, weight in pairs]
    return _total([(a * c, b * d) for (a, b), (c, d) in ratios]) / _total([weight for _, weight in ratios])


def between(low: Fraction, figure: Fraction, high: Fraction) -> bool:
    """Both ends are included."""
    (a, b), (c, d), (e, f) = low.as_integer_ratio(), figure.as_integer_ratio(), high.as_integer_ratio()
    return a * d <= c * b and c * f <= e * d


def percent(figure: Decimal) -> Fraction:
    top, bottom = figure.as_integer_ratio()
    return Fraction(top, bottom * 100)


def plain(figure: Decimal) -> str:
    """A figure without an exponent or trailing zeros, so that 480 and 480.00 read the same."""
    text = f"{figure:f}"
    return (text.rstrip("0").rstrip(".") if "." in text else text) if figure else "0"


def shown(figure: Fraction | Decimal, places: int = 4) -> str:
    """A working figure for an explanation. Nothing is ever calculated from it."""
    return plain(to_tick(figure, Decimal(1).scaleb(-places)))


def _total(ratios: list[tuple[int, int]]) -> Fraction:
    common = lcm(*{bottom for _, bottom in ratios})
    return Fraction(sum(top * (common // bottom) for top, bottom in ratios), common)
