from datetime import date, datetime

import pytest
from django.test import Client

from indices.actions.calendars import confirm_calendar, issue_link, remove_day, set_day
from indices.actions.catalogue import create_instrument, switch_on
from indices.calendars import calendar_warnings
from indices.lookup import Timetable
from indices.models import CalendarDay, Notice
from pricing_desk.accounts.people import change_person
from pricing_desk.common.refusals import Refused
from tests.desk import HRC
from tests.engine.builders import SCRAP, rules


def june(day):
    return date(2025, 6, day)


def days(price, first=9, last=20):
    return [slot.date.day for slot in Timetable(price).between(june(first), june(last))]


def test_a_new_holiday_cancels_the_open_session_and_undoing_it_brings_one_back(desk):
    assert desk.session().date == june(11)
    sent = {"date": "2025-06-11", "kind": "holiday", "name": "Typhoon", "announce": "on"}
    assert "Typhoon" in desk.client(desk.editor).post("/calendar/holidays/CN/change/", sent, follow=True).text
    desk.tick()
    assert (desk.session().date, Notice.objects.get().codes) == (june(12), [HRC])
    remove_day(desk.editor, CalendarDay.objects.get(), "It passed by")
    desk.tick()
    assert (desk.session().date, desk.problems()) == (june(11), [])


def test_only_a_make_up_calendar_works_a_make_up_day(desk):
    set_day(desk.editor, "CN", date=june(14), kind="working", name="Make-up")
    assert (days(desk.price("MS-HRC"), 13, 16), days(desk.price(), 13, 16)) == ([13, 14, 16], [13, 16])


def test_one_prices_session_moves_and_a_second_move_replaces_the_first(desk):
    scrap, other = desk.price(SCRAP), desk.price("MB-STE-0419")
    for day in (13, 12):
        set_day(desk.editor, "US", date=june(11), kind="moved", moved_to=june(day), name="A fair", instrument=scrap)
    desk.tick()
    assert (days(scrap), days(other), desk.session(SCRAP).date) == ([12, 18], [11, 18], june(12))


@pytest.mark.parametrize(
    ("wrong", "complaint"),
    [
        ({"moved_to": None}, "another date"),
        ({"moved_to": june(18)}, "another date"),
        ({"moved_to": date(2025, 7, 20)}, "within 31 days"),
        ({"moved_to": june(9)}, "has passed"),
        ({"date": june(17)}, "no session on 2025-06-17"),
        ({"kind": "holiday"}, "Only moved sessions"),
        ({"calendar": "CN"}, "does not follow"),
        ({"calendar": "Mars"}, "not a calendar"),
    ],
)
def test_a_move_that_cannot_be_is_refused(desk, wrong, complaint):
    move = {"calendar": "US", "date": june(18), "kind": "moved", "moved_to": june(20), "name": "A fair"}
    with pytest.raises(Refused, match=complaint):
        set_day(desk.editor, instrument=desk.price(SCRAP), **move | wrong)


def test_importing_a_list_stores_only_what_differs_and_again_nothing(desk):
    client, url = desk.client(desk.editor), "/calendar/holidays/CN/import/"
    rows = "date,name,kind\n2025-06-02,Dragon Boat,holiday\n2025-06-13,Extra,holiday\n2025-06-14,Extra,working\n"
    assert "row 5" in client.post(url, {"pasted": rows + "soon,Later,holiday\n"}).text
    assert not CalendarDay.objects.exists()
    assert "Days changed: 2." in client.post(url, {"pasted": rows}, follow=True).text
    assert "Days changed: 0." in client.post(url, {"pasted": rows}, follow=True).text
    assert days(desk.price("MS-HRC"), 12, 16) == [12, 14, 16]


