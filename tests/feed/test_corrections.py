from datetime import date, timedelta
from decimal import Decimal

import pytest

from indices.actions.catalogue import create_instrument, switch_on
from indices.actions.rates import enter_rate
from indices.engine import Methodology
from indices.models import Notice, PublishedPrice
from pricing_desk import clock
from pricing_desk.common.refusals import Conflict, Refused
from reviews.actions import corrections
from reviews.actions.decisions import decide, write_commentary
from tests.desk import HRC
from tests.feed.tools import give_history, results, rows_in

LADDER, DOLLARS, SECOND, REGION, NATION = "MS-SH-REBAR", "MS-SH-REBAR-USD", "MS-REBAR", "REGION", "NATION"
CODES = (LADDER, DOLLARS, REGION, NATION)


def composite(desk, code, inputs):
    timetable = {"zone": "Asia/Shanghai", "calendar": "CN+makeup", "publishes": "from 16:30 by 18:00"}
    rules = Methodology(method="composite", inputs=inputs, price_unit="CNY/tonne", tick=Decimal(1), **timetable)
    market = desk.price(LADDER).market
    switch_on(desk.system, create_instrument(desk.system, code=code, name=code, market=market, methodology=rules))


@pytest.fixture
def june(desk):
    """The ladder's price of Friday 27 June, with all that is made from it, after the month has closed."""
    desk.at("2025-06-27T01:00")
    desk.price(DOLLARS), desk.price(SECOND)
    composite(desk, REGION, f"{LADDER}, {SECOND}")
    composite(desk, NATION, f"{REGION}, {SECOND}")
    desk.subscribe(*CODES)
    for day, level in ((27, 3000), (30, 3100)):
        desk.at(f"2025-06-{day}T02:00")
        enter_rate(desk.reporter, pair="USDCNH", date=date(2025, 6, day), value=Decimal(8))
        for letter in "ABCDE":
            desk.enter(3200, SECOND, f"Source {letter}")
        desk.publish([level + step for step in (-40, -20, 0, 20, 40)], LADDER)
        desk.release(desk.session(SECOND))
    desk.at("2025-07-01T01:00")
    return desk.price(LADDER).prices.get(date=date(2025, 6, 27))


def test_a_correction_revises_all_that_was_made_from_it_and_the_old_figures_stay_known(desk, june):
    api, client = desk.api(desk.subscriber), desk.client(desk.subscriber)

    def figures(**when):
        prices = results(api, "prices", first="2025-06-27", last="2025-06-27", **when)
        assert {row["code"]: row for row in results(api, "prices/latest", date="2025-06-27", **when)} == {
            row["code"]: row for row in prices
        }
        months = results(api, "averages", method="simple", last="2025-06-30", **when)
        assert not any(row["provisional"] for row in months)
        return [{row["code"]: row["value"] for row in rows} for rows in (prices, months)]

    old = [
        {LADDER: "3000", DOLLARS: "375.00", REGION: "3100", NATION: "3150"},
        {LADDER: "3050.00", DOLLARS: "381.25", REGION: "3125.00", NATION: "3162.50"},
    ]
    new = [
        {LADDER: "3016", DOLLARS: "377.00", REGION: "3108", NATION: "3154"},
        {LADDER: "3058.00", DOLLARS: "382.25", REGION: "3129.00", NATION: "3164.50"},
    ]
    session = desk.sign(desk.amend(june, 3040), desk.reporter, desk.reviewer)
    impact = desk.client(desk.editor).get(session.get_absolute_url()).text.partition('id="impact"')[2]
    assert all(figure in impact for figures in new for figure in figures.values())
    assert figures() == old
    desk.at(timedelta(minutes=5))
    desk.sign(session, desk.editor)
    desk.tick()

    assert figures() == figures(known_at=clock.now().isoformat()) == new
    assert figures(known_at=(clock.now() - timedelta(microseconds=1)).isoformat()) == old
    for code in CODES:
        assert f'id="figure">{Decimal(new[0][code]):,}<' in client.get(f"/prices/{code}/?date=2025-06-27").text
        assert f"{Decimal(new[1][code]):,}" in client.get(f"/prices/{code}/averages/?method=simple").text
        for what, expected in zip(("history", "averages"), new, strict=True):
            for kind in ("csv", "xlsx"):
                query = {"what": what, "format": kind, "code": code, "method": "simple"}
                row = rows_in(client.get("/prices/download/", query))[0]
                assert (Decimal(str(row["value"])), int(row["revision"])) == (Decimal(expected[code]), 1)
    (notice,) = results(api, "notices", kind="correction")
    told = {(each["code"], each["old"], each["new"]) for each in notice["changes"]}
    assert {(code, was[code], now[code]) for was, now in zip(old, new, strict=True) for code in CODES} <= told
    assert len(results(api, "prices/revisions", code=LADDER, last="2025-06-27")) == 2
    assert desk.problems() == []


