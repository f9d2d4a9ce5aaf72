from decimal import Decimal
from fractions import Fraction
from statistics import quantiles

import pytest

from indices.engine.methods.ladder import quartile
from tests.engine.builders import LADDER, deal, fates, point, run, value, was

DEALS = [deal(3100, 100), deal(3110, 50), deal(3120, 20), deal(3130, 20), deal(3140)]
QUOTES = [point("bid", 3080, 100), point("bid", 3100), point("offer", 3130), point("offer", 3150)]


@pytest.mark.parametrize("count", range(2, 10))
def test_quartiles_are_the_inclusive_ones(count):
    figures = [Fraction(n * n) for n in range(count)]
    assert [quartile(figures, which) for which in (1, 2, 3)] == quantiles(figures, method="inclusive")


@pytest.mark.parametrize(("beyond", "fate"), [("-0.01", "used"), ("0", "used"), ("0.01", "outlier")])
def test_the_fences_stay(beyond, fate):
    ends = deal(3070 - Decimal(beyond)), deal(3150 + Decimal(beyond))
    assert fates(run(LADDER, *ends, deal(3100), deal(3110), deal(3120)))[:2] == [fate, fate]


@pytest.mark.parametrize(
    ("points", "rule", "status", "expected", "unused"),
    [
        (DEALS + QUOTES, "trades", "calculated", "3110", 4),
        (DEALS[:4] + QUOTES, "trades_and_quotes", "calculated", "3109", 0),
        (DEALS[:1] + QUOTES, "trades_and_quotes", "calculated", "3103", 0),
        (DEALS[:4] + QUOTES[1:], "few_trades", "needs_judgment", "3108", 3),
        (QUOTES + [point("indication", 3110)], "quotes", "calculated", "3115", 1),
        (QUOTES[:3] + [point("indication", 3110)], "tradeable", "calculated", "3022", 3),
        (QUOTES[:3], "previous", "carried", "3000", 3),
    ],
)
def test_the_first_row_that_fits_decides(points, rule, status, expected, unused):
    result = run(LADDER, *points, previous=was(3000))
    assert (result.rule, result.status, value(result)) == (rule, status, expected)
    assert fates(result).count("not_needed") == unused
    assert (result.final is None) == (status == "needs_judgment")


def test_an_outlier_does_not_count_towards_five_deals():
    result = run(LADDER, *DEALS[:4], deal(3500))
    assert (result.rule, fates(result)[-1]) == ("few_trades", "outlier")


@pytest.mark.parametrize(("move", "expected"), [(-20, "2980"), (0, "3000")])
def test_a_reference_prices_move(move, expected):
    result = run(LADDER, previous=was(3000), reference_move=Decimal(move))
    assert (result.rule, value(result)) == ("regional", expected)


def test_with_no_previous_value_the_last_rows_do_not_fit():
    result = run(LADDER, point("indication", 3110), reference_move=Decimal(5))
    assert (result.status, result.rule, result.quote) == ("needs_judgment", None, None)


def test_it_says_why_the_rows_above_did_not_decide():
    assert sum("does not fit" in line for line in run(LADDER, *QUOTES).explanation) == 3


def test_a_single_figure_is_a_suggestion_to_its_own_tick():
    result = run("MS-P-HRC", *QUOTES)
    assert (result.status, value(result)) == ("suggested", "3120")
