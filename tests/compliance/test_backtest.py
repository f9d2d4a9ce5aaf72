from dataclasses import replace
from datetime import timedelta
from decimal import Decimal

from django.db import connection
from django.test.utils import CaptureQueriesContext

from compliance.governance.backtest import backtest
from reviews.actions.decisions import decide
from tests.compliance.tools import discount, skip_to


def under(desk, price=None, **changes):
    price = price or desk.price()
    return backtest(price, replace(price.methodology, **changes))


def proposed(rows):
    return [row.proposed and str(row.proposed) for row in rows]


def test_unchanged_settings_give_the_published_series(desk):
    prices = [desk.publish(), desk.publish((490,)), desk.publish((481, 483))]
    rows = under(desk)
    assert [row.proposed for row in rows] == [price.quote for price in prices]
    assert [row.falls_back for row in rows] == [row.fell_back_then for row in rows] == [False, True, True]


def test_a_narrower_band_drops_a_point_and_the_next_session_no_longer_borrows_it(desk):
    desk.publish((480, 480, 480, 480, 480, 495))
    desk.publish(())
    rows = under(desk, band_pct=Decimal(2))
    assert [str(row.published) for row in rows] == ["482.50", "482.50"] and proposed(rows) == ["480.00", "480.00"]
    assert rows[0].difference == Decimal("-2.5") and "Fall-back step 3" in rows[1].flags


def test_an_earlier_deadline_gathers_the_windows_again_and_stores_nothing(desk):
    for source, side in zip("WXYZ", ("buy", "sell") * 2, strict=True):
        desk.enter(470, source=source, side=side)
    desk.at("2025-06-11T07:30")
    desk.publish((480, 480, 480, 480))
    desk.publish((484, 484, 484, 484))
    with CaptureQueriesContext(connection) as queries:
        rows = under(desk, deadline="15:00")
    assert [str(row.published) for row in rows] == ["475.00", "484.00"] and proposed(rows) == ["470.00", "482.00"]
    assert all(query["sql"].startswith("SELECT") for query in queries)


def test_a_new_schedule_drops_and_adds_dates(desk):
    for _ in range(2):
        desk.publish((480, 480, 480, 480), "MB-STE-0147")
    rows = under(desk, desk.price("MB-STE-0147"), schedule="weekly Thu")
    assert [(f"{row.date:%a}", bool(row.published), bool(row.flags)) for row in rows] == [
        ("Tue", True, True),
        ("Thu", False, True),
        ("Tue", True, True),
    ]
    assert proposed(rows)[::2] == [None, None]


def test_a_judgment_stands_and_the_methods_own_figure_is_shown_beside_it(desk):
    session = desk.collect((480, 480, 480, 480, 480, 495))
    decide(desk.reporter, session, "judgment", amount=Decimal(481), rationale="An anomaly.")
    desk.release(session)
    (row,) = under(desk, band_pct=Decimal(2))
    assert (str(row.proposed), str(row.method_alone), row.differs) == ("481.00", "480.00", False)


def test_a_derived_price_is_replayed_and_only_for_twelve_months(desk):
    derived = discount(desk)
    first = desk.publish((480, 480, 480, 480))
    assert proposed(under(desk, derived, inputs="MB-STE-0144 - 15")) == ["465.00"]
    skip_to(desk, first.date + timedelta(days=365))
    assert not under(desk, derived, inputs="MB-STE-0144 - 15")
