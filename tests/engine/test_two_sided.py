from decimal import Decimal
from fractions import Fraction

import pytest

from indices.engine import without_each_source
from tests.engine.builders import HRC, SCRAP, before, buy, fates, quote, rules, run, sell, session, value, was


def test_each_side_weighs_half_whatever_its_tonnage():
    result = run(HRC, buy(480, 9000), buy(490, 1000), sell(490, 1000), sell(494, 5000, "offer"))
    assert (value(result), result.workings["buy"], result.workings["sell"]) == ("486.50", 481, 492)
    assert (result.status, result.flags, result.needs_previous) == ("calculated", (), False)


@pytest.mark.parametrize(("reach", "fate"), [("19.99", "used"), ("20", "used"), ("20.01", "outlier")])
def test_exactly_four_percent_stays(reach, fate):
    low, high = 500 - Decimal(reach), 500 + Decimal(reach)
    assert fates(run(HRC, buy(low), buy(500), sell(500), sell(high))) == [fate, "used", "used", fate]


def test_the_index_is_recalculated_only_once():
    result = run(HRC, buy(490), buy(490), buy(490), buy(490), sell(490), sell(490), sell(490), sell(518), sell(600))
    assert fates(result)[-2:] == ["used", "outlier"]
    assert value(result) == "493.50"  # 518 is 5% from this


def test_outliers_can_empty_one_side_or_both():
    one = run(HRC, buy(450), buy(550), sell(499), sell(503))
    assert (value(one), one.flags, one.fallback_steps) == ("501.00", ("one_sided",), ())
    both = run(HRC, buy(400), buy(400), sell(500), sell(500), previous=was(450))
    assert (both.status, both.final) == ("needs_judgment", None)


def test_a_thin_side_takes_the_whole_of_a_step_and_stops():
    result = run(HRC, buy(480), sell(484), sell(486), sell(490), sell(499, kind="offer"))
    assert (result.fallback_steps, result.workings["buy"]) == ((1,), 485)


def test_step_two_takes_the_other_sides_quotes():
    assert run(HRC, sell(484, kind="offer"), sell(486, kind="offer")).fallback_steps == (2,)


@pytest.mark.parametrize(
    ("side", "kind", "step"), [(buy, "transaction", 3), (sell, "transaction", 4), (buy, "bid", 5), (sell, "offer", 6)]
)
def test_the_previous_sessions_steps(side, kind, step):
    result = run(HRC, previous=before(HRC, side(480, kind=kind), side(482, kind=kind)))
    assert {entry.step for entry in result.entries if entry.side == "buy"} == {step}
    assert (value(result), result.needs_previous) == ("481.00", True)


def test_data_is_carried_for_one_session_and_outliers_not_at_all():
    first = before(HRC, buy(480), buy(482), sell(484), sell(486), sell(540), value=483)
    assert [point.price for point in first.points] == [480, 482, 484, 486]
    third = run(HRC, previous=run(HRC, previous=first).as_previous(quote(483)))
    assert (third.status, third.fallback_steps, value(third), third.flags) == ("carried", (7,), "483.00", ())


def test_nothing_to_carry_needs_a_judgment_which_then_stands():
    assert run(HRC).status == "needs_judgment"
    judged = run(HRC, judgment=quote(480))
    assert (judged.quote, judged.final, judged.flags) == (None, quote(480), ("judgment",))


def test_a_side_that_ends_short_is_thin():
    points = buy(480), sell(484)
    assert run(rules(HRC, min_points=2), *points).flags == ()
    assert run(rules(HRC, min_points=3), *points).flags == ("thin",)


def test_half_of_the_points_is_not_dominance():
    assert run(HRC, buy(480, source="A"), buy(481, source="A"), sell(484), sell(485)).flags == ()


DOMINATED = (buy(480, source="A"), buy(481, source="A"), sell(484, source="A"), sell(485))


def test_a_dominant_source_is_diluted_by_both_sides():
    result = run(HRC, *DOMINATED, previous=before(HRC, buy(478), sell(486), sell(488, kind="offer")))
    assert (result.flags, result.fallback_steps, len(result.entries)) == (("concentrated",), (3,), 6)


def test_a_dominant_source_that_stays_sets_nothing_but_may_be_borrowed():
    result = run(HRC, *DOMINATED, previous=was(470))
    assert (value(result), result.fallback_steps, set(fates(result))) == ("470.00", (7,), {"not_needed"})
    assert len(result.as_previous(result.quote).points) == 4


def test_the_index_without_each_source():
    inputs = session(HRC, buy(480), buy(482), buy(490, source="A"), sell(486), sell(488))
    assert without_each_source(inputs)["A"] == Decimal("484.00")


TRADES = (buy(350, 10_000), sell(354, 10_000), sell(360, 30_000, "offer"))


@pytest.mark.parametrize(
    ("usual", "expected", "flags"),
    [(99_999, "352.00", ()), (100_000, "352.00", ()), (100_001, "353.00", ("low_volume",)), (None, "352.00", ())],
)
def test_scrap_quotes_come_in_under_a_fifth_of_the_usual_tonnage(usual, expected, flags):
    result = run(SCRAP, *TRADES, weekly_volume=usual and Fraction(usual))
    assert (value(result), result.flags, fates(result)[2]) == (expected, flags, "used" if flags else "not_needed")


def test_scrap_with_no_deal_takes_the_quotes_and_with_nothing_carries():
    assert run(SCRAP, buy(350, kind="bid"), sell(354, kind="offer")).flags == ("low_volume",)
    carried = run(SCRAP, previous=before(SCRAP, *TRADES, value=352))
    assert (carried.status, carried.entries) == ("carried", ())


def test_scrap_never_borrows_and_only_flags_a_dominant_source():
    result = run(SCRAP, buy(350, source="A"), buy(352, source="A"), weekly_volume=Fraction(10**6))
    assert (value(result), result.flags) == ("351.00", ("concentrated", "one_sided"))
