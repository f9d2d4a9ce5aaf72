"""The `inputs` setting of a derived price.

| method | written as |
|---|---|
| formula | `mean(A, B) + C`, `A - B`, `A - 200`, `A - 5%`; a space on each side of every sign |
| composite | `A, B, C` |
| relative | `A` |
| fx_daily, fx_week_average | `A / USDMXN` |
"""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from decimal import Decimal

from indices.engine.attributes import as_number
from indices.engine.errors import RuleError
from indices.engine.methodology import DERIVED, Methodology

CODE = re.compile(r"[A-Z0-9][A-Z0-9_.-]{0,39}")
PAIR = re.compile(r"[A-Z]{6}")


@dataclass(frozen=True)
class Term:
    """The mean of some prices, a fixed amount, or a percentage of what stands before it."""

    sign: int
    codes: tuple[str, ...] = ()
    amount: Decimal | None = None
    percent: Decimal | None = None


def terms(formula: str) -> list[Term]:
    parts = ["+", *re.split(r"\s+([+-])\s+", formula.strip())]
    found = [_term(1 if sign == "+" else -1, text) for sign, text in zip(parts[::2], parts[1::2], strict=True)]
    if not found[0].codes:
        raise RuleError(f"the formula “{formula}” must start with a price")
    return found


def conversion(inputs: str) -> tuple[str, str]:
    """The price and the pair of `A / USDMXN`."""
    code, _, pair = (part.strip() for part in inputs.partition("/"))
    if not PAIR.fullmatch(pair):
        raise RuleError(f"“{inputs}” is not a conversion: write a price and a pair, such as MX-HMS1 / USDMXN")
    return _codes(code)[0], pair


def input_codes(methodology: Methodology) -> tuple[str, ...]:
    """The prices that a derived price is made from; none for any other."""
    if methodology.method not in DERIVED:
        return ()
    if methodology.method == "formula":
        return tuple(dict.fromkeys(code for term in terms(methodology.inputs) for code in term.codes))
    if rate_pair(methodology):
        return conversion(methodology.inputs)[:1]
    return _codes(methodology.inputs)


def rate_pair(methodology: Methodology) -> str | None:
    return conversion(methodology.inputs)[1] if methodology.method.startswith("fx_") else None


def find_cycle(code: str, made_from: Mapping[str, tuple[str, ...]]) -> list[str]:
    """A path from a price back to itself through inputs, or an empty list."""
    paths, seen = [[code]], set()
    while paths:
        path = paths.pop()
        for each in made_from.get(path[-1], ()):
            if each == code:
                return [*path, each]
            if each not in seen:
                seen.add(each)
                paths.append([*path, each])
    return []


def _term(sign: int, text: str) -> Term:
    if (figure := as_number(text.removesuffix("%"))) is not None:
        return Term(sign, percent=figure) if text.endswith("%") else Term(sign, amount=figure)
    if listed := re.fullmatch(r"mean\((.*)\)", text):
        return Term(sign, _codes(listed[1]))
    if "," in text:
        raise RuleError(f"“{text}” lists several prices: write mean({text})")
    return Term(sign, _codes(text))


def _codes(text: str) -> tuple[str, ...]:
    codes = tuple(code.strip() for code in text.split(","))
    for code in codes:
        if not CODE.fullmatch(code):
            raise RuleError(f"“{code}” is not a price code")
    return codes
