"""Value-in-use: the premiums that deals show for an attribute, by least squares with a market level for each date.

Deals are compared only with others of their own date, so a moving market is never mistaken for a premium.
"""

import datetime as dt
from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from decimal import Decimal
from fractions import Fraction
from itertools import pairwise

from indices.engine.arithmetic import CENT, mean, plain, to_tick
from indices.engine.attributes import as_number, is_base, key
from indices.engine.errors import RuleError
from indices.engine.inputs import Inputs, Spread
from indices.engine.methodology import Methodology
from indices.engine.screening import screen

MIN_DEALS = 12
MIN_DEALS_FOR_A_VALUE = 3
DEALS_FOR_A_BEND = 20  # a curve gains a knot for each this many deals
MAX_BENDS = 3
MAX_VALUES = 30


class TooLittleData(RuleError):
    """The deals cannot support a fit. The message says what is short."""


@dataclass(frozen=True)
class Deal:
    """`price` is normalised for everything but the attribute. A blank `value` is the base."""

    date: dt.date
    value: str
    price: Fraction


@dataclass(frozen=True)
class Estimate:
    value: str
    premium: Decimal
    standard_error: Decimal | None  # None for the base, whose premium is zero by definition
    deals: int  # for a curve, those that bear on this knot


@dataclass(frozen=True, kw_only=True)
class Fit:
    attribute: str
    curve: bool
    estimates: tuple[Estimate, ...]
    deals: int
    dates: int
    residual_error: Decimal  # how far a deal typically lies from the fit
    plot: tuple[tuple[str, Fraction], ...]  # each deal's value, and its price over its date's base level
    left_out: tuple[str, ...] = ()  # values with too few deals, or never dealt beside the others

    @property
    def spreads(self) -> list[Spread]:
        """A curve keeps its base knots, which the line runs through."""
        rows = [each for each in self.estimates if self.curve or each.standard_error is not None]
        return [Spread(self.attribute, row.value, row.premium, curve=self.curve) for row in rows]


Shares = Callable[[str], dict[str, Fraction]]  # how much of each estimate's premium a value carries


def deals_in(inputs: Inputs, attribute: str) -> list[Deal]:
    """A session's first-hand deals that pass screening, normalised as if the attribute were at its base."""
    methodology = inputs.methodology
    unbased = replace(methodology, base={name: base for name, base in methodology.base.items() if name != attribute})
    without = replace(inputs, methodology=unbased)
    return [
        Deal(inputs.date, point.attributes.get(attribute, ""), eligible.price)
        for point in inputs.points
        if point.kind == "transaction" and not point.heard and point.adjustment is None
        if (eligible := screen(point, without).eligible)
    ]


def fit_spreads(deals: Iterable[Deal], methodology: Methodology, attribute: str) -> Fit:
    """One premium for each value, such as a grade or a brand."""
    base = _base(methodology, attribute)[0]
    spellings: dict[str, str] = {}
    named = [
        replace(
            d, value=base if is_base(methodology, attribute, d.value) else spellings.setdefault(key(d.value), d.value)
        )
        for d in sorted(deals, key=lambda deal: (deal.date, deal.value, deal.price))
    ]
    sample = _comparable(named)
    while (kept := _comparable(_linked(_common(sample, base), base))) != sample:
        sample = kept
    values = sorted({deal.value for deal in sample} - {base})
    _require_enough(sample, len(named))
    if len(values) > MAX_VALUES:
        raise RuleError(f"the deals have {len(values)} values of {attribute}: fit a curve, or take a shorter period")
    fit = _fit(sample, [base, *values], [base], lambda value: {value: Fraction(1)}, methodology, attribute)
    return replace(fit, left_out=tuple(sorted(set(spellings.values()) - set(values))))


