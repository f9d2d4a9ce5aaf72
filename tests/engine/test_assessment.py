from datetime import timedelta
from decimal import Decimal

import pytest

from indices.engine.methods.assessment import abnormal_sizes
from tests.engine.builders import ASSESSED, DEADLINE, before, deal, fates, point, rules, run, value, was


def test_deals_set_the_range_whatever_their_size():
    result = run(ASSESSED, deal(52, 5000), deal("53.25", 50), point("indication", 60))
    assert (result.status, value(result), str(result.quote.value)) == ("suggested", "52.00–53.25", "52.63")
    assert (fates(result), result.flags) == (["used", "used", "not_needed"], ())


@pytest.mark.parametrize(
    ("kind", "price", "firm", "expected", "fate"),
    [
        ("bid", "53", True, "52.00–53.00", "not_needed"),
        ("bid", "53.01", True, "52.00–53.01", "used"),
        ("bid", "53.01", False, "52.00–53.00", "not_needed"),
        ("bid", "51", True, "52.00–53.00", "not_needed"),
        ("offer", "52", True, "52.00–53.00", "not_needed"),
        ("offer", "51.99", True, "51.99–53.00", "used"),
    ],
)
def test_only_a_firm_quote_beyond_the_deals_widens_them(kind, price, firm, expected, fate):
    result = run(ASSESSED, deal(52), deal(53), point(kind, price, firm=firm))
    assert (value(result), fates(result)[2]) == (expected, fate)


@pytest.mark.parametrize(
    ("bid", "offer", "expected", "fate"),
    [
        ("49.99", "55.01", "50.00–55.00", "not_needed"),
        ("50", "55", "50.00–55.00", "used"),
        ("51", "54", "51.00–54.00", "used"),
        ("54", "51", "51.00–54.00", "used"),
    ],
)
def test_tight_quotes_narrow_the_indications(bid, offer, expected, fate):
    result = run(ASSESSED, point("indication", 50), point("indication", 55), point("bid", bid), point("offer", offer))
    assert (value(result), fates(result)[2:], result.flags) == (expected, [fate, fate], ("appraisal",))


def test_quotes_alone_run_from_the_highest_bid_to_the_lowest_offer():
    result = run(ASSESSED, point("bid", 50), point("bid", 51), point("offer", 53), point("offer", 55))
    assert (result.rule, value(result)) == ("quotes", "51.00–53.00")


def test_direct_quotes_come_before_a_heard_deal():
    heard, bid = deal(60, heard=True), point("bid", 51)
    assert run(ASSESSED, heard, bid, point("offer", 53)).rule == "quotes"
    last_resort = run(ASSESSED, heard, bid, deal(61, standing="probation"))
    assert (value(last_resort), last_resort.flags) == ("60.00–61.00", ("low_confidence",))


def test_a_rollover():
    result = run(ASSESSED, point("bid", 50), previous=was(51, 53))
    assert (result.status, value(result), fates(result)) == ("carried", "51.00–53.00", ["not_needed"])
    assert run(ASSESSED, point("bid", 50)).status == "needs_judgment"


@pytest.mark.parametrize(
    ("others", "flags"), [(2, ("concentrated", "over_cap")), (3, ("over_cap",)), (5, ("over_cap",)), (6, ())]
)
def test_half_is_concentrated_and_a_quarter_is_within_the_cap(others, flags):
    capped = rules(ASSESSED, antitrust_cap_pct=Decimal(25))
    assert run(capped, *[deal(52, source="A")] * 2, *[deal(53)] * others).flags == flags


def test_the_previous_sessions_points_come_in_only_when_asked_for():
    previous = before(ASSESSED, deal(50))
    assert value(run(ASSESSED, deal(52), previous=previous)) == "52.00–52.00"
    assert value(run(ASSESSED, deal(52), previous=previous, bring_previous=True)) == "50.00–52.00"


@pytest.mark.parametrize(("minutes", "expected"), [(119, "50.00–52.00"), (120, "52.00–52.00")])
def test_a_narrower_window_comes_first(minutes, expected):
    early = deal(50, received_at=DEADLINE - timedelta(minutes=minutes))
    assert value(run(rules(ASSESSED, priority_hours=2), early, deal(52))) == expected


def test_evidence_is_ranked_by_confidence_then_significance():
    points = [deal(52, 900, heard=True), point("bid", 40), point("indication", 53), point("bid", "52.5")]
    result = run(ASSESSED, *points, deal(52, 60), deal(53, 500))
    assert [entry.point.id for entry in result.entries] == [6, 5, 4, 3, 2, 1]


@pytest.mark.parametrize(("volume", "marked"), [(500, set()), (501, {3})])
def test_an_abnormal_size_is_marked(volume, marked):
    assert abnormal_sizes(run(ASSESSED, deal(52, 100), deal(52, 100), deal(52, volume)).eligible) == marked


def test_a_bid_beside_deals_says_that_it_is_not_firm():
    assert "not marked as firm" in run(ASSESSED, deal(52), point("bid", 53)).points[1].why
