from datetime import date, timedelta
from decimal import Decimal

from playwright.sync_api import expect

from indices.actions.calendars import confirm_calendar
from indices.actions.catalogue import load_catalogue, switch_on_many
from indices.actions.rates import enter_rate
from indices.engine import Range
from indices.models import Instrument, SpreadTable
from pricing_desk import clock
from tests.indices.markets import REBAR, approved, trade_brands


def test_an_editor_creates_changes_and_switches_on_a_price(desk, visit):
    load_catalogue(desk.system)
    editor = visit(desk.editor)
    page = editor.go("/catalogue/?market=mexico-scrap")
    editor.inspect("catalogue")
    page.get_by_role("link", name="New price").click()
    page.get_by_label("Code", exact=True).fill("MX-HMS1-NORTH")
    page.get_by_label("Name", exact=True).fill("No. 1 heavy melt, northern Mexico")
    page.get_by_label("Market", exact=True).select_option(label="Mexican scrap")
    expect(page.get_by_label("Outlier band (%)")).to_be_visible()
    page.get_by_label("Method", exact=True).select_option("assessment")
    expect(page.get_by_label("Outlier band (%)")).to_be_hidden()
    expect(page.get_by_label("Inputs", exact=True)).to_be_hidden()
    settings = {
        "Unit": "MXN/tonne",
        "Tick": "1",
        "Ranges": "size_cm: up to 152.4",
        "Schedule": "every Tuesday",
        "Time zone": "America/Monterrey",
        "Data deadline": "15:00",
        "Publishes": "by 16:00",
        "Antitrust cap on one source (%)": "25",
    }
    for label, typed in settings.items():
        page.get_by_label(label, exact=True).fill(typed)
    page.get_by_role("button", name="Create").click()
    expect(page.get_by_text("is not a schedule")).to_be_visible()
    editor.inspect("price-form")
    page.get_by_label("Schedule").fill("weekly Tue")
    page.get_by_role("button", name="Create").click()

    page.get_by_role("link", name="Change", exact=True).click()
    page.get_by_label("Tick", exact=True).fill("10")
    page.get_by_label("Reason for the change").fill("The market quotes in tens")
    page.get_by_role("button", name="Save").click()
    expect(page.get_by_text("Tick: was “1”, now “10”")).to_be_visible()
    editor.inspect("price-off")
    page.get_by_role("link", name="Switch on").click()
    page.get_by_role("button", name="Switch on").click()
    expect(page.get_by_text("Switched on: MX-HMS1-NORTH.")).to_be_visible()
    desk.tick()
    session = desk.session("MX-HMS1-NORTH")
    assert (session.date, session.methodology.ranges) == (date(2025, 6, 17), {"size_cm": Range(None, Decimal("152.4"))})

    editor.go("/catalogue/?q=dollars+shanghai")
    page.get_by_label("Tick every price on this page").check()
    page.get_by_role("button", name="Switch on the ticked prices").click()
    page.get_by_role("button", name="Switch on", exact=True).click()
    expect(page.get_by_text("Switched on: MS-SH-HRC, MS-SH-HRC-USD")).to_be_visible()
    assert Instrument.objects.live().count() == 7


def test_spreads_from_a_fit_to_approval_and_the_monthly_study(desk, visit):
    approved(desk, "brand", "Brand A", Decimal(20))
    trade_brands(desk)
    senior, price = visit(desk.senior), f"/catalogue/{REBAR}/"
    page = senior.go(price)
    senior.inspect("price")
    senior.go(price + "value-in-use/?attribute=diameter_mm&curve=yes")
    senior.inspect("value-in-use-curve")
    senior.go(price + "value-in-use/?attribute=brand")
    senior.inspect("value-in-use")
    page.get_by_role("link", name="Propose this fit").click()
    page.get_by_label("Observed since").fill("2025-04-01")
    page.get_by_role("button", name="Propose").click()
    expect(page.get_by_text("Awaiting approval")).to_be_visible()
    page.get_by_role("link", name="Propose", exact=True).first.click()
    expect(page.get_by_label("Premiums over the base")).to_be_visible()
    senior.inspect("spreads-form")

    editor = visit(desk.editor)
    page = editor.go(price + "spreads/")
    editor.inspect("spreads")
    page.get_by_role("link", name="Approve").click()
    page.get_by_label("The committee's review").fill("Agreed on 16 June")
    page.get_by_role("button", name="Approve").click()
    expect(page.get_by_text("Approved.", exact=True)).to_be_visible()
    assert SpreadTable.objects.get(basis="regression").status == "approved"
    page.get_by_role("link", name="Spreads for brand from 2025-06-11").click()
    expect(page.get_by_text("Published prices that used it: 4")).to_be_visible()
    editor.inspect("spread-uses")

    desk.traveller.move_to(clock.now() + timedelta(days=15))
    senior = visit(desk.senior)
    page = senior.go("/adjustments/")
    senior.inspect("studies-due")
    page.get_by_role("link", name=REBAR).click()
    page.get_by_role("link", name="File it").click()
    page.get_by_label("brand").check()
    page.get_by_label("What the study found").fill("Brand A trades 10 above its spread.")
    senior.inspect("study-form")
    page.get_by_role("button", name="File it").click()
    expect(page.get_by_text("Awaiting the committee")).to_be_visible()
    senior.inspect("studies")


def test_the_calendar_and_the_rates(desk, visit):
    codes = ("MB-STE-0144", "MB-STE-0418", "MB-STE-0419", "MS-LONG", "MX-HMS1-USD", "MS-SH-REBAR-USD")
    switch_on_many(desk.editor, [desk.price(code, live=False) for code in codes], with_inputs=True)
    confirm_calendar(desk.editor, "CN", date(2025, 6, 30))
    for day, value in ((5, "7.17"), (6, "7.188"), (9, "7.183"), (10, "7.19")):
        enter_rate(desk.reporter, pair="USDCNH", date=date(2025, 6, day), value=Decimal(value))
    editor = visit(desk.editor)
    page = editor.go("/calendar/")
    editor.inspect("calendar")
    page.get_by_role("link", name="CN holidays").click()
    page.get_by_role("link", name="Change a day").click()
    page.get_by_label("Date", exact=True).fill("2025-06-20")
    page.get_by_label("Name or reason", exact=True).fill("Office closed")
    page.get_by_role("button", name="Save").click()
    expect(page.get_by_role("link", name="Undo")).to_be_visible()
    editor.inspect("holidays")
    page.get_by_role("link", name="Subscribe", exact=True).click()
    page.get_by_role("button", name="Make my address").click()
    expect(page.locator("#address")).to_contain_text(".ics")
    editor.inspect("subscribe")

    editor.go("/rates/")
    editor.inspect("rates")
    page.get_by_role("row", name="USDCNH").get_by_role("link", name="Enter").click()
    page.get_by_label("Rate", exact=True).fill("71.9")
    page.get_by_role("button", name="Enter").click()
    expect(page.get_by_text("more than 3% from 7.19")).to_be_visible()
    page.get_by_label("Rate", exact=True).fill("7.195")
    page.get_by_role("button", name="Enter").click()
    page.get_by_role("link", name="Wed 11 Jun 2025").click()
    expect(page.get_by_role("cell", name="7.1950")).to_be_visible()
    editor.inspect("rate")
