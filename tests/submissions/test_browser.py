from datetime import timedelta
from decimal import Decimal

from playwright.sync_api import expect

from submissions.models import DataPoint, Evidence, Submitter
from tests.submissions.helpers import contributor


def file(name, text):
    return {"name": name, "mimeType": "application/octet-stream", "buffer": text.encode()}


def answer(page, link, button, **fields):
    page.get_by_role("link", name=link).click()
    dialog = page.get_by_role("dialog")
    for label, value in fields.items():
        box = dialog.get_by_label(label).first
        box.set_input_files(value) if isinstance(value, dict) else box.fill(value)
    with page.expect_navigation():
        dialog.get_by_role("button", name=button).click()


def test_a_contributor_submits_a_deal_and_a_sheet(desk, visit):
    visitor = visit(contributor(desk))
    page = visitor.page
    page.get_by_role("button", name="Enter a deal").click()
    page.get_by_label("Price, USD/tonne").fill("481.50")
    page.get_by_label("Volume, tonne").fill("0")
    page.get_by_label("Deal reference").fill("C-1042")
    page.keyboard.press("Enter")
    expect(page.get_by_role("alert")).to_contain_text("volume must be above zero")
    visitor.inspect("portal-deal")
    page.get_by_label("Volume, tonne").fill("3000")
    page.get_by_role("button", name="Submit").dblclick()
    expect(page.get_by_role("row").last).to_contain_text("481.5 USD/tonne")
    visitor.inspect("portal-receipt")

    page.get_by_role("link", name="All submissions").click()
    with page.expect_download() as blank:
        page.get_by_role("button", name="Download a blank sheet").click()
    assert blank.value.suggested_filename == "deal-sheet.xlsx"
    page.get_by_role("button", name="Submit a sheet").click()
    page.get_by_label("File").set_input_files(file("june.csv", 'kind,price,volume\ndeal,482,"2,000"\noffer,486,\n'))
    page.get_by_role("button", name="Submit").click()
    visitor.inspect("portal-sheet")
    page.get_by_label("The point").check()
    page.get_by_role("button", name="Submit").click()
    expect(page.get_by_role("row").nth(1)).to_contain_text("2,000 tonne")
    page.get_by_role("link", name="All submissions").click()
    expect(page.get_by_role("row")).to_have_count(3)
    visitor.inspect("portal")
    assert list(DataPoint.objects.order_by("pk").values_list("price", flat=True)) == [Decimal("481.5"), 482, 486]


def test_a_senior_reporter_vets_a_company_and_proves_a_deal(desk, visit):
    desk.source("Source A", group="Coast Holdings")
    desk.publish()
    desk.publish((483, 485, 480, 484, 486))
    session = desk.session()
    desk.at(session.deadline - timedelta(minutes=30))
    desk.enter(480, deal_ref="C7", volume=5000)
    desk.enter(482, source="Source B", side="sell", deal_ref="C7", volume=5000)
    visitor = visit(desk.senior)

    page = visitor.go(session.get_absolute_url())
    expect(page.locator("#call-list")).to_contain_text("Source C")
    visitor.inspect("call-list")
    row = page.locator("#points tr", has_text="Source A")
    expect(row).to_contain_text("Mismatch: price")
    row.locator("summary").click()
    answer(page, "Ask for evidence", "Record", **{"What was asked for": "The signed contract."})
    expect(row).to_contain_text("Evidence asked for")
    row.locator("summary").click()
    row.get_by_role("link", name="Details and evidence").click()
    answer(page, "Attach evidence", "Record", Document=file("contract.pdf", "synthetic"))
    with page.expect_download() as download:
        page.get_by_role("link", name="contract.pdf").click()
    assert download.value.path().read_text() == "synthetic"
    visitor.inspect("point")
    assert list(Evidence.objects.order_by("pk").values_list("step", flat=True)) == ["requested", "attached"]

    page.get_by_role("link", name="Source A").click()
    answer(page, "Add a contact", "Save", Name="Export manager", Phone="555 0100")
    answer(page, "Add an agreement", "Save", Signed=file("dsa.pdf", "synthetic"))
    answer(page, "Record a review", "Save", Note="No conflicts of interest.")
    visitor.inspect("submitter")
    assert Submitter.objects.get(name="Source A").under_dsa()
    for link in ("Submitters", "What is due", "Corporate groups"):
        page.get_by_role("link", name=link).click()
        expect(page.get_by_role("table")).to_contain_text("Source A")
        visitor.inspect(link.lower().replace(" ", "-"))
