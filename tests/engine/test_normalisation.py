import datetime as dt
from decimal import Decimal as D
from fractions import Fraction as F

import pytest

from indices.engine import Rate, Spread
from tests.engine.builders import ASSESSED, HRC, LADDER, REBAR, buy, deal, rules, run


def price(code, point, **fields):
    outcome = run(code, point, **fields).points[0]
    return outcome.eligible.price if outcome.eligible else outcome.fate


@pytest.mark.parametrize(
    ("unit", "per_cwt"),
    [("USD/short ton", 56), ("USD/gross ton", 50), ("USD/lb", 112000), ("USD/tonne", F("50.80234544"))],
)
def test_weights(unit, per_cwt):
    assert price(ASSESSED, deal(1120, price_unit=unit)) == per_cwt


def test_the_rate_is_that_of_the_local_day_of_receipt_or_the_latest_before():
    rates = tuple(Rate("USDCNH", D(value), dt.date(2025, 3, day)) for day, value in [(3, 7), (5, 8), (6, 9)])
    midnight = dt.datetime(2025, 3, 4, 16, tzinfo=dt.UTC)  # in Shanghai
    assert price(HRC, buy(3360, price_unit="CNY/tonne", received_at=midnight), rates=rates) == 420
    earlier = midnight - dt.timedelta(seconds=1)
    assert price(HRC, buy(3360, price_unit="CNY/tonne", received_at=earlier), rates=rates) == 480


def test_mexican_scrap_converts_at_the_week_befores_mean():
    rates = tuple(Rate("USDMXN", D(v), dt.date(2025, 2, day)) for day, v in [(21, 99), (24, 20), (28, 21)])
    assert price("MX-HMS1", deal(300, price_unit="USD/tonne"), rates=rates) == 6150


def test_a_missing_rate_is_a_wait():
    result = run(HRC, buy(3360, price_unit="CNY/tonne"))
    assert (result.points[0].fate, result.flags) == ("not_normalisable", ("missing_rate",))


def test_vat_goes_to_the_base_if_there_is_one():
    assert price(LADDER, deal(3000, vat="excluded")) == 3390
    assert price("MS-EX-HRC", deal(565, vat="included")) == 500
    assert price(REBAR, buy(565, vat="included")) == 565


def test_weight_basis_in_both_directions():
    assert price(LADDER, deal(3104, weight_basis="actual", weight_deviation_pct=D(-3))) == 3200
    by_actual = rules(LADDER, base={"weight_basis": ("actual",)})
    assert price(by_actual, deal(3200, weight_basis="theoretical", weight_deviation_pct=D(-3))) == 3104
    assert price(LADDER, deal(3104, weight_basis="actual")) == "not_normalisable"


def test_credit_is_simple_interest_on_360_days():
    assert price(HRC, buy(505, credit_days=60), interest_rate_pct=D(6)) == 500
    assert price(HRC, buy(505, credit_days=60), interest_rate_pct=D(0)) == 505
    assert price(HRC, buy(505, credit_days=60)) == "not_normalisable"


def test_the_order_is_vat_credit_freight_amounts_percentages():
    methodology = rules(HRC, base={**rules(HRC).base, "brand": ("A",)})
    spreads = (
        Spread("port", "Shanghai", percent=D(2)),
        Spread("brand", "B", percent=D(5)),
        Spread("grade", "SAE1006", D(10)),
    )
    attributes = {"port": "Shanghai", "brand": "B", "grade": "SAE1006"}
    point = buy(500, vat="excluded", credit_days=60, attributes=attributes)
    expected = (500 * F("1.13") / F("1.01") / F("1.02") - 10) / F("1.05")
    assert price(methodology, point, spreads=spreads, interest_rate_pct=D(6)) == expected


@pytest.mark.parametrize("attributes", [{"diameter_mm": "20.0"}, {"grade": "hrb400"}, {"brand": "zenith  steel"}])
def test_another_spelling_of_the_base_is_the_base(attributes):
    assert price(LADDER, deal(3100, attributes=attributes)) == 3100


@pytest.mark.parametrize(
    ("diameter", "expected"), [("11.9", "not_normalisable"), ("12", 3020), ("14", 3040), ("20.1", "not_normalisable")]
)
def test_a_curve_is_read_between_its_knots_and_never_beyond(diameter, expected):
    curve = (Spread("diameter_mm", "12", D(80), curve=True), Spread("diameter_mm", "20", D(0), curve=True))
    assert price(LADDER, deal(3100, attributes={"diameter_mm": diameter}), spreads=curve) == expected


def test_a_discount_of_the_whole_price_covers_nothing():
    spreads = (Spread("grade", "X", percent=D(-100)),)
    assert price(HRC, buy(480, attributes={"grade": "X"}), spreads=spreads) == "not_normalisable"


def test_a_judgment_stands_in_for_the_spreads():
    point = buy(490, attributes={"grade": "X"}, adjustment=D(-4))
    assert price(HRC, point, spreads=(Spread("grade", "X", D(10)),)) == 486
    assert price(HRC, point) == 486