def test_one_notice_reaches_each_subscriber_with_its_own_prices_only(desk, june, mailoutbox):
    for name, code in (("dollars", DOLLARS), ("unaffected", SECOND)):
        desk.subscribe(code, person=desk.person(name, "subscriber"))
    desk.correct(june, 3040)
    sent = {mail.to[0].partition("@")[0]: mail.body for mail in mailoutbox if mail.subject.startswith("Correction")}
    assert {*sent} == {"subscriber", "dollars"}
    assert "was 3000, now 3016" in sent["subscriber"] and "A price was mistyped." in sent["subscriber"]
    assert "was 375.00, now 377.00" in sent["dollars"] and "3016" not in sent["dollars"]


@pytest.mark.parametrize("ground", ["late_data", "downgraded_cargo", "technical"])
def test_only_the_methodologys_grounds_are_allowed(desk, ground):
    with pytest.raises(Refused, match="no ground"):
        corrections.open_correction(desk.reporter, desk.publish(), ground=ground, reason="It came later.")


def test_data_received_after_the_window_does_not_enter_a_correction(desk):
    price = desk.publish()
    desk.enter(495)
    assert desk.correct(price, "480.30").session.points().count() == 5


def test_a_correction_must_change_something_and_there_is_one_at_a_time(desk):
    price = desk.publish()
    session = desk.amend(price, 480)
    with pytest.raises(Refused, match="Nothing differs"):
        desk.sign(session)
    with pytest.raises(Conflict):
        desk.amend(price, 481)
    corrections.abandon_correction(desk.editor, session, "Opened by mistake.")
    assert desk.correct(price, 483).revision == 1


def test_a_rationale_alone_is_corrected(desk):
    price = desk.publish()
    terms = {"ground": "administrative", "reason": "The commentary was left out.", "rationale_only": True}
    session = corrections.open_correction(desk.reporter, price, **terms)
    write_commentary(desk.reporter, session, "Demand was thin.")
    revised = desk.release(session)
    assert (revised.quote, revised.revision, revised.rationale["commentary"]) == (price.quote, 1, "Demand was thin.")
    assert "rationale" in Notice.objects.get(kind="correction").title
    assert desk.problems() == []


def test_an_imported_price_is_corrected_by_a_reviewed_figure(desk):
    give_history(desk, HRC)
    price = PublishedPrice.objects.earliest("date")
    session = corrections.open_correction(desk.reporter, price, ground="administrative", reason="A slip in the file.")
    decide(desk.reporter, session, "judgment", amount=Decimal(471), rationale="As printed at the time.")
    assert str(desk.release(session).quote) == "471.00"
    assert desk.problems() == []


def test_a_later_price_that_leaned_on_the_wrong_one_waits_for_a_decision(desk):
    wrong, carried = desk.publish(), desk.publish([])
    session = desk.amend(wrong, 483)
    assert str(carried.session) in desk.client(desk.editor).get(session.get_absolute_url()).text
    desk.release(session)
    assert list(corrections.awaiting_decision()) == [carried.session]
    assert desk.price().prices.current().get(date=carried.date) == carried
    corrections.let_stand(desk.editor, carried.session, "The difference is immaterial.")
    assert not corrections.awaiting_decision()
