from datetime import UTC, date, datetime, time
from decimal import Decimal
from zoneinfo import ZoneInfo

import pytest

from indices.readers.units import unit_in
from pricing_desk.tabular.dates import in_utc, read_moment
from pricing_desk.tabular.numbers import read_figure, storable
from pricing_desk.tabular.problems import BadCell

NEW_YORK = ZoneInfo("America/New_York")


def figure(cell, stated="", settled=""):
    return read_figure(cell, stated, lambda: settled)


def moment(cell, stated="", settled=""):
    return read_moment(cell, stated, lambda: settled)


@pytest.mark.parametrize(
    ("cell", "value", "unit"),
    [
        ("$1,234.50", "1234.5", "$"),
        ("1.234,50", "1234.5", ""),
        ("1\xa0234,5", "1234.5", ""),
        ("1'234.5", "1234.5", ""),
        ("1,234,567", "1234567", ""),
        ("0,123", "0.123", ""),
        ("1234.567", "1234.567", ""),
        ("４８６．５", "486.5", ""),
        ("5kt", "5", "kt"),
        ("USD 486/t", "486", "usd /t"),
        ("486.50 USD/t", "486.5", "usd/t"),
        ("-$5", "-5", "$"),
        ("$-5", "-5", "$"),
        ("(36.98)", "-36.98", ""),
        ("−.5", "-0.5", ""),
        ("4.805E+02", "480.5", ""),
        ("1.234E+03", "1234", ""),
        ("'-5", "-5", ""),
        ('="480"', "480", ""),
    ],
)
def test_figures(cell, value, unit):
    assert figure(cell) == (Decimal(value), unit)


@pytest.mark.parametrize("cell", ["", " ", "n/a", "N/E", "-", ".", "#N/A"])
def test_blanks(cell):
    assert figure(cell) is None
    assert moment(cell) is None


@pytest.mark.parametrize(
    "cell",
    ["NaN", "inf", "4 80", "480-490", "1,23,4", "1.2.3", "480²", "--5", "(-5)", "5-", "4O0", "1e999", "1_000", "٤"],
)
def test_what_is_no_figure(cell):
    with pytest.raises(BadCell, match="not a number"):
        figure(cell)


def test_a_lone_group_of_three_is_asked_about():
    with pytest.raises(BadCell) as error:
        figure("1,234")
    assert error.value.question.option == "decimal"
    assert figure("1,234", settled="point").value == 1234
    assert figure("1,234", stated="comma").value == Decimal("1.234")
    with pytest.raises(BadCell, match="decimal point"):
        figure("12,5", stated="point")


def test_only_a_floats_noise_is_rounded_away():
    assert str(storable(Decimal("0.30000000000000004"))) == "0.3"
    assert str(storable(Decimal("999999999.999999"))) == "999999999.999999"
    for too_much in ("1000000000", "999999999.99999999999", "1.0000001", "1e-20"):
        with pytest.raises(BadCell):
            storable(Decimal(too_much))


@pytest.mark.parametrize(
    "cell",
    [
        *("2025-06-13", "2025/6/13", "2025.06.13", "20250613", "2025年6月13日", "25年6月13号", "２０２５－０６－１３"),
        *("13/06/2025", "6/13/25", "13.06.2025", "13-Jun-25", "13JUN2025", "June 13th, 2025", "Fri, 13 Jun. 2025"),
        *("13 de junio de 2025", "viernes 13/jun/2025", "2025-Jun-13", "45821", "2025年6月13日 星期五"),
    ],
)
def test_dates(cell):
    assert moment(cell) == (date(2025, 6, 13), None, None)


@pytest.mark.parametrize(
    ("cell", "expected"),
    [
        ("2025-06-13 15:05", time(15, 5)),
        ("2025-06-13T15:05:01.5", time(15, 5, 1, 500_000)),
        ("13 Jun 2025 3:05 PM", time(15, 5)),
        ("13/06/2025 3:05 p. m.", time(15, 5)),
        ("13 June 2025 at 3.05pm", time(15, 5)),
        ("13-Jun-25 3pm", time(15)),
        ("13 Jun 2025 12:00 AM", time(0)),
        ("13 Jun 2025 12:00 PM", time(12)),
        ("15:05 13/06/2025", time(15, 5)),
        ("15:05 13-06-2025", time(15, 5)),
        ("13/06/2025 15h05", time(15, 5)),
        ("2025年6月13日下午3点05分", time(15, 5)),
        ("2025年6月13日 下午3:05:00", time(15, 5)),
        ("20250613T150500", time(15, 5)),
        ("45821.6284722222", time(15, 5)),
        ("45821.628472", time(15, 5)),
    ],
)
def test_times(cell, expected):
    assert moment(cell) == (date(2025, 6, 13), expected, None)


@pytest.mark.parametrize(
    "written", ["07:05Z", "07:05 UTC", "15:05+0800", "15:05 GMT+8", "3:05 AM EDT", "03:05 ET", "12:35:00.000+05:30"]
)
def test_zones(written):
    assert in_utc(*moment(f"2025-06-13 {written}"), "") == datetime(2025, 6, 13, 7, 5, tzinfo=UTC)


@pytest.mark.parametrize(
    "cell",
    [
        *(
            "2025-02-30",
            "13/13/2025",
            "2025-06-13 25:00",
            "2025-06",
            "Jun 2025",
            "480",
            "yesterday",
            "0001-01-01 00:00",
        ),
        *("2025-06-13 10:00 CST", "2025-06-13 10:00 XYZ", "2025-06-13 13:00 AM", "2025-06-13 10:00+23:00", "13 Jun 2"),
    ],
)
def test_what_is_no_date(cell):
    with pytest.raises(BadCell):
        moment(cell)


def test_day_or_month_first_is_asked_only_when_it_matters():
    assert moment("06/06/2025").day == date(2025, 6, 6)
    assert moment("01/02/2025", settled="mdy").day == date(2025, 1, 2)
    with pytest.raises(BadCell, match="1 February 2025 or 2 January 2025"):
        moment("01/02/2025")
    with pytest.raises(BadCell, match="day first"):
        moment("06/13/2025", stated="dmy")


def test_the_hours_that_daylight_saving_repeats_and_skips():
    repeated = (date(2025, 11, 2), time(1, 30), NEW_YORK)
    assert [in_utc(*repeated, which).hour for which in ("first", "second")] == [5, 6]
    with pytest.raises(BadCell, match="repeats"):
        in_utc(*repeated, "")
    with pytest.raises(BadCell, match="skips"):
        in_utc(date(2025, 3, 9), time(2, 30), NEW_YORK, "first")


@pytest.mark.parametrize(
    ("words", "own", "expected"),
    [
        ("US$/mt", "CNY/tonne", "USD/tonne"),
        ("元/吨", "USD/tonne", "CNY/tonne"),
        ("$ per short ton", "USD/cwt", "USD/short ton"),
        ("$/ton", "USD/cwt", "USD/short ton"),
        ("$/ton", "USD/tonne", "USD/tonne"),
        ("$", "MXN/tonne", "MXN/tonne"),
        ("$ USD", "MXN/tonne", "USD/tonne"),
        ("pesos por tonelada", "USD/tonne", "MXN/tonne"),
        ("USD/gross ton fob", "USD/tonne", "USD/gross ton"),
    ],
)
def test_price_units(words, own, expected):
    assert unit_in(words).as_price_unit(own) == expected


@pytest.mark.parametrize("words", ["lots", "USD/bbl", "USD/kt", "USD EUR", "t kg", "m", "k k", "a", "in"])
def test_what_is_no_unit(words):
    assert unit_in(words) is None
