import re
from datetime import timedelta
from decimal import Decimal

import pytest
from django.urls import reverse

from reviews.actions import decisions
from reviews.actions.points import amend_point
from reviews.models import Stage
from submissions.models import DataPoint
from tests.queries import queries

PRICES = (480, 482, 484, 486)
REGIONS = ("MX-HMS1", "MX-PS3", "MX-SHRED", "MX-BUSH1")


def entry(**fields):
    return {
        "source": "Source A",
        "kind": "transaction",
        "side": "buy",
        "price": "480",
        "channel": "phone",
        "entry_key": "k",
        **fields,
    }


def test_a_reporter_of_another_market_reaches_nothing_of_this_one(desk):
    session = desk.collect(PRICES)
    point = session.points().first()
    decision = decisions.decide(desk.reporter, session, "context", rationale="Quiet.")
    price = desk.release(session)
    outsider = desk.person("outsider", "senior_reporter", [desk.markets["us-steel"]])
    client, api = desk.client(outsider), desk.api(outsider)
    pairs = [(session.pk, "session"), (session.pk, "session_sources"), (session.pk, "session_commentary")]
    pairs += [
        (price.pk, "story"),
        (price.pk, "correction_open"),
        (point.pk, "point_amend"),
        (decision.pk, "decision_undo"),
    ]
    assert {client.get(reverse(name, args=[pk])).status_code for pk, name in pairs} == {404}
    pairs = [(session.pk, "api_session"), (session.pk, "api_session_trail"), (point.pk, "api_point")]
    assert {api.get(reverse(name, args=[pk])).status_code for pk, name in pairs} == {404}
    assert [api.get(reverse(name)).json()["results"] for name in ("api_points", "api_sessions")] == [[], []]
    assert not [name for name in ("board", "bulk", "published") if "MB-STE" in client.get(reverse(name)).text]


def test_the_same_form_twice_enters_one_point(desk):
    desk.source("Source A")
    client, url = desk.client(desk.reporter), reverse("session_enter", args=[desk.session().pk])
    assert [client.post(url, entry()).status_code for _ in "12"] == [302, 302]
    assert DataPoint.objects.count() == 1


@pytest.mark.parametrize(
    ("fields", "words"),
    [
        ({"price": "4,80"}, "Enter a number"),
        ({"price": "-480"}, "above zero"),
        ({"price": "1e40"}, "no more than 15 digits"),
        ({"volume": "0"}, "above zero"),
        ({"source": "Source"}, "Which one: Source A, Source B"),
        ({"source": "Nobody"}, "No submitter in this market"),
        ({"side": ""}, "which side"),
        ({"received_at": "2031-01-01T10:00"}, "in the future"),
        ({"price_unit": "dollars"}, "not a price unit"),
        ({"attribute_width_mm": "wide"}, "must be one number"),
        ({"notes": "a\0b"}, "Null characters"),
    ],
)
def test_a_bad_entry_names_its_cause_and_stores_nothing(desk, fields, words):
    desk.source("Source A"), desk.source("Source B")
    response = desk.client(desk.reporter).post(reverse("session_enter", args=[desk.session().pk]), entry(**fields))
    assert words in response.text
    assert not DataPoint.objects.exists()


def test_users_text_stays_text(desk):
    hostile = "<script>alert(1)</script>"
    desk.enter(480, source=hostile, notes=hostile)
    session = desk.collect(PRICES)
    decisions.decide(desk.reporter, session, "context", rationale=hostile)
    price = desk.release(session)
    for url in (session.get_absolute_url(), reverse("story", args=[price.pk])):
        text = desk.client(desk.editor).get(url).text
        assert "&lt;script&gt;" in text and hostile not in text


def test_a_point_between_windows_is_shown_as_belonging_to_none(desk):
    desk.price()
    desk.at("2025-06-13T12:00")  # Friday evening
    desk.enter(480)
    monday = desk.price().sessions.get(stage=Stage.COLLECTING)
    assert "belong to no session" in desk.client(desk.reporter).get(monday.get_absolute_url()).text


def test_the_queue_holds_only_what_this_person_can_sign(desk):
    session = desk.sign(desk.collect(PRICES), desk.reporter)

    def queued(person):
        return desk.client(person).get("/board/").context["queue"]

    assert (queued(desk.reporter), queued(desk.reviewer), queued(desk.editor)) == ([], [session], [session])
    desk.sign(session, desk.senior)
    assert (queued(desk.reviewer), queued(desk.senior), queued(desk.editor)) == ([], [], [session])


def tick_all(client, **extra):
    chosen = re.findall(r'name="chosen" value="([^"]+)"', client.get("/bulk/").text)
    return lambda: client.post("/bulk/", {"chosen": chosen, **extra}).context["outcomes"]


