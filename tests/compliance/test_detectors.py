from dataclasses import replace
from datetime import date, timedelta
from math import comb

import pytest

from compliance.surveillance.alerts import chance_of_at_least
from compliance.surveillance.detecting import detect
from compliance.surveillance.observing import Approval, SessionSeen
from tests.compliance.years import SUSPECT, Plant, year


def found(sessions):
    return {(alert.kind, *alert.about) for alert in detect(sessions)}


def plain(count, **shown):
    return [SessionSeen(code="X", date=date(2025, 1, 1) + timedelta(n), price_id=n, **shown) for n in range(count)]


def test_a_year_gives_up_a_planted_manipulator_and_a_planted_rubber_stamp_pair():
    alerts = detect(year(1, Plant(lean=0.025, last_minute=True, stamping_pair=(2, 5))))
    keys = {(alert.kind, *alert.about) for alert in alerts}
    assert keys >= {
        ("lean", SUSPECT),
        ("band", SUSPECT),
        ("deadline", SUSPECT),
        ("rubber_stamp", "person 2", "person 5"),
    }
    # The suspect drags up the median that the others are held against, so one of them looks low.
    assert {key for key in keys if key[1] not in (SUSPECT, "person 2")} == {("lean", "company 4")}
    assert all(len(alert.evidence) >= 10 for alert in alerts)


def test_the_same_year_with_nothing_planted_is_quiet():
    assert not found(year(1))


@pytest.mark.parametrize(
    "plant, alert",
    [
        (Plant(lean=-0.012), ("lean", SUSPECT)),
        (Plant(wild_share=0.25), ("outliers", SUSPECT)),
        (Plant(heavy=True, lean=0.01), ("influence", SUSPECT)),
        (Plant(discards_lows=4), ("discards", "person 4")),
    ],
)
def test_each_pattern_is_found_in_half_a_year(plant, alert):
    assert alert in found(year(2, plant, 125))


@pytest.mark.parametrize(
    "shown, kind, enough",
    [
        ("overridden", "overrides", 15),
        ("fell_back", "fall_backs", 15),
        ("carried", "rollover", 5),
        ("late", "late", 3),
        ("corrected", "corrections", 2),
    ],
)
def test_the_desks_habits_alert_from_their_thresholds(shown, kind, enough):
    for count, expected in ((enough - 1, set()), (enough, {(kind,)})):
        assert found([replace(each, **{shown: n < count}) for n, each in enumerate(plain(60))]) == expected


@pytest.mark.parametrize("count, seconds, alerts", [(10, 20, 1), (9, 20, 0), (10, 21, 0)])
def test_a_pair_needs_ten_quick_approvals(count, seconds, alerts):
    assert len(detect(plain(count, approvals=[Approval(1, 2, seconds)]))) == alerts


def test_the_binomial_tail_is_exact():
    expected = sum(comb(30, n) * 0.1**n * 0.9 ** (30 - n) for n in range(8, 31))
    assert chance_of_at_least(8, 30, 0.1) == pytest.approx(expected)
