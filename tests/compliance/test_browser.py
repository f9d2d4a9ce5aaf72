"""Compliance's journeys in Chromium. `inspect` also runs the accessibility checks on each page."""

from datetime import date
from decimal import Decimal
from zipfile import ZipFile

from django.urls import reverse
from playwright.sync_api import expect

from compliance.governance.declarations import declare_interests
from compliance.models import Complaint, Consultation
from compliance.packs.checking import check_pack
from indices.models import Instrument
from reviews.actions.decisions import decide
from reviews.actions.points import amend_point
from tests.compliance.tools import skip_to
from tests.desk import HRC


def in_dialog(page, link, button, fill=None, check=None, choose=None):
    page.get_by_role("link", name=link, exact=True).click()
    dialog = page.locator("#dialog")
    for label, text in (fill or {}).items():
        dialog.get_by_label(label, exact=True).fill(text)
    for label, option in (choose or {}).items():
        dialog.get_by_label(label, exact=True).select_option(label=option)
    if check:
        dialog.get_by_label(check, exact=True).check()
    with page.expect_navigation():
        dialog.get_by_role("button", name=button, exact=True).click()


def test_a_methodology_change_goes_from_proposal_through_back_test_to_effect(desk, visit):
    for prices in ((480, 480, 480, 480, 480, 495), (482, 483, 484, 485), (486, 484)):
        desk.publish(prices)
    desk.subscribe()
    administrator, _ = visit(desk.administrator), desk.senior
    in_dialog(administrator.go(reverse("seats")), "Give a seat", "Give the seat", choose={"Person": "senior"})
    administrator.inspect("committee")

    editor = visit(desk.editor)
    page = editor.go(desk.price().get_absolute_url())
    page.get_by_role("link", name="by consultation").click()
    typed = {"Outline": "A band of 2%.", "Rationale": "The market is tighter.", "Outlier band (%)": "2"}
    for label, text in (typed | {"Comments close": "2025-07-11", "Effective date": "2025-07-15"}).items():
        page.get_by_label(label, exact=True).fill(text)
    editor.inspect("proposal")
    page.get_by_role("button", name="Save the draft").click()
    page.get_by_role("link", name="Back-test").click()
    expect(page.locator("#differing")).to_have_text("1 of 3")
    expect(page.get_by_role("row", name="11 Jun")).to_contain_text("482.50480.00-2.50")
    editor.inspect("backtest")
    page.get_by_role("link", name="Back to the proposal").click()
    in_dialog(page, "Announce", "Send the notice")

    subscriber = visit(desk.subscriber)
    subscriber.go(reverse("consultations")).get_by_role("link", name="Methodology change").click()
    in_dialog(subscriber.page, "Comment", "Send", {"Comment": "We support it."})
    expect(subscriber.page.locator("#comments")).to_contain_text("Confidential")
    subscriber.inspect("consultation-subscriber")

    skip_to(desk, date(2025, 7, 14))
    address, editor, member = Consultation.objects.get().get_absolute_url(), visit(desk.editor), visit(desk.senior)
    in_dialog(editor.go(address), "Recommend a decision", "Send for approval", {"Decision": "Adopted as proposed."})
    editor.inspect("consultation")
    in_dialog(member.go(address), "Vote", "Record my vote", check="Approve")
    expect(member.page.locator("#standing")).to_have_text("Adopted")
    for route in ("consultations", "yearly_reviews"):
        editor.go(reverse(route))
        editor.inspect(route)

    desk.at("2025-07-14T12:01")
    for source, price in enumerate((480, 480, 480, 480, 480, 495)):
        desk.enter(price, source=f"Source {'ABCDEF'[source]}", side=("buy", "sell")[source % 2])
    desk.at("2025-07-15T08:01")
    session = Instrument.objects.get(code=HRC).sessions.get(date="2025-07-15")
    decide(desk.reporter, session, "investigation", point=session.points().get(price=495), rationale="A small lot.")
    published = desk.release(session)
    assert (published.value, published.version.number) == (480, 2)


