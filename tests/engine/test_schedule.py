from datetime import UTC, date, datetime, timedelta

import pytest

from indices.engine import Calendar, RuleError, slots
from indices.engine.schedule import slot_on
from indices.holidays import confirmed_through, holiday_name, shipped_calendar
from tests.engine.builders import HRC, REBAR, SCRAP, rules


def dates(methodology, first, last, calendar=None):
    calendar = calendar or shipped_calendar(methodology.calendar)
    return [f"{slot.date:%m-%d}" for slot in slots(methodology, calendar, *map(date.fromisoformat, (first, last)))]


def slot(methodology, day):
    return slot_on(methodology, shipped_calendar(methodology.calendar), date.fromisoformat(day))


def utc(text):
    return datetime.fromisoformat(text).replace(tzinfo=UTC)


@pytest.mark.parametrize(
    ("code", "first", "last", "expected"),
    [
        (HRC, "2025-09-26", "2025-10-13", "09-26 09-29 09-30 10-09 10-10 10-13"),
        ("MS-HRC", "2025-09-26", "2025-10-13", "09-26 09-28 09-29 09-30 10-09 10-10 10-11 10-13"),
        (REBAR, "2025-09-29", "2025-10-15", "09-30 10-14"),
        (SCRAP, "2024-12-18", "2025-01-08", "12-18 12-26 01-02 01-08"),
        (SCRAP, "2024-12-26", "2024-12-26", "12-26"),
        ("MB-STE-0180", "2024-08-15", "2024-09-30", "08-21 09-04 09-18"),
        ("MB-STS-0035", "2025-04-01", "2025-05-31", "04-10 05-12"),
        ("MB-STE-0209", "2025-10-01", "2025-11-30", "10-30 11-28"),
        ("MB-STE-0545", "2025-11-01", "2025-11-30", "11-12"),
        ("MB-STE-0199", "2021-12-01", "2022-01-31", "12-30 01-28"),  # 31 December was a holiday: it keeps its month
    ],
)
def test_session_dates(code, first, last, expected):
    assert dates(rules(code), first, last) == expected.split()


def test_china_worked_248_days_in_2025():
    assert len(dates(rules("MS-HRC"), "2025-01-01", "2025-12-31")) == 248


def test_a_moved_session_merges_with_the_next_regular_one():
    assert dates(rules(SCRAP, schedule="weekly Wed,Thu"), "2024-12-23", "2024-12-29") == ["12-26"]


@pytest.mark.parametrize(
    ("code", "expected"), [(SCRAP, ["03-08"]), ("MB-STE-0184", ["03-04", "03-06", "03-07", "03-08"])]
)
def test_a_one_off_move(code, expected):
    calendar = Calendar(moves={date(2025, 3, 5): date(2025, 3, 8)})
    assert dates(rules(code), "2025-03-04", "2025-03-09", calendar) == expected


def test_windows():
    assert slot(rules(HRC), "2025-03-10").opens == utc("2025-03-09T08:00")
    assert slot(rules("MS-HRC"), "2025-03-10").opens == utc("2025-03-07T08:30")
    over_daylight_saving = slot(rules(SCRAP), "2025-03-12")
    assert over_daylight_saving.deadline - over_daylight_saving.opens == timedelta(days=7, hours=-1)


@pytest.mark.parametrize(
    ("methodology", "earliest", "late"),
    [
        (rules(HRC), "2025-03-11T08:30", "2025-03-11T08:35"),
        (rules(REBAR), "2025-03-11T09:00", "2025-03-11T10:00"),
        (rules("MB-STE-0184"), "2025-03-11T20:00", "2025-03-11T21:00"),
        (rules("MS-P-HRC"), "2025-03-11T01:00", "2025-03-11T08:30"),
        (rules("MB-STE-0545", publishes="on settlement by 17:00"), "2025-03-01T05:00", "2025-03-11T21:00"),
    ],
)
def test_publication_times(methodology, earliest, late):
    found = slot(methodology, "2025-03-11")
    assert (found.publish_from, found.late_at) == (utc(earliest), utc(late))


def test_a_date_without_a_session_names_the_nearest():
    with pytest.raises(RuleError, match="nearest are 2025-03-04 and 2025-03-11"):
        slot(rules(REBAR), "2025-03-05")


def test_the_shipped_calendars():
    assert (
        len([day for day in Calendar().working_days(date(2025, 1, 1), date(2025, 12, 31)) if holiday_name("US", day)])
        == 11
    )
    assert shipped_calendar("MX-bank").on_or_after(date(2025, 4, 17)) == date(2025, 4, 21)
    assert confirmed_through("CN") >= date(2025, 12, 31)
    assert confirmed_through("US") is None
    with pytest.raises(RuleError, match="not a shipped calendar"):
        shipped_calendar("Atlantis")
