"""Mistakes that agencies have published notices about, and the desk's defence against each."""

from datetime import date, timedelta
from decimal import Decimal

import pytest
from django.urls import reverse

from indices.actions import spreads
from indices.actions.rates import enter_rate
from indices.engine import Spread
from indices.models import Notice, PublishedPrice
from pricing_desk import clock
from pricing_desk.common.refusals import Forbidden, NeedsConfirmation
from reviews.actions.decisions import decide
from reviews.actions.signing import sign
from reviews.freezing import current_digest, run_session
from reviews.readiness import Tier
from tests.desk import HRC
from tests.feed.tools import results, rows_in

LADDER = "MS-SH-REBAR"


def test_a_slipped_figure_is_queried_at_entry_and_at_each_signature(desk):
    desk.publish()
    with pytest.raises(NeedsConfirmation):
        desk.enter(30, confirmed=False)
    session = desk.collect([550] * 4)
    for person, tier in zip((desk.reporter, desk.reviewer, desk.editor), Tier, strict=True):
        with pytest.raises(NeedsConfirmation, match="large move"):
            sign(person, session, tier, current_digest(session))
        desk.sign(session, person)


def test_a_deal_received_in_time_and_entered_late_voids_the_signatures(desk):
    session = desk.sign(desk.collect([480, 482, 484, 486]))
    desk.enter("483.17", received_at=session.deadline, notes="Found in the inbox.")
    desk.at(session.publish_from)
    assert not PublishedPrice.objects.exists()
    assert "483.17" in desk.client(desk.reviewer).get(session.get_absolute_url()).text


def test_a_heard_deal_weighs_the_minimum_tonnage(desk):
    point = desk.enter(480, heard=True, volume=Decimal(50_000))
    (outcome,) = run_session(desk.session()).calculation.result.points
    assert outcome.eligible.weight == desk.price().methodology.min_volume < point.volume
    page = desk.client(desk.reviewer).get(desk.session().get_absolute_url()).text
    assert f"{desk.price().methodology.min_volume:,}" in page.partition('id="points"')[2]


def test_a_spread_needs_a_second_person_and_lists_the_prices_that_used_it(desk):
    terms = {"basis": "broker", "note": "Freight.", "effective_from": clock.today()}
    freight = [Spread("port", "Shanghai", Decimal(3))]
    table = spreads.propose_spreads(desk.senior, desk.price(), attribute="port", spreads=freight, **terms)
    with pytest.raises(Forbidden):
        spreads.decide(desk.senior, table, approve=True)
    spreads.decide(desk.editor, table, approve=True)
    used, unused = desk.publish(attributes={"port": "Shanghai"}), desk.publish()
    page = desk.client(desk.compliance).get(reverse("adjustment_uses", args=["table", table.pk])).text
    assert [price.session.get_absolute_url() in page for price in (used, unused)] == [True, False]


def test_an_input_error_is_corrected_in_the_dollar_price_too(desk):
    dollars = desk.price(f"{LADDER}-USD")
    enter_rate(desk.reporter, pair="USDCNH", date=clock.today(), value=Decimal(8))
    desk.correct(desk.publish([2960, 2980, 3000, 3020, 3040], LADDER), 3040)
    assert [str(price.quote) for price in dollars.prices.order_by("revision")] == ["375.00", "377.00"]


def test_a_composite_waits_for_its_last_component_and_says_so(desk):
    composite = desk.price("MS-LONG")
    desk.publish([3000] * 5, "MS-REBAR")
    desk.at(timedelta(hours=3))
    assert not composite.prices.exists()
    assert desk.session("MS-LONG").provisional.waits_for == ["MS-WIREROD", "MS-SECTIONS"]


def test_the_rationale_counts_an_outlier_as_left_out(desk):
    session = desk.collect([480, 482, 484, 486, 483, 530])
    decide(desk.reporter, session, "investigation", point=session.points().get(price=530), rationale="A small lot.")
    rationale = desk.release(session).rationale
    assert (rationale["used"], rationale["excluded"]) == ({"transaction": 5}, {"outlier": 1})
    assert rationale["statistics"]["price"]["high"] == "486.00"


def test_a_price_published_on_a_saturday_keeps_its_scheduled_date(desk):
    desk.at("2025-06-13T02:00")
    session = desk.collect([480, 482, 484, 486])
    desk.at("2025-06-14T03:00")
    assert (desk.release(session).date, desk.session().date) == (date(2025, 6, 13), date(2025, 6, 16))


def test_a_correction_reaches_spreadsheets_and_the_changes_feed(desk):
    desk.subscribe()
    price, api = desk.publish(), desk.api(desk.subscriber)
    cursor = api.get("/api/v1/changes/").json()["cursor"]
    revised = desk.correct(price, 483)
    (row,) = rows_in(desk.client(desk.subscriber).get("/prices/download/?what=history&format=xlsx"))
    assert (row["date"], row["value"]) == (revised.date, float(revised.value))
    assert results(api, "changes", after=cursor)[0]["price"]["value"] == str(revised.quote) != str(price.quote)


def test_an_average_is_rounded_once(desk):
    desk.at("2025-06-12T02:00")
    for value in ("480.00", "480.01", "480.00"):
        desk.publish([value] * 4)
    # The first week's 480.005 rounds up, so a month made of rounded weeks would be 480.01.
    averages = [results(desk.api(desk.editor), "averages", code=HRC, period=each) for each in ("week", "month")]
    assert [[row["value"] for row in rows] for rows in averages] == [["480.01", "480.00"], ["480.00"]]


def test_a_price_is_never_early_and_a_late_one_has_one_notice(desk, mailoutbox):
    desk.subscribe()
    session = desk.sign(desk.collect([480, 482, 484, 486]))
    desk.at(session.publish_from - timedelta(seconds=1))
    assert not PublishedPrice.objects.exists()
    desk.at(timedelta(seconds=1))
    late = desk.collect([480, 482, 484, 486])
    for moment in (late.late_at - timedelta(minutes=5), timedelta(minutes=6), timedelta(hours=1)):
        desk.at(moment)
    told = {
        name: [m.subject for m in mailoutbox if m.to == [f"{name}@example.com"]] for name in ("editor", "subscriber")
    }
    assert told["editor"][-2:] == [f"{late} is close to being late", f"{late} is late"]
    assert told["subscriber"] == [Notice.objects.get(kind="delay").title]
