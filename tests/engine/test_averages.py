from datetime import date

from indices.engine import Calendar, averages
from tests.engine.builders import quote

JUNE = {date(2018, 6, day): quote(v) for day, v in [(1, 206), (8, 208), (15, 210), (22, 211), (29, 208)]}


def told(found):
    return [(str(each.start), str(each.quote.value), each.count) for each in found]


def test_five_fridays_simple_and_rolling():
    assert told(averages(JUNE, "month")) == [("2018-06-01", "208.60", 5)]
    assert told(averages(JUNE, "month", "rolling")) == [("2018-06-01", "208.71", 21)]


def test_a_rolling_average_starts_on_the_period_befores_price_and_skips_holidays():
    quotations = {date(2018, 6, 29): quote(200), date(2018, 7, 6): quote(204)}
    calendar = Calendar(is_holiday=date(2018, 7, 4).__eq__)
    assert told(averages(quotations, "week", "rolling", calendar))[-1] == ("2018-07-02", "201.00", 4)


def test_a_running_period_counts_only_the_days_so_far():
    assert told(averages(JUNE, "month", "rolling", through=date(2018, 6, 8))) == [("2018-06-01", "206.33", 6)]


def test_a_week_runs_from_monday_to_sunday():
    quotations = {date(2025, 9, day): quote(day) for day in (26, 28, 29)}
    assert told(averages(quotations, "week")) == [("2025-09-22", "27.00", 2), ("2025-09-29", "29.00", 1)]


def test_a_year_is_the_mean_of_its_quotations_not_of_its_months():
    assert told(averages({**JUNE, date(2018, 7, 6): quote(100)}, "year")) == [("2018-01-01", "190.50", 6)]


def test_low_high_and_value_are_averaged_separately():
    (found,) = averages({date(2025, 3, 3): quote(50, 52), date(2025, 3, 4): quote("50.01", "53.01")}, "week")
    assert (str(found.quote), str(found.quote.value)) == ("50.01–52.51", "51.26")


def test_no_quotations_give_no_averages():
    assert averages({}, "month", "rolling") == []
