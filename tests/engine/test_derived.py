from datetime import date, timedelta
from decimal import Decimal as D

import pytest

from indices.engine import Component, DerivedInputs, MissingInput, Rate, RuleError, derive
from indices.engine.formulas import find_cycle
from tests.engine.builders import DAY, quote, rules


def made(methodology, prices, **fields):
    components = tuple(Component(code, figure, rules(code).price_unit) for code, figure in prices.items())
    return derive(DerivedInputs(methodology=methodology, date=DAY, components=components, **fields)).quote


GREEN = {"MB-STE-0184": quote("43.01"), "MB-STE-0903": quote(42), "MB-STE-0916": quote(-10, 5)}
LONG = {"MS-REBAR": quote(3200), "MS-WIREROD": quote(3401), "MS-SECTIONS": quote(3301)}


@pytest.mark.parametrize(
    ("formula", "expected"),
    [
        (rules("MB-STE-0917").inputs, "847.60"),
        ("MB-STE-0903 - 25", "815.00"),
        ("MB-STE-0903 - 5%", "798.00"),
        ("MB-STE-0184 - MB-STE-0903", "20.20"),
    ],
)
def test_a_formula_converts_units_and_takes_midpoints(formula, expected):
    assert str(made(rules("MB-STE-0917", inputs=formula), GREEN)) == expected


def test_a_formula_does_not_mix_currencies():
    with pytest.raises(RuleError, match="MS-REBAR is in CNY"):
        made(rules("MB-STE-0917", inputs="MS-REBAR"), LONG)


def test_a_composite_weighs_equally_unless_told():
    assert str(made(rules("MS-LONG"), LONG)) == "3301"
    weights = {"MS-REBAR": D(2), "MS-WIREROD": D(1), "MS-SECTIONS": D(1)}
    assert str(made(rules("MS-LONG", weights=weights), LONG)) == "3276"


def test_a_partial_set_names_what_is_missing():
    with pytest.raises(MissingInput, match="MS-WIREROD, MS-SECTIONS have no price for 2025-03-05"):
        made(rules("MS-LONG"), {"MS-REBAR": quote(3200)})


def test_a_relative_price():
    assert str(made(rules("MS-CHINA-REL"), {"MS-CHINA": quote(3500)}, base_value=D(3000))) == "116.67"
    with pytest.raises(MissingInput, match="base-period"):
        made(rules("MS-CHINA-REL"), {"MS-CHINA": quote(3500)})


def in_dollars(age):
    rates = (Rate("USDCNH", D("7.25"), DAY - timedelta(days=age)), Rate("USDCNH", D(9), DAY + timedelta(days=1)))
    return made(rules("MS-SH-REBAR-USD"), {"MS-SH-REBAR": quote(3128)}, rates=rates)


def test_a_daily_rate_serves_for_ten_days():
    assert str(in_dollars(0)) == str(in_dollars(10)) == "431.45"
    with pytest.raises(MissingInput, match="over 10 days old"):
        in_dollars(11)


def test_a_range_converts_end_by_end_at_the_unrounded_mean_of_last_week():
    week = [(23, "99"), (24, "20"), (26, "20"), (28, "20.01")]
    rates = (*(Rate("USDMXN", D(v), date(2025, 2, day)) for day, v in week), Rate("USDMXN", D(99), date(2025, 3, 1)))
    pesos = {"MX-HMS1": quote(6800, 7000)}
    assert str(made(rules("MX-HMS1-USD"), pesos, rates=rates)) == "339.94–349.94"
    with pytest.raises(MissingInput, match="2025-02-24 to 2025-02-28"):
        made(rules("MX-HMS1-USD"), pesos, rates=rates[:1])


def test_cycles():
    assert find_cycle("A", {"A": ("B", "C"), "B": ("C",), "C": ("A",)}) == ["A", "C", "A"]
    assert find_cycle("A", {"A": ("B", "C"), "B": ("C",)}) == []