def test_a_complaint_leads_to_a_correction(desk, visit):
    desk.subscribe()
    price, subscriber = desk.publish((470, 482, 484, 486)), visit(desk.subscriber)
    page = subscriber.go(reverse("price", args=[HRC]))
    in_dialog(page, "Query this price", "Send", {"Your question or concern": "It looks low."})
    address, editor = Complaint.objects.get().get_absolute_url(), visit(desk.editor)
    in_dialog(editor.go(address), "Acknowledge", "Send")
    in_dialog(editor.page, "Answer", "Send", {"Reply": "It follows the methodology."})
    in_dialog(subscriber.go(address), "Escalate to compliance", "Escalate", {"Why": "Nothing traded that low."})

    officer = visit(desk.compliance)
    in_dialog(officer.go(address), "Appoint an investigator", "Appoint", choose={"Investigator": "compliance"})
    in_dialog(officer.page, "Add a note", "Add", {"Note": "Source A said 480, and 470 was typed."})
    officer.inspect("complaint")

    reporter = visit(desk.reporter)
    reason = {"Reason": "A price was mistyped."}
    page = reporter.go(reverse("story", args=[price.pk]))
    in_dialog(page, "Correct this price", "Open the correction", reason, choose={"Ground": "Administrative error"})
    correction = desk.session()
    amend_point(desk.reporter, correction.points().earliest("id"), reason="Mistyped.", price=Decimal(480))
    desk.release(correction)

    outcome = {"Written outcome": "An input was mistyped, and the price is corrected."}
    in_dialog(officer.go(address), "Write the outcome", "Send the outcome", outcome, check="Upheld")
    page = subscriber.go(address)
    expect(page.locator("#standing")).to_have_text("Upheld")
    expect(page.locator("#correction")).to_contain_text("from 480.50 to 483.00")
    expect(page.locator("main")).not_to_contain_text("Source A")
    subscriber.inspect("complaint-subscriber")
    officer.go(reverse("complaints"))
    officer.inspect("complaints")


def test_an_auditor_is_let_in_and_takes_a_pack_away(desk, visit, key, tmp_path):
    price, _ = desk.correct(desk.publish(), 484), desk.auditor
    officer, day = visit(desk.compliance), str(price.date)
    typed = {"First date": day, "Last date": day, "Access ends after": "2025-07-01", "Purpose": "The yearly audit."}
    chosen = {"Auditor": "auditor", "Prices": f"{HRC} {price.instrument.name}"}
    in_dialog(officer.go(reverse("auditors")), "Give an auditor access", "Give access", typed, choose=chosen)
    for route in ("auditors", "checkpoints", "retention", "audit"):
        officer.go(reverse(route))
        officer.inspect(route)
    officer.page.get_by_role("link", name="Point amended").click()
    expect(officer.page.get_by_role("row", name="Price")).to_contain_text("480484")
    officer.inspect("entry")

    auditor = visit(desk.auditor)
    page = auditor.page
    page.get_by_role("link", name="Prices and packs").click()
    auditor.inspect("audit_prices")
    page.get_by_role("link", name=price.instrument.name).first.click()
    expect(page.locator("#figure")).to_have_text(str(price.quote))
    page.get_by_role("link", name="Audit pack").click()
    with page.expect_download() as download:
        page.get_by_role("button", name="Download the pack").click()
    with open(download.value.path(), "rb") as file:
        assert [each.problems for each in check_pack(file, "pack", key)[1]] == [[], []]
        page.goto("about:blank")
        page.set_content(ZipFile(file).read("report.html").decode())
    expect(page.locator("section").last).to_contain_text("A price was mistyped.")


def test_an_alert_becomes_a_case_and_declarations_are_seen(desk, visit):
    for n in range(12):
        desk.publish((480 + n, 481 + n, 479 + n, 482 + n, 487 + n + n % 3))
    officer = visit(desk.compliance)
    page = officer.go(reverse("surveillance"))
    officer.inspect("surveillance")
    page.get_by_role("link", name="Leans one way: Source E").click()
    officer.inspect("alert")
    page.get_by_role("button", name="Open a case").click()
    grounds = {"Grounds, and what was done": "It sells a premium grade."}
    in_dialog(page, "Close with a finding", "Close the case", grounds, check="No concern")
    officer.inspect("case")
    expect(officer.go(reverse("cases")).get_by_role("row", name="Source E")).to_contain_text("No concern")

    declare_interests(desk.reporter, conflicts=[desk.price().market], text="Shares.")
    in_dialog(officer.go(reverse("declarations")), "Declare your interests", "Declare")
    expect(page.get_by_role("row", name="reporter Reporter")).to_contain_text("China export indices")
    officer.inspect("declarations")
