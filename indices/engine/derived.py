"""Prices made from other prices' published, rounded figures."""

import datetime as dt
from collections.abc import Callable
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction

from indices.engine.arithmetic import mean, percent, plain, shown, to_tick, weighted_mean
from indices.engine.errors import MissingInput, RuleError
from indices.engine.formulas import conversion, input_codes, terms
from indices.engine.inputs import Quote, Rate
from indices.engine.methodology import DERIVED, Methodology
from indices.engine.rates import daily_rate, week_average_rate, week_before
from indices.engine.results import Result
from indices.engine.units import convert_price, split_unit


@dataclass(frozen=True)
class Component:
    code: str
    quote: Quote
    price_unit: str
    published_id: int | None = None


@dataclass(frozen=True, kw_only=True)
class DerivedInputs:
    methodology: Methodology
    date: dt.date
    components: tuple[Component, ...] = ()
    rates: tuple[Rate, ...] = ()
    base_value: Decimal | None = None


Components = dict[str, Component]
Figure = Callable[[Callable[[Quote], Decimal]], Fraction]


def derive(inputs: DerivedInputs) -> Result:
    methodology = inputs.methodology
    if methodology.method not in DERIVED:
        raise RuleError(f"a {methodology.method} price is not derived from other prices")
    components = {component.code: component for component in inputs.components}
    if missing := [code for code in input_codes(methodology) if code not in components]:
        raise MissingInput(f"{', '.join(missing)} {'has' if len(missing) == 1 else 'have'} no price for {inputs.date}")
    method = {"formula": _formula, "composite": _composite, "relative": _relative}.get(methodology.method, _converted)
    quote, words = method(components, inputs)
    return Result(status="calculated", quote=quote, final=quote, points=(), explanation=(words,))


def _formula(components: Components, inputs: DerivedInputs) -> tuple[Quote, str]:
    methodology, total = inputs.methodology, Fraction(0)
    for term in terms(methodology.inputs):
        if term.codes:
            parts = [components[code] for code in term.codes]
            total += term.sign * mean(_in_unit(Fraction(part.quote.value), part, methodology) for part in parts)
        else:
            total += term.sign * (total * percent(term.percent) if term.percent else Fraction(term.amount or 0))
    words = f"{methodology.inputs}, each price first put in {methodology.price_unit}, is {shown(total)}."
    return Quote(to_tick(total, methodology.tick)), words


def _composite(components: Components, inputs: DerivedInputs) -> tuple[Quote, str]:
    methodology = inputs.methodology
    weights = {code: methodology.weights.get(code, Decimal(1)) for code in input_codes(methodology)}

    def figure(pick: Callable[[Quote], Decimal]) -> Fraction:
        return weighted_mean(
            (_in_unit(Fraction(pick(components[code].quote)), components[code], methodology), Fraction(weight))
            for code, weight in weights.items()
        )

    told = ", ".join(f"{code} {plain(weight)}" for code, weight in weights.items())
    return _end_by_end(figure, [components[code] for code in weights], methodology), f"The weighted mean of {told}."


def _relative(components: Components, inputs: DerivedInputs) -> tuple[Quote, str]:
    component, base = components[input_codes(inputs.methodology)[0]], inputs.base_value
    if not base:
        raise MissingInput(f"{component.code} has no base-period value other than zero")
    quote = _end_by_end(
        lambda pick: 100 * Fraction(pick(component.quote)) / Fraction(base), [component], inputs.methodology
    )
    return quote, f"100 times {component.code}, over its base-period value of {plain(base)}."


def _converted(components: Components, inputs: DerivedInputs) -> tuple[Quote, str]:
    methodology = inputs.methodology
    code, pair = conversion(methodology.inputs)
    component = components[code]
    if methodology.method == "fx_daily":
        latest = daily_rate(inputs.rates, pair, inputs.date)
        if (inputs.date - (latest.date or inputs.date)).days > methodology.max_rate_age_days:
            raise MissingInput(
                f"the latest {pair} rate, of {latest.date}, is over {methodology.max_rate_age_days} days old"
            )
        rate, which = Fraction(latest.value), f"the rate of {latest.date}"
    else:
        rate = week_average_rate(inputs.rates, pair, inputs.date)
        which = "the mean of the rates dated {} to {}".format(*week_before(inputs.date))
    currency, weight = split_unit(methodology.price_unit)
    factor = convert_price(1 / rate if pair.startswith(currency) else rate, split_unit(component.price_unit)[1], weight)
    quote = _end_by_end(lambda pick: Fraction(pick(component.quote)) * factor, [component], methodology)
    return quote, f"{code} at {pair} {shown(rate, 6)}, {which}."


def _end_by_end(figure: Figure, components: list[Component], methodology: Methodology) -> Quote:
    if any(component.quote.low is not None for component in components):
        return Quote.of_range(figure(lambda q: q.ends[0]), figure(lambda q: q.ends[1]), methodology.tick)
    return Quote(to_tick(figure(lambda q: q.value), methodology.tick))


def _in_unit(price: Fraction, component: Component, methodology: Methodology) -> Fraction:
    if component.price_unit == methodology.price_unit:
        return price
    (currency, weight), (own_currency, own_weight) = (
        split_unit(component.price_unit),
        split_unit(methodology.price_unit),
    )
    if currency != own_currency:
        raise RuleError(f"{component.code} is in {currency}, not {own_currency}: convert it with a price of its own")
    return convert_price(price, weight, own_weight)
