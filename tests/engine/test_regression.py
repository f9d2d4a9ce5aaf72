import random
from datetime import timedelta
from decimal import Decimal
from fractions import Fraction

import pytest

from indices.engine import RuleError, Spread
from indices.engine.attributes import premium
from indices.engine.regression import Deal, TooLittleData, deals_in, fit_curve, fit_spreads
from tests.engine.builders import DAY, LADDER, deal, point, rules, session

REBAR = rules(LADDER)
BRANDS = {"": 0, "Zenith Steel": 0, "Brand A": 30, "Brand B": -45}


def market(choose, worth, noise=8, days=60):
    """Synthetic deals in a market that climbs about 10 a day, far more than the premiums."""
    dice, level, deals = random.Random(7), 3000, []
    for n in range(days):
        level += dice.randint(-20, 40)
        for _ in range(5):
            value = choose(dice, n)
            deals.append(Deal(DAY + timedelta(n), value, Fraction(level + worth(value) + round(dice.gauss(0, noise)))))
    return deals


def brand(dice, n):
    # The cheap brand trades mostly late, when the market is high: a plain mean would make it the dear one.
    return dice.choices(list(BRANDS), [10, 10, 60 - n, n])[0]


def test_it_recovers_known_spreads_from_noisy_deals_in_a_moving_market():
    deals = market(brand, BRANDS.get)
    fit = fit_spreads(deals, REBAR, "brand")
    assert [spread.value for spread in fit.spreads] == ["Brand A", "Brand B"]
    for estimate in fit.estimates[1:]:
        assert abs(estimate.premium - BRANDS[estimate.value]) < 3 * estimate.standard_error < 6
    assert 7 < fit.residual_error < 9
    assert len(fit.plot) == fit.deals == sum(estimate.deals for estimate in fit.estimates)
    assert fit_spreads(reversed(deals), REBAR, "brand") == fit


def test_its_error_is_the_paired_differences_standard_error():
    gaps = [27, 33, 30, 26, 34, 30]  # their variance is 10, so the error is the root of 10 / 6
    deals = [
        Deal(DAY + timedelta(n), value, Fraction(3000 + 100 * n + over))
        for n, gap in enumerate(gaps)
        for value, over in (("", 0), ("Brand A", gap))
    ]
    estimate = fit_spreads(deals, REBAR, "brand").estimates[1]
    assert (estimate.premium, estimate.standard_error) == (30, Decimal("1.29"))
    with pytest.raises(TooLittleData, match="10 of 11 deals .* needs 12"):
        fit_spreads(deals[1:], REBAR, "brand")


def test_it_recovers_a_bent_curve():
    def worth(value):
        return max(20 - int(value), 0) * 12 + max(int(value) - 20, 0) * 3

    fit = fit_curve(market(lambda dice, n: str(dice.randint(12, 32)), worth), REBAR, "diameter_mm")
    for diameter in map(str, range(12, 33)):
        assert abs(premium(fit.spreads, "diameter_mm", diameter)[0] - worth(diameter)) < 5
    assert Spread("diameter_mm", "20", Decimal(0), curve=True) in fit.spreads


def test_rare_values_and_those_never_dealt_beside_the_base_are_left_out():
    apart = [Deal(DAY - timedelta(n), value, Fraction(3000)) for n in range(1, 5) for value in "CD"]
    fit = fit_spreads([*market(brand, BRANDS.get), Deal(DAY, "E", Fraction(9000)), *apart], REBAR, "brand")
    assert fit.left_out == ("C", "D", "E")


@pytest.mark.parametrize("fit", [fit_spreads, fit_curve])
def test_values_that_never_share_a_date_are_too_little_data(fit):
    with pytest.raises(TooLittleData, match="too little data"):
        fit(market(lambda dice, n: str(16 + n % 2 * 4), lambda value: 0), REBAR, "diameter_mm")


def test_an_attribute_must_suit_the_fit():
    with pytest.raises(RuleError, match="no base for “vat”"):
        fit_spreads([], REBAR, "vat")
    with pytest.raises(RuleError, match="runs over numbers"):
        fit_curve([], REBAR, "brand")


def test_a_sessions_deals_are_normalised_for_all_but_the_attribute():
    inputs = session(
        LADDER,
        deal(3150, attributes={"brand": "Brand A", "grade": "HRB400E"}),
        deal(3100, attributes={"grade": "unknown"}),
        deal(3100, heard=True),
        deal(3100, discarded=True),
        point("bid", 3100),
        spreads=(Spread("grade", "HRB400E", Decimal(20)), Spread("brand", "Brand A", Decimal(99))),
    )
    assert deals_in(inputs, "brand") == [Deal(DAY, "Brand A", Fraction(3130))]
