"""Weights, and price units written as `USD/tonne`."""

from fractions import Fraction

from indices.engine.errors import RuleError

POUND = Fraction("0.45359237")
KILOGRAMS = {
    "tonne": Fraction(1000),
    "short ton": 2000 * POUND,
    "gross ton": 2240 * POUND,
    "cwt": 100 * POUND,
    "lb": POUND,
    "kg": Fraction(1),
}


def split_unit(price_unit: str) -> tuple[str, str]:
    """The currency and the weight of a price unit."""
    currency, _, weight = price_unit.partition("/")
    if not (len(currency) == 3 and currency.isalpha() and currency.isupper() and weight in KILOGRAMS):
        raise RuleError(f"“{price_unit}” is not a price unit: write a currency and one of {', '.join(KILOGRAMS)}")
    return currency, weight


def convert_volume(volume: Fraction, unit: str, to: str) -> Fraction:
    return volume if unit == to else volume * KILOGRAMS[unit] / KILOGRAMS[to]


def convert_price(price: Fraction, per: str, to: str) -> Fraction:
    """A price for one weight as a price for another, in the same currency."""
    return price if per == to else price * KILOGRAMS[to] / KILOGRAMS[per]
