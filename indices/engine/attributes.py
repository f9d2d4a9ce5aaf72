"""Comparing a point's stated attributes with the base and with the spreads."""

import re
from collections.abc import Iterable
from decimal import Decimal
from fractions import Fraction
from functools import lru_cache
from itertools import pairwise

from indices.engine.arithmetic import exact, plain
from indices.engine.inputs import Spread
from indices.engine.methodology import Methodology

NUMBER = re.compile(r"-?(\d+\.?\d*|\.\d+)", re.ASCII)


@lru_cache(maxsize=4096)
def as_number(value: str) -> Decimal | None:
    return Decimal(value) if NUMBER.fullmatch(value.strip()) else None


@lru_cache(maxsize=4096)
def key(value: str) -> str:
    """One spelling for values that mean the same: `ss400` and `SS400`, `20` and `20.0`, `50*50` and `50x50`."""
    number = as_number(value)
    return plain(number) if number is not None else re.sub(r"[*×]", "x", "".join(value.casefold().split()))


def is_base(methodology: Methodology, attribute: str, value: str) -> bool:
    """A blank is the base, and so is any value of an attribute that has no base."""
    base = methodology.base.get(attribute)
    return not value or not base or key(value) in map(key, base)


def premium(spreads: Iterable[Spread], attribute: str, value: str) -> tuple[Fraction, Fraction] | None:
    """The amount and the percentage by which a value stands over the base, if a spread covers it."""
    table = [spread for spread in spreads if spread.attribute == attribute]
    for spread in table:
        if key(spread.value) == key(value):
            return _parts(spread)
    figure = as_number(value)
    knots = sorted((Fraction(spread.value), _parts(spread)) for spread in table if spread.curve)
    for (left, before), (right, after) in pairwise(knots):
        if figure is not None and left < figure < right:
            along = (Fraction(figure) - left) / (right - left)
            return before[0] + along * (after[0] - before[0]), before[1] + along * (after[1] - before[1])
    return None


def _parts(spread: Spread) -> tuple[Fraction, Fraction]:
    return exact(spread.amount or 0), exact(spread.percent or 0)
