from datetime import timedelta
from decimal import Decimal

from playwright.sync_api import expect

from indices.models import PublishedPrice
from submissions.models import DataPoint


def type_point(page, source, side, price, volume=""):
    """By keyboard alone, from the source box."""
    expect(page.get_by_label("Source", exact=True)).to_be_focused()
    for text in (source, "", side, price):
        page.keyboard.type(text)
        page.keyboard.press("Tab")
    page.keyboard.type(volume)
    page.keyboard.press("Enter")


def add_point(page, source, side, price, volume=""):
    type_point(page, source, side, price, volume)
    expect(page.locator(".said")).to_contain_text(f"at {price}.")


def act(page, source, action):
    row = page.locator("#points tr", has_text=source)
    row.locator("summary").click()
    row.get_by_role("link", name=action).click()


def answer(page, button, **fields):
    dialog = page.get_by_role("dialog")
    for label, value in fields.items():
        dialog.get_by_label(label).first.fill(value)
    with page.expect_navigation():
        dialog.get_by_role("button", name=button).click()


def test_three_people_take_a_session_from_entry_to_publication(desk, visit):
    desk.publish()
    session = desk.session()
    desk.at(session.deadline - timedelta(minutes=30))
    desk.source("Harbour Mill", "producer")
    reporter = visit(desk.reporter)
    page = reporter.page
    reporter.inspect("board")
    page.get_by_role("link", name=session.instrument.name).first.click()

    add_point(page, "ce A", "b", "480", "2000")
    add_point(page, "ce B", "b", "484", "6000")
    add_point(page, "harb", "", "488", "3000")
    add_point(page, "ce C", "s", "490", "3000")
    expect(page.locator("#figure")).to_have_text("486.00")
    type_point(page, "ce D", "s", "49", "3000")
    expect(page.get_by_role("alert")).to_contain_text("far from the last published price")
    reporter.inspect("entry-query")
    page.get_by_label("Price, USD/tonne").fill("499")
    page.get_by_label("I have checked it").check()
    page.get_by_role("button", name="Add point").dblclick()
    expect(page.locator("#figure")).to_have_text("487.67")
    assert DataPoint.objects.filter(price=499).count() == 1
    expect(page.get_by_role("button", name="Submit")).to_be_disabled()
    expect(page.locator("#influence")).to_contain_text("Source D")
    reporter.inspect("session-collecting")

    act(page, "Source D", "Discard")
    page.get_by_label("Category").select_option("unverified")
    reporter.inspect("discard")
    answer(page, "Discard", Rationale="Neither party confirms it.")
    expect(page.locator("#figure")).to_have_text("486.00")

    desk.at(session.deadline + timedelta(minutes=1))
    page.get_by_role("button", name="Submit 486.00").click()
    expect(page.locator("#why-not")).to_contain_text("already signed")

    reviewer = visit(desk.reviewer)
    reviewer.page.locator("#queue").get_by_role("link", name="Approve").click()
    reviewer.page.get_by_role("link", name="Return for rework").click()
    answer(reviewer.page, "Return", Reason="Source A's email says 481.")

    expect(page.locator("#remarks")).to_contain_text("Source A's email says 481.")
    act(page, "Source A", "Amend")
    page.get_by_role("dialog").get_by_label("Reason").wait_for()
    reporter.inspect("amend")
    answer(page, "Amend", Price="481", Reason="Misheard on the phone.")
    page.get_by_role("button", name="Submit 486.13").click()

    expect(reviewer.page.locator("#changes")).to_contain_text("price was 480")
    reviewer.inspect("session-review")
    reviewer.page.get_by_role("button", name="Approve 486.13").click()
    expect(reviewer.page.get_by_role("button", name="Sign off")).to_be_disabled()

    editor = visit(desk.editor)
    editor.page.locator("#queue").get_by_role("link", name="Sign off").click()
    editor.page.get_by_role("button", name="Sign off 486.13").click()
    expect(editor.page.locator("#summary")).to_contain_text("Signed off")
    desk.tick()
    assert not PublishedPrice.objects.filter(date=session.date).exists()
    desk.at(session.publish_from)
    expect(editor.page.locator("#summary")).to_contain_text("Published")

    compliance = visit(desk.compliance)
    compliance.go("/published/").get_by_role("link", name=session.instrument.name).first.click()
    story = compliance.page
    expect(story.locator("#figure")).to_have_text("486.13")
    expect(story.locator("#points")).to_contain_text("Neither party confirms it.")
    expect(story.locator("#amendments")).to_contain_text("Price: 480 → 481")
    expect(story.locator("#signatures tbody tr")).to_have_count(4)
    for step in ("Point discarded", "Session returned", "Session signed off", "Price published"):
        expect(story.locator("#trail")).to_contain_text(step)
    compliance.inspect("story")
    assert not desk.problems()