def test_an_ambiguous_list_asks_which_way_its_dates_run(desk):
    client, url = desk.client(desk.editor), "/calendar/holidays/US/import/"
    sent = {"pasted": "date,name\n01/07/2025,Office closed\n"}
    assert "Which comes first" in client.post(url, sent).text
    client.post(url, {**sent, "dates": "dmy"})
    assert CalendarDay.objects.get().date == date(2025, 7, 1)


@pytest.mark.parametrize(
    ("through", "warned"), [(date(2025, 7, 26), False), (date(2025, 7, 25), True), (june(1), True)]
)
def test_a_warning_as_sessions_near_the_end_of_what_is_confirmed(desk, through, warned):
    confirm_calendar(desk.editor, "CN", through)
    assert calendar_warnings() == []
    desk.price()
    client = desk.client(desk.reporter)
    assert ("confirmed only through" in client.get("/calendar/").text) == warned
    assert ("Unconfirmed" in client.get(f"/catalogue/{HRC}/").text) == (through == june(1))


@pytest.mark.parametrize("month", ["2025-06", "nonsense", "9999-12"])
def test_the_month_shows_sessions_and_holidays(desk, month):
    desk.price(SCRAP), desk.price("MB-STE-0419")
    weeks = desk.client(desk.reporter).get("/calendar/", {"month": month}).context["weeks"]
    cells = {cell["date"]: cell for week in weeks for cell in week}
    assert [day.day for day, cell in cells.items() if cell["sittings"]] == [11, 18, 25]
    assert [each.title for each in cells[june(18)]["sittings"]] == ["US scrap export (2)"]
    assert "Juneteenth" in cells[june(19)]["unusual"][0][2]


def feed(secret):
    return Client().get(f"/calendar/feed/{secret}.ics")


def test_the_feed_needs_no_sign_in_and_holds_only_the_persons_markets(desk):
    market, name = desk.markets["us-scrap-export"], "废钢" * 30 + "; a, b\r\nEND:VEVENT"
    switch_on(
        desk.editor, create_instrument(desk.editor, code="OWN", name=name, market=market, methodology=rules(SCRAP))
    )
    desk.price()
    response = feed(issue_link(desk.person("scrap", "reporter", markets=[market])))
    assert all(len(line) <= 75 for line in response.content.split(b"\r\n"))
    lines = response.text.replace("\r\n ", "").split("\r\n")
    assert {"DTSTART:20250618T140000Z", "DTEND:20250618T210000Z", "DTSTART;VALUE=DATE:20250704"} <= set(lines)
    assert "DESCRIPTION:OWN " + "废钢" * 30 + r"\; a\, b\nEND:VEVENT" in lines
    assert lines.count("BEGIN:VEVENT") == lines.count("END:VEVENT") == len({x for x in lines if x.startswith("UID")})
    assert HRC not in response.text


def test_a_feed_address_opens_nothing_else_and_can_be_stopped(desk):
    client, old = desk.client(desk.reporter), issue_link(desk.reporter)
    new = client.post("/calendar/subscribe/").context["address"].rpartition("/")[2].removesuffix(".ics")
    assert (feed(old).status_code, feed(new).status_code) == (404, 200)
    assert Client().get("/api/v1/rates/", headers={"Authorization": f"Bearer {new}"}).status_code == 401
    client.post("/calendar/subscribe/", {"revoke": "yes"})
    assert feed(new).status_code == 404


def test_a_feed_address_ends_with_its_person(desk):
    secret = issue_link(desk.reporter)
    change_person(desk.administrator, desk.reporter, is_active=False)
    assert feed(secret).status_code == 404


@pytest.mark.parametrize("moment,day", [("05T08:00:00", 5), ("05T08:00:01", 6), ("07T08:00:01", 10)])
def test_a_moment_belongs_to_the_first_deadline_at_or_after_it(desk, moment, day):
    slot = Timetable(desk.price(live=False)).next_from(datetime.fromisoformat(f"2025-03-{moment}Z"))
    assert slot.date == date(2025, 3, day)