def test_many_prices_are_signed_from_one_screen_each_with_its_own_outcome(desk):
    for code in REGIONS:
        desk.price(code)
    for code in REGIONS[:3]:
        desk.enter(6000, code)
    desk.at(desk.session(REGIONS[0]).deadline + timedelta(minutes=1))
    send = tick_all(desk.client(desk.reporter))
    desk.enter(6100, REGIONS[0], received_at=desk.session(REGIONS[0]).deadline, notes="Overlooked.")
    words = {each.session.instrument.code: each.words for each in send()}
    assert "has changed since you looked" in words["MX-HMS1"] and "written judgment" in words["MX-BUSH1"]
    for person in (desk.reviewer, desk.editor):
        assert [each.done for each in tick_all(desk.client(person))()].count(True) >= 2
    desk.tick()
    assert [desk.price(code).prices.count() for code in REGIONS] == [0, 1, 1, 0]


def test_many_prices_roll_over_with_one_rationale(desk):
    desk.publish((6000, 6100), REGIONS[0])
    session = desk.collect((6300,), REGIONS[0])
    client = desk.client(desk.reporter)
    assert "rationale" in tick_all(client, rollover="")()[0].words
    assert tick_all(client, rollover="", comment="One small deal does not move the market.")()[0].done
    desk.sign(session, desk.reviewer, desk.editor)
    desk.tick()
    assert session.instrument.prices.newest_first().first().quote.ends == (6000, 6100)


@pytest.mark.parametrize("code", ["MB-STE-0144", "MS-REBAR", "MX-HMS1"])
def test_a_sessions_pages_ask_the_same_however_many_points(desk, code):
    counts = []
    for size in (6, 12):
        session = desk.collect([500] * size, code)
        for point in session.points()[: size // 6]:
            decisions.decide(desk.reporter, session, "adjust", point=point, amount=Decimal(0), rationale="Same.")
        client = desk.client(desk.editor)
        found = [queries(client, reverse(name, args=[session.pk])) for name in ("session", "session_sources")]
        counts.append([*found, queries(client, reverse("story", args=[desk.release(session).pk]))])
    assert all(later <= first + 1 for first, later in zip(*counts, strict=True))  # the second has a previous session


def test_the_lists_ask_the_same_however_many_prices(desk):
    counts = []
    for codes in (REGIONS[:1], REGIONS[1:]):
        for code in codes:
            desk.price(code)
        for releasing in (True, False):
            for code in codes:
                desk.enter(6000, code)
            desk.at(desk.session(codes[0]).deadline + timedelta(minutes=1))
            for code in codes if releasing else ():
                desk.release(desk.session(code))
        client = desk.client(desk.reporter)
        counts.append(
            [queries(client, reverse(name)) for name in ("board", "bulk", "published", "api_sessions", "api_points")]
        )
    assert counts[0] == counts[1]


def test_the_only_editor_is_warned_before_a_change_that_would_leave_nobody_to_sign_off(desk):
    session, _ = desk.collect(PRICES), desk.reviewer
    point, warning, stuck = session.points().first(), "too few others", "Too few people are left"
    amend, editor = reverse("point_amend", args=[point.pk]), desk.client(desk.editor)
    assert warning in editor.get(amend).text and warning not in desk.client(desk.reporter).get(amend).text
    assert stuck not in editor.get(session.get_absolute_url()).text
    amend_point(desk.editor, point, reason="Mistyped.", price=Decimal(481))
    assert stuck in editor.get(session.get_absolute_url()).text
    desk.person("second", "senior_reporter")
    assert stuck not in editor.get(session.get_absolute_url()).text and warning not in editor.get(amend).text


def test_a_corrected_price_and_its_amended_point_say_so_on_their_own_pages(desk):
    price, client = desk.publish(), desk.client(desk.editor)
    correction, original = desk.amend(price, 481), price.session.get_absolute_url()
    assert "Amended from 480.00" in client.get(correction.get_absolute_url()).text
    assert "A correction of this price is under way" in client.get(original).text
    desk.release(correction)
    page = client.get(original).text
    assert "has since been corrected" in page and "Amended after this calculation, to 481.00" in page
    assert client.get(reverse("published")).text.count("since corrected") == 1
    point = price.instrument.points.get(price=481)
    page = client.get(reverse("point", args=[point.pk])).text
    assert "price was 480 USD/tonne" in page and reverse("point_amend", args=[point.pk]) in page


def test_a_source_is_found_without_its_accents(desk):
    source = desk.source("Béta & Söhne")
    desk.client(desk.reporter).post(reverse("session_enter", args=[desk.session().pk]), entry(source="beta"))
    assert DataPoint.objects.get().submitter == source
