"""Bringing a reported price to the base specification, step by step."""

from fractions import Fraction
from typing import Any
from zoneinfo import ZoneInfo

from indices.engine.arithmetic import exact, percent, plain, shown
from indices.engine.attributes import is_base, premium
from indices.engine.errors import MissingInput, RuleError
from indices.engine.inputs import Inputs, Point
from indices.engine.rates import daily_rate, pairs_between, week_average_rate
from indices.engine.results import Adjustment
from indices.engine.units import convert_price, split_unit


class NotNormalisable(RuleError):
    """The point differs from the base, and no adjustment in force covers the difference."""


def normalise(point: Point, inputs: Inputs) -> tuple[Fraction, tuple[Adjustment, ...]]:
    """The price at the base specification, and each adjustment on the way."""
    working = _Working(point, inputs)
    working.unit_and_currency()
    working.vat()
    working.weight_basis()
    working.credit()
    if point.adjustment is None:
        working.spreads()
    else:
        working.step("judgment", f"judgment {point.adjustment:+f}", working.price + Fraction(point.adjustment))
    return working.price, tuple(working.adjustments)


class _Working:
    def __init__(self, point: Point, inputs: Inputs) -> None:
        self.point, self.inputs, self.methodology = point, inputs, inputs.methodology
        self.price = exact(point.price)
        self.adjustments: list[Adjustment] = []

    def step(self, step: Any, words: str, price: Fraction) -> None:
        self.price = price
        self.adjustments.append(Adjustment(step, words, price))

    def uncovered(self, why: str) -> None:
        # A reporter's own adjustment covers whatever the tables do not.
        if self.point.adjustment is None:
            raise NotNormalisable(why)

    def unit_and_currency(self) -> None:
        if self.point.price_unit in ("", self.methodology.price_unit):
            return
        currency, weight = split_unit(self.point.price_unit)
        own_currency, own_weight = split_unit(self.methodology.price_unit)
        if weight != own_weight:
            self.step("unit", f"per {weight} to per {own_weight}", convert_price(self.price, weight, own_weight))
        if currency != own_currency:
            pair, multiplies, rate = self.rate(currency, own_currency)
            self.step("currency", f"{pair} at {shown(rate)}", self.price * rate if multiplies else self.price / rate)

    def rate(self, currency: str, own: str) -> tuple[str, bool, Fraction]:
        received = self.point.received_at.astimezone(ZoneInfo(self.methodology.zone)).date()
        missing = []
        for pair, multiplies in pairs_between(currency, own):
            try:
                if self.methodology.rate_basis == "week_average":
                    return pair, multiplies, week_average_rate(self.inputs.rates, pair, self.inputs.date)
                return pair, multiplies, Fraction(daily_rate(self.inputs.rates, pair, received).value)
            except MissingInput as error:
                missing.append(error)
        raise missing[0]

    def vat(self) -> None:
        if is_base(self.methodology, "vat", self.point.vat):
            return
        factor, rate = 1 + percent(self.methodology.vat_pct), plain(self.methodology.vat_pct)
        if self.point.vat == "excluded":
            self.step("vat", f"{rate}% VAT added", self.price * factor)
        else:
            self.step("vat", f"{rate}% VAT taken off", self.price / factor)

    def weight_basis(self) -> None:
        basis, deviation = self.point.weight_basis, self.point.weight_deviation_pct
        if is_base(self.methodology, "weight_basis", basis):
            return
        if deviation is None or deviation <= -100:
            self.uncovered(f"it is by {basis} weight and states no usable weight deviation")
            return
        factor = 1 + percent(deviation)
        price = self.price / factor if basis == "actual" else self.price * factor
        self.step("weight_basis", f"from {basis} weight, deviation {plain(deviation)}%", price)

    def credit(self) -> None:
        days, rate = self.point.credit_days, self.inputs.interest_rate_pct
        if not days:
            return
        if rate is None:
            self.uncovered(f"it has {days} days of credit and no interest rate is in force")
            return
        factor = 1 + percent(rate) * days / self.methodology.days_in_year
        self.step("credit", f"{days} days of credit at {plain(rate)}%", self.price / factor)

    def spreads(self) -> None:
        found = {}
        for attribute, value in sorted(self.point.attributes.items()):
            if not is_base(self.methodology, attribute, value):
                parts = premium(self.inputs.spreads, attribute, value)
                if parts is None:
                    raise NotNormalisable(f"no spread covers {attribute} {value}")
                if parts[1] and parts[1] <= -100:
                    raise NotNormalisable(f"the spread for {attribute} {value} is a discount of 100% or more")
                found[attribute] = (f"{attribute} {value}", *parts)
        # Freight comes off before anything else is taken as a percentage.
        if "port" in found:
            self.take_off([found.pop("port")])
        self.take_off(list(found.values()))

    def take_off(self, premiums: list[tuple[str, Fraction, Fraction]]) -> None:
        for what, amount, share in premiums:
            if amount or not share:
                self.step("spread", f"{what}: premium {shown(amount)}", self.price - amount)
        for what, _, share in premiums:
            if share:
                self.step("spread", f"{what}: premium {shown(share)}%", self.price / (1 + share / 100))
