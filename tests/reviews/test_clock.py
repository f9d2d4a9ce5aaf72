"""Exactly the signed calculation, once, never early and never unsigned."""

from datetime import date, timedelta
from decimal import Decimal

import pytest

from indices.models import Notice, Stale
from pricing_desk.clock.duties import run_due
from pricing_desk.clock.models import Fault
from pricing_desk.common.refusals import Refused
from reviews.actions import decisions, timekeeping
from reviews.actions.timekeeping import advance, declare_missed
from reviews.models import Session, Stage
from submissions.actions.paperwork import add_agreement
from submissions.models import DataPoint

PRICES = (480, 482, 484, 486)
SECOND = timedelta(seconds=1)


def test_it_publishes_at_its_time_and_once(desk):
    session = desk.sign(desk.collect(PRICES))
    prices = session.instrument.prices
    desk.at(session.publish_from - SECOND)
    assert not prices.exists()
    desk.at(session.publish_from)
    advance(session.instrument_id)
    assert [(p.value, p.published_at, p.late) for p in prices.all()] == [(483, session.publish_from, False)]


def test_an_unsigned_price_waits_then_publishes_at_once_marked_late(desk):
    session = desk.sign(desk.collect(PRICES), desk.reporter, desk.reviewer)
    editor = desk.editor
    desk.at(session.late_at - timedelta(minutes=10))
    assert editor.notifications.filter(text__contains="close to being late").count() == 1
    for later in (1, 2):
        desk.at(session.late_at + later * SECOND)
    assert not session.instrument.prices.exists()
    assert Notice.objects.filter(kind="delay").count() == 1
    desk.sign(session, editor)
    desk.tick()
    assert session.instrument.prices.get().late


def test_after_downtime_it_opens_what_it_missed_and_publishes_what_was_signed(desk):
    session = desk.sign(desk.collect(PRICES))
    desk.at("2025-06-17T02:00")
    assert [(each.date.day, each.stage) for each in session.instrument.sessions.order_by("date")] == [
        (11, "published"),
        (12, "with_reporter"),
        (13, "with_reporter"),
        (16, "with_reporter"),
        (17, "collecting"),
    ]


def test_a_session_that_needs_the_previous_one_waits_until_it_is_declared_missed(desk):
    desk.publish(PRICES)
    skipped = desk.collect(())
    desk.at("2025-06-13T08:01")
    waiting = skipped.instrument.sessions.get(date=date(2025, 6, 13))
    with pytest.raises(Refused, match="waits for the session of 2025-06-12"):
        desk.sign(waiting, desk.reporter)
    declare_missed(desk.editor, skipped, "The office was closed by a storm.")
    assert Notice.objects.filter(kind="missed").exists()
    assert desk.release(waiting).value == 483


def test_a_stage_forged_in_the_database_publishes_nothing_and_holds_up_no_other_price(desk):
    desk.price("MS-REBAR")
    forged = desk.collect(PRICES)
    honest = desk.sign(desk.collect((3500,) * 5, "MS-REBAR"))
    Session.objects.filter(pk=forged.pk).update(stage=Stage.SIGNED_OFF)
    run_due()
    assert not forged.instrument.prices.exists()
    assert honest.instrument.prices.exists()
    assert list(Fault.objects.values_list("key", "error")) == [(forged.instrument_id, "Unsigned")]
    assert "The clock fails on" in desk.client(desk.editor).get("/board/").text


def test_a_point_changed_behind_the_desks_back_is_not_published(desk):
    session = desk.sign(desk.collect(PRICES))
    DataPoint.objects.filter(price=480).update(price=470)
    desk.at(session.publish_from)
    assert [price.value for price in session.instrument.prices.all()] in ([], [483])
    assert any("was altered outside the ledger" in problem for problem in desk.problems())


def test_a_derived_price_waits_for_all_its_inputs_and_says_for_which(desk):
    composite = desk.price("MS-LONG")
    inputs = {"MS-REBAR": 3300, "MS-WIREROD": 3400, "MS-SECTIONS": 3800}
    for code, price in inputs.items():
        for source in "ABCDE":
            desk.enter(price, code, f"Source {source}")
    desk.at("2025-06-11T08:31")
    for code in list(inputs)[:2]:
        desk.release(desk.session(code))
    waiting = desk.session("MS-LONG")
    assert (waiting.stage, waiting.provisional.waits_for) == (Stage.AWAITING_INPUTS, ["MS-SECTIONS"])
    assert "It waits for MS-SECTIONS" in desk.client(desk.editor).get(waiting.get_absolute_url()).text
    desk.release(desk.session("MS-SECTIONS"))
    assert composite.prices.get().value == 3500


def test_each_intraday_update_is_reviewed_and_the_last_is_the_days_price(desk):
    code = "MS-P-HRC"
    for source in "ABCDE":
        desk.enter(3500, code, f"Source {source}")
    first = desk.release(desk.session(code))
    desk.at(timedelta(hours=2))
    update = desk.session(code)
    decisions.decide(desk.reporter, update, "judgment", amount=Decimal(3520), rationale="Offers have risen.")
    second = desk.release(update)
    assert [(p.value, p.sequence, p.revision) for p in (first, second)] == [(3500, 0, 0), (3520, 1, 0)]
    desk.at("2025-06-11T12:00")
    assert list(first.instrument.prices.current()) == [second]
    assert not Notice.objects.exists()


def test_averages_are_published_when_their_period_closes(desk):
    for level in (480, 484, 489):
        price = desk.publish((level,) * 4)
    weeks = price.instrument.averages.filter(period="week", method="simple")
    desk.at("2025-06-15T15:59")
    assert not weeks.exists()
    desk.at("2025-06-15T16:00")  # midnight in Shanghai
    assert [(each.value, each.count) for each in weeks.all()] == [(Decimal("484.33"), 3)]
    assert not desk.problems()


def test_the_scrap_index_tests_its_tonnage_against_the_desks_own_past(desk):
    code = "MB-STE-0418"
    desk.publish((400, 402, 404, 406), code, volume=Decimal(30000))
    session = desk.session(code)
    desk.at(session.opens + timedelta(hours=20))
    desk.enter(390, code, "Source E", kind="bid")
    desk.release(desk.collect((400, 404), code, volume=Decimal(10000)))
    session.refresh_from_db()
    assert session.calculation.inputs.weekly_volume == 120000
    assert "low_volume" in session.calculation.result.flags


def test_an_untouched_price_is_published_without_gathering_its_inputs_again(desk, monkeypatch):
    session = desk.sign(desk.collect(PRICES))
    desk.traveller.move_to(session.publish_from)
    monkeypatch.setattr(timekeeping, "advance", None)
    timekeeping.publish_signed(session.instrument_id)
    assert session.instrument.prices.get().value == 483


@pytest.mark.parametrize("change", ["on its own chain", "elsewhere"])
def test_a_change_that_the_clock_has_not_seen_yet_still_stops_publication(desk, change):
    session = desk.sign(desk.collect(PRICES))
    if change == "elsewhere":
        add_agreement(desk.editor, desk.source("Source A"), kind="dsa")
    else:
        desk.enter(483, received_at=session.deadline, notes="Found in the inbox.")
        Stale.objects.all().delete()
    desk.traveller.move_to(session.publish_from)
    timekeeping.publish_signed(session.instrument_id)
    session.refresh_from_db()
    assert (session.stage, session.published) == ("with_reporter", None)
