import re
from dataclasses import replace
from datetime import date, datetime, timedelta
from decimal import Decimal
from html import unescape

import pytest

from indices.actions.catalogue import create_instrument, switch_on
from indices.engine import Quote
from indices.feed import book
from reviews.actions.decisions import write_commentary
from tests.desk import HRC
from tests.feed.tools import give_history, rows_in


def test_files_have_real_dates_and_numbers_and_no_formula(desk):
    model = desk.price(live=False)
    terms = {"market": model.market, "methodology": model.methodology}
    switch_on(desk.system, create_instrument(desk.system, code="ODD", name="=1+1", **terms))
    desk.tick()
    desk.publish(code="ODD")
    client = desk.client(desk.editor)
    (workbook,), (text,) = (rows_in(client.get(f"/prices/download/?what=latest&format={f}")) for f in ("xlsx", "csv"))
    assert (workbook["name"], workbook["date"], workbook["value"]) == ("=1+1", date(2025, 6, 11), 483.17)
    assert workbook["published_at"] == datetime(2025, 6, 11, 8, 30)
    assert (text["name"], text["value"]) == ("'=1+1", "483.17")


def test_a_file_holds_the_prices_that_the_search_found(desk):
    give_history(desk, HRC), give_history(desk, "MB-STE-0147")
    client = desk.client(desk.editor)
    (link,) = re.findall(r'href="([^"]+format=csv[^"]*)"', client.get("/prices/?q=rebar").text)
    assert [row["code"] for row in rows_in(client.get(unescape(link)))] == ["MB-STE-0147"]


def test_a_trade_log_is_anonymous_and_banded(desk):
    model = desk.price(live=False)
    terms = {"market": model.market, "methodology": replace(model.methodology, trade_log=True)}
    switch_on(desk.system, create_instrument(desk.system, code="LOGGED", name="Logged", **terms))
    desk.tick()
    session = desk.collect([484, 482, 480, 486], "LOGGED", volume=Decimal(3137))
    write_commentary(desk.reporter, session, "A <quiet> day.")
    log = desk.release(session).rationale["trade_log"]
    assert log == [{"kind": "transaction", "price": f"{p}.00", "volume": "2,000–9,999"} for p in (480, 482, 484, 486)]
    page = desk.client(desk.editor).get("/prices/LOGGED/").text
    assert "2,000–9,999" in page and "A &lt;quiet&gt; day." in page


def test_the_change_is_from_the_date_before_and_not_from_a_replaced_revision(desk):
    give_history(desk, HRC)
    desk.correct(desk.publish([480] * 4), 484)
    (line,) = book.lines([desk.price()])
    assert (line.price.value, line.change, line.change_pct) == (481, 5, Decimal("1.05"))
    assert line.unit == "USD/tonne"


def test_other_units_convert_each_end_exactly():
    converted = dict(book.in_other_units(Quote(Decimal(41), Decimal(40), Decimal(42)), "USD/cwt"))
    assert [str(converted[f"USD/{per}"]) for per in ("short ton", "tonne", "lb")] == [
        "800.00–840.00",
        "881.85–925.94",
        "0.4000–0.4200",
    ]
    assert book.in_other_units(Quote(Decimal(100)), "points") == []


def test_the_next_publication_is_todays_until_it_is_out(desk):
    session = desk.collect([480] * 4)
    assert book.next_publication(desk.price(), None) == ("at", session.publish_from)
    assert book.next_publication(desk.price(), desk.release(session).date)[1] == session.publish_from + timedelta(1)


@pytest.mark.parametrize(
    "page", ["{}/", "{}/averages/", "{}/methodology/", "download/?what=history&format=csv&code={}"]
)
def test_a_price_outside_the_subscription_has_no_page(desk, page):
    desk.subscribe()
    give_history(desk, "MB-STE-0147")
    client = desk.client(desk.subscriber)
    assert [client.get("/prices/" + page.format(code)).status_code for code in (HRC, "MB-STE-0147")] == [200, 404]


def test_a_comparison_draws_only_what_the_reader_is_entitled_to(desk):
    desk.subscribe()
    give_history(desk, HRC), give_history(desk, "MB-STE-0147", level=770)
    client = desk.client(desk.subscriber)
    page = client.get(f"/prices/{HRC}/?compare=MB-STE-0147").text
    assert "Not drawn" in page and "776.00" not in page
    assert "0147" not in client.get("/prices/choices/?compare=MB").text