def test_a_ladder_session_shows_its_fences_and_readmits_off_spec_data(desk, visit):
    code = "MS-REBAR"
    desk.enter(3540, code, "Small Lot Trader", volume=Decimal(10), open_market=True)
    desk.enter(3100, code, "Net Seller", vat="excluded")
    session = desk.collect((3500, 3510, 3520, 3900), code)
    reporter = visit(desk.reporter)
    page = reporter.go(session.get_absolute_url())
    expect(page.locator("#points tr", has_text="Net Seller")).to_contain_text("13% VAT added")
    expect(page.locator("#points tr", has_text="Small Lot Trader")).to_contain_text("open market")
    expect(page.locator("#evidence")).to_contain_text("Row “trades” does not fit")
    expect(page.locator("#evidence svg .band")).to_be_visible()
    expect(page.locator("#why-not")).to_contain_text("written judgment")

    act(page, "Small Lot Trader", "Readmit")
    answer(page, "Readmit", Rationale="Data is short, and the lot is ordinary.")
    expect(page.locator("#evidence")).to_contain_text("Row “trades” decides")
    act(page, "Source D", "Note the investigation")
    answer(page, "Save", Rationale="A special length.")
    reporter.inspect("ladder")
    page.get_by_role("button", name="Submit 3,511").click()
    expect(page.locator("#summary")).to_contain_text("In peer review")


def test_an_assessment_ranks_its_evidence_and_takes_the_reporters_range(desk, visit):
    code = "MX-HMS1"
    desk.publish((6000, 6100), code)
    desk.at(timedelta(days=1))
    desk.enter(6050, code, "Source A", kind="bid")
    desk.enter(6200, code, "Source B", kind="offer")
    session = desk.collect((), code)
    reporter = visit(desk.reporter)
    page = reporter.go(session.get_absolute_url())
    expect(page.locator("#summary")).to_contain_text("6,050–6,200 (a)")
    expect(page.locator("#points tr", has_text="Source A")).to_contain_text("Last session: transaction at 6,000")
    expect(page.locator("#points tr", has_text="Source A")).to_contain_text("Usual lean -0.8%")

    page.get_by_role("link", name="Add market context").click()
    answer(page, "Add", Note="Mills are restocking.")
    page.get_by_role("link", name="Set your own figure").click()
    answer(page, "Set", High="6150", Rationale="The offer found no taker.")
    reporter.inspect("assessment")
    page.get_by_role("button", name="Submit 6,050–6,150").click()
    expect(page.locator("#summary")).to_contain_text("In peer review")

    reviewer = visit(desk.reviewer)
    reviewer.go("/bulk/").get_by_label("Tick all").check()
    expect(reviewer.page.get_by_role("table")).to_contain_text("The offer found no taker.")
    reviewer.inspect("bulk")
    reviewer.page.get_by_role("button", name="Sign the ticked prices").click()
    expect(reviewer.page.locator("#outcomes")).to_contain_text("awaiting sign-off")
