"""Exact figures: fractions all the way, and one rounding at the end."""

from collections.abc import Iterable
from decimal import Decimal
from fractions import Fraction

CENT = Decimal("0.01")


def to_tick(figure: Fraction | Decimal, tick: Decimal) -> Decimal:
    """Round to a whole number of ticks, half away from zero."""
    ticks = Fraction(figure) / Fraction(tick)
    whole = (2 * abs(ticks.numerator) + ticks.denominator) // (2 * ticks.denominator)
    return (whole if ticks >= 0 else -whole) * tick


def mean(figures: Iterable[Fraction | Decimal]) -> Fraction:
    exact = [Fraction(figure) for figure in figures]
    return sum(exact, Fraction(0)) / len(exact)


def weighted_mean(pairs: Iterable[tuple[Fraction, Fraction]]) -> Fraction:
    """The mean of (figure, weight) pairs."""
    total = weights = Fraction(0)
    for figure, weight in pairs:
        total += figure * weight
        weights += weight
    return total / weights


def percent(figure: Decimal) -> Fraction:
    return Fraction(figure) / 100


def plain(figure: Decimal) -> str:
    """A figure without an exponent or trailing zeros, so that 480 and 480.00 read the same."""
    text = f"{figure:f}"
    return (text.rstrip("0").rstrip(".") if "." in text else text) if figure else "0"


def shown(figure: Fraction | Decimal, places: int = 4) -> str:
    """A working figure for an explanation. Nothing is ever calculated from it."""
    return plain(to_tick(figure, Decimal(1).scaleb(-places)))