def fit_curve(deals: Iterable[Deal], methodology: Methodology, attribute: str) -> Fit:
    """Straight lines between knots, through zero at the base, over the span of the values dealt."""
    bases = [key(value) for value in _base(methodology, attribute)]
    if any(as_number(value) is None for value in bases):
        raise RuleError(f"a curve runs over numbers, and the base of {attribute} is not one")
    named = [replace(deal, value=key(deal.value) or bases[0]) for deal in deals]
    odd = {deal.value for deal in named if as_number(deal.value) is None}
    sample = _comparable(sorted((d for d in named if d.value not in odd), key=lambda d: (d.date, d.value, d.price)))
    _require_enough(sample, len(named))
    figures = sorted(Decimal(deal.value) for deal in sample)
    bends = min(len(figures) // DEALS_FOR_A_BEND, MAX_BENDS)
    while True:
        inner = {figures[len(figures) * n // (bends + 1)] for n in range(1, bends + 1)}
        knots = sorted({figures[0], figures[-1], *inner, *map(Decimal, bases)})
        try:
            fit = _fit(sample, [plain(knot) for knot in knots], bases, _between(knots), methodology, attribute)
        except TooLittleData:
            if not bends:
                raise
            bends -= 1
        else:
            return replace(fit, curve=True, left_out=tuple(sorted(odd)))


def _base(methodology: Methodology, attribute: str) -> tuple[str, ...]:
    if attribute not in methodology.attributes or attribute not in methodology.base:
        raise RuleError(f"the price has no base for “{attribute}”, so there is no premium to fit")
    return methodology.base[attribute]


def _by_date(deals: Iterable[Deal]) -> list[list[Deal]]:
    days: dict[dt.date, list[Deal]] = {}
    for deal in deals:
        days.setdefault(deal.date, []).append(deal)
    return list(days.values())


def _comparable(deals: Iterable[Deal]) -> list[Deal]:
    """A date on which only one value was dealt says nothing about a premium."""
    return [deal for day in _by_date(deals) if len({deal.value for deal in day}) > 1 for deal in day]


def _common(deals: Sequence[Deal], base: str) -> list[Deal]:
    counts = Counter(deal.value for deal in deals)
    return [deal for deal in deals if deal.value == base or counts[deal.value] >= MIN_DEALS_FOR_A_VALUE]


def _linked(deals: Sequence[Deal], base: str) -> list[Deal]:
    """The deals whose value shares a date with the base, or with a value that does, and so on."""
    reached, days = {base}, [{deal.value for deal in day} for day in _by_date(deals)]
    while further := {value for day in days if day & reached for value in day} - reached:
        reached |= further
    return [deal for deal in deals if deal.value in reached]


def _require_enough(sample: Sequence[Deal], offered: int) -> None:
    if len(sample) < MIN_DEALS:
        raise TooLittleData(
            f"there is too little data: {len(sample)} of {offered} deals share a date with another value, "
            f"and a fit needs {MIN_DEALS}"
        )


def _between(knots: Sequence[Decimal]) -> Shares:
    def shares(value: str) -> dict[str, Fraction]:
        figure = Decimal(value)
        left, right = next(pair for pair in pairwise(knots) if figure <= pair[1])
        along = Fraction(figure - left) / Fraction(right - left)
        return {name: share for name, share in ((plain(left), 1 - along), (plain(right), along)) if share}

    return shares


def _fit(
    sample: list[Deal], names: list[str], bases: list[str], shares: Shares, methodology: Methodology, attribute: str
) -> Fit:
    free = [name for name in names if name not in bases]
    carried = {value: shares(value) for value in {deal.value for deal in sample}}
    days = _by_date(sample)
    spare = len(sample) - len(days) - len(free)
    if not free or spare < 2:
        raise TooLittleData("there is too little data: too few deals differ from the base to measure an error")
    moments, right = _normal_equations(days, free, carried)
    inverse = _inverse(moments)
    premiums = {
        name: sum(a * b for a, b in zip(row, right, strict=True)) for name, row in zip(free, inverse, strict=True)
    }
    over_base = {value: sum(premiums.get(n, 0) * share for n, share in own.items()) for value, own in carried.items()}
    levels = {day[0].date: mean(deal.price - over_base[deal.value] for deal in day) for day in days}
    plot = tuple((deal.value, deal.price - levels[deal.date]) for deal in sample)
    variance = Fraction(sum((over - over_base[value]) ** 2 for value, over in plot), spare)
    tick = min(CENT, methodology.tick)
    errors = {name: _root(variance * inverse[n][n], tick) for n, name in enumerate(free)}
    counts = Counter(name for deal in sample for name in carried[deal.value])
    return Fit(
        attribute=attribute,
        curve=False,
        estimates=tuple(
            Estimate(name, to_tick(Fraction(premiums.get(name, 0)), tick), errors.get(name), counts[name])
            for name in names
        ),
        deals=len(sample),
        dates=len(days),
        residual_error=_root(variance, tick),
        plot=plot,
    )


def _normal_equations(
    days: list[list[Deal]], free: list[str], carried: dict[str, dict[str, Fraction]]
) -> tuple[list[list[Fraction]], list[Fraction]]:
    """X'X and X'y, with each date's means taken out of both."""
    place = {name: n for n, name in enumerate(free)}
    moments, right = [[Fraction(0)] * len(free) for _ in free], [Fraction(0)] * len(free)
    for day in days:
        level, totals = mean(deal.price for deal in day), dict[int, Fraction]()
        for deal in day:
            row = {place[name]: share for name, share in carried[deal.value].items() if name in place}
            for i, share in row.items():
                totals[i] = totals.get(i, 0) + share
                right[i] += share * (deal.price - level)
                for j, other in row.items():
                    moments[i][j] += share * other
        for i, total in totals.items():
            for j, other in totals.items():
                moments[i][j] -= total * other / len(day)
    return moments, right


def _inverse(matrix: list[list[Fraction]]) -> list[list[Fraction]]:
    """Gauss-Jordan. The matrix is positive semi-definite, so a zero pivot means that it is singular."""
    size = len(matrix)
    rows = [[*row, *(Fraction(i == j) for j in range(size))] for i, row in enumerate(matrix)]
    for i in range(size):
        if not rows[i][i]:
            raise TooLittleData(
                "there is too little data: the deals cannot tell these premiums from the market's level"
            )
        pivot = [cell / rows[i][i] for cell in rows[i]]
        rows = [[a - row[i] * b for a, b in zip(row, pivot, strict=True)] for row in rows]
        rows[i] = pivot
    return [row[size:] for row in rows]


def _root(figure: Fraction, tick: Decimal) -> Decimal:
    return to_tick((Decimal(figure.numerator) / figure.denominator).sqrt(), tick)
