from datetime import timedelta

from playwright.sync_api import expect

from reviews.actions.notices import write_notice
from tests.desk import HRC
from tests.feed.tools import give_history
from tests.reviews.test_browser import act, answer

REBAR = "MB-STE-0147"


def test_a_subscriber_uses_the_price_book_on_a_phone(desk, visit):
    give_history(desk, HRC), give_history(desk, REBAR, level=460)
    desk.subscribe(HRC, REBAR)
    desk.publish()
    phone = visit(desk.subscriber, width=390)
    page = phone.page

    def inspect(name):
        phone.inspect(name)
        assert page.evaluate("document.documentElement.scrollWidth") <= 390

    inspect("book-phone")
    page.get_by_label("Code or name").fill("0144")
    page.keyboard.press("Enter")
    expect(page.locator(".book tbody tr")).to_have_count(1)
    expect(page.locator(".book")).to_contain_text("+7.17")
    page.locator(".book a").click()
    expect(page.locator("#figure")).to_have_text("483.17")
    expect(page.locator("#rationale")).to_contain_text("5 deals")
    expect(page.locator("#next")).to_contain_text("Thu 12 Jun 2025, at 08:30 UTC")
    page.get_by_label("Compare with").fill(REBAR)
    page.get_by_role("button", name="Compare").click()
    page.locator("#chart svg").hover(position={"x": 30, "y": 40})
    expect(page.locator("#chart figcaption")).to_contain_text("2025-06-02: 462.00 USD/tonne")
    page.locator("#chart svg").press("ArrowRight")
    page.locator("#chart svg").press("ArrowRight")
    expect(page.locator("#chart figcaption")).to_contain_text("2025-06-03: 473.00 USD/tonne")
    inspect("price-phone")
    with page.expect_download() as download:
        page.get_by_role("link", name="Excel").click()
    assert download.value.suggested_filename == f"{HRC}-history.xlsx"
    for name in ("Averages", "Methodology"):
        page.get_by_role("link", name=name).click()
        inspect(name.lower() + "-phone")
    expect(phone.go("/prices/sheet/?date=2025-06-04").locator(".book")).to_contain_text("474.00")
    inspect("sheet-phone")


def test_a_correction_goes_from_the_story_to_the_subscribers_notice(desk, visit):
    desk.subscribe()
    price = desk.publish([480, 482, 484, 486])
    desk.at(timedelta(minutes=20))
    page = visit(desk.reporter).go(f"/published/{price.pk}/")
    page.get_by_role("link", name="Correct this price").click()
    dialog = page.get_by_role("dialog")
    dialog.get_by_label("Ground").select_option("late_data")
    dialog.get_by_label("Reason").fill("A deal's price was mistyped.")
    dialog.get_by_role("button", name="Open the correction").click()
    expect(dialog).to_contain_text("is no ground for correcting")
    dialog.get_by_label("Ground").select_option("administrative")
    answer(page, "Open the correction")
    act(page, "Source A", "Amend")
    answer(page, "Amend", Price="488", Reason="The call note says 488.")
    expect(page.locator("#figure")).to_have_text("485.00")
    for person, button in ((None, "Submit"), (desk.reviewer, "Approve"), (desk.editor, "Sign off")):
        if person:
            signer = visit(person)
            page = signer.go(page.url.removeprefix(signer.url))
            expect(page.locator("#impact")).to_contain_text("483.00")
            signer.inspect("correction")
        with page.expect_navigation():
            page.get_by_role("button", name=button).click()
    desk.tick()

    subscriber = visit(desk.subscriber)
    expect(subscriber.page.locator(".book")).to_contain_text("Corrected")
    expect(subscriber.go(f"/prices/{HRC}/").locator("#revisions")).to_contain_text("483.00")
    subscriber.inspect("price-corrected")
    expect(subscriber.go("/notices/").locator("article")).to_contain_text("A deal's price was mistyped.")
    subscriber.inspect("notices")


def test_an_editor_adds_a_subscriber_who_adds_a_webhook(desk, visit, receiver):
    desk.price(), desk.subscriber
    editor = visit(desk.editor)
    page = editor.go("/subscribers/")
    page.get_by_role("link", name="Add a subscriber").click()
    page.get_by_role("dialog").get_by_label("subscriber", exact=True).check()
    answer(page, "Save", **{"Name": "Synthetic Buyers", "Single prices": HRC})
    editor.inspect("subscribers")
    subscriber = visit(desk.subscriber)
    page = subscriber.go("/deliveries/")
    page.get_by_role("link", name="Add an address").click()
    answer(page, "Add", Address=receiver.url)
    expect(page.get_by_role("status")).to_contain_text("whsec_")
    write_notice(desk.editor, kind="holiday", title="No prices on Friday", body="It is a holiday.")
    desk.tick()
    page.reload()
    expect(page.locator("#sent")).to_contain_text("The receiver answered 200.")
    subscriber.inspect("deliveries")
