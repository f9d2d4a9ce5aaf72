from datetime import date
from decimal import Decimal

import pytest

from indices.actions.rates import amend_rate, confirm_no_rate, enter_rate
from indices.models import ExchangeRate
from indices.rates import awaited
from pricing_desk.common.refusals import Conflict, NeedsConfirmation, Refused

DOLLARS = "MS-SH-REBAR-USD"


def enter(desk, value, day=10, pair="USDCNH", **more):
    return enter_rate(desk.reporter, pair=pair, date=date(2025, 6, day), value=Decimal(value), **more)


@pytest.mark.parametrize(
    ("url", "answer", "expected"),
    [("/rates/enter/", {"value": "7.25"}, "427.59"), ("/rates/none/", {"reason": "A Hong Kong holiday"}, "430.56")],
)
def test_a_price_waits_visibly_until_its_rate_is_answered(desk, url, answer, expected):
    dollars, client = desk.price(DOLLARS), desk.client(desk.reporter)
    enter(desk, "7.2")
    desk.publish([3100] * 5, "MS-SH-REBAR")
    assert not dollars.prices.exists()
    assert [(each.date.day, each.codes) for each in client.get("/rates/").context["awaited"]] == [(11, [DOLLARS])]
    client.post(url, {"pair": "usdcnh", "date": "2025-06-11", **answer})
    desk.tick()
    assert (str(dollars.prices.get().quote), awaited(), desk.problems()) == (expected, [], [])


def test_a_weekly_conversion_waits_for_the_days_that_have_come(desk):
    desk.at("2025-06-11T15:00")
    desk.price("MX-HMS1-USD")
    enter(desk, "19", pair="USDMXN")
    assert [each.date.day for each in awaited()] == [9, 11]


def test_the_same_rate_again_changes_nothing_and_another_is_a_conflict(desk):
    assert enter(desk, "7.2") == enter(desk, "7.20")
    with pytest.raises(Conflict, match="already has the rate 7.2"):
        enter(desk, "7.21")
    with pytest.raises(Conflict):
        confirm_no_rate(desk.reporter, pair="USDCNH", date=date(2025, 6, 10), reason="None")
    assert ExchangeRate.history.count() == 1


def test_a_move_of_over_three_percent_must_be_confirmed(desk):
    enter(desk, "7", 9)
    with pytest.raises(NeedsConfirmation):
        enter(desk, "7.2101")
    enter(desk, "7.21")
    assert enter(desk, "72", 11, confirmed=True).pk


@pytest.mark.parametrize(
    ("wrong", "complaint"),
    [
        ({"value": "0"}, "above zero"),
        ({"pair": "USD"}, "not a pair"),
        ({"pair": "USDUSD"}, "not a pair"),
        ({"day": 19}, "known yet"),
    ],
)
def test_a_rate_that_cannot_be_is_refused(desk, wrong, complaint):
    with pytest.raises(Refused, match=complaint):
        enter(desk, **{"value": "7.2", **wrong})
    assert not ExchangeRate.objects.exists()


def test_nobody_can_say_that_a_day_to_come_has_no_rate(desk):
    with pytest.raises(Refused, match="has not begun"):
        confirm_no_rate(desk.reporter, pair="USDCNH", date=date(2025, 6, 12), reason="None")


def test_an_amendment_keeps_the_history_with_its_reason(desk):
    rate = enter(desk, "7.2")
    with pytest.raises(Refused, match="reason"):
        amend_rate(desk.senior, rate, value=Decimal("7.21"), reason=" ")
    page = desk.client(desk.senior).post(f"/rates/{rate.pk}/amend/", {"value": "7.21", "reason": "A slip"}, follow=True)
    assert [(str(each.value), each.by, each.reason) for each in page.context["changes"]] == [
        ("7.2", desk.reporter, ""),
        ("7.21", desk.senior, "A slip"),
    ]
    assert "Amended" in desk.client(desk.compliance).get("/rates/").text
