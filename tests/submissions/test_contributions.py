from concurrent.futures import ThreadPoolExecutor
from datetime import timedelta
from decimal import Decimal
from threading import Barrier

import pytest
from django.db import connection
from django.urls import reverse

from pricing_desk import clock
from pricing_desk.tabular.files import TableFile
from submissions.actions.contacts import change_contact
from submissions.actions.contributions import LARGEST_SHEET, submit_sheet
from submissions.actions.submitters import change_status
from submissions.marks import marks_for
from submissions.models import DataPoint, Document, Receipt
from tests.desk import HRC
from tests.queries import queries
from tests.submissions.helpers import US, contributor, deal, submit, upload

DEALS, SHEET = "/api/v1/contributions/", "/api/v1/contributions/sheet/"
ROWS = "kind,price,volume\ntransaction,481,3000\noffer,485,\n"


def send(api, *deals, key=""):
    return api.post(DEALS, {"deals": deals}, headers={"Idempotency-Key": key})


def send_sheet(api, rows=ROWS, key="", **how):
    return api.post(SHEET, {"file": upload(rows, "deals.csv"), **how}, "multipart", headers={"Idempotency-Key": key})


def test_a_deal_is_the_companys_own_stamped_by_the_server_and_priced(desk):
    api = desk.api(contributor(desk))
    assert [each["code"] for each in api.get(DEALS + "prices/").json()] == [HRC]
    response = send(api, deal("481.25", attributes={"port": "Tianjin"}))
    assert (response.status_code, response.json()["received_at"]) == (201, "2025-06-11T02:00:00Z")
    point = DataPoint.objects.get()
    assert (point.submitter.name, point.side, point.channel) == ("Harbour Mill", "sell", "direct")
    assert (point.price, point.received_at) == (Decimal("481.25"), clock.now())
    (sent,) = api.get(f"{DEALS}{response.json()['number']}/deals/").json()["results"]
    assert (sent["price"], sent["attributes"]) == ("481.25", {"port": "Tianjin"})
    desk.publish()
    assert point.track_record.fate == "used"
    assert not desk.problems()


def test_a_second_after_the_deadline_is_the_next_session(desk):
    account, session = contributor(desk), desk.session()
    desk.at(session.deadline)
    submit(account, "481")
    desk.at(timedelta(seconds=1))
    submit(account, "482")
    assert [(point.price, point.entered_late) for point in session.points()] == [(481, False)]


@pytest.mark.parametrize(
    "bad, why",
    [
        (deal(received_at="2025-06-10T00:00Z"), "received_at: There is no such field"),
        (deal(source="Rival"), "source: There is no such field"),
        (deal(channel="phone"), "channel: There is no such field"),
        (deal(code=US), f"Deal 2: There is no price with the code {US} among yours"),
        (deal("0"), "Deal 2: The price must be above zero"),
        (deal("NaN"), "valid number"),
        (deal(price_unit="dollars"), "not a price unit"),
        (deal(attributes={"colour": "red"}), "not an attribute"),
        (deal(credit_days=10**9), "cannot be right"),
        (deal(notes="a\0b"), "Null characters"),
        ("481", "Expected a dictionary"),
    ],
)
def test_one_bad_deal_stores_nothing_and_leaves_the_key_free(desk, bad, why):
    api = desk.api(contributor(desk))
    desk.price(US)
    response = send(api, deal(), bad, key="k1")
    assert response.status_code == 400 and why in response.json()["detail"]
    assert not DataPoint.objects.exists() and not Receipt.objects.exists()
    assert send(api, deal(), key="k1").status_code == 201


def test_a_retry_gets_the_first_receipt_and_another_body_conflicts(desk):
    api, rival = desk.api(contributor(desk)), desk.api(contributor(desk, "Rival", "rival"))
    first = send(api, deal(), key="k1")
    desk.at(timedelta(hours=1))
    again = send(api, deal("481.00"), key="k1")
    assert (again.status_code, again.json()) == (200, first.json())
    assert send(api, deal("482"), key="k1").status_code == send_sheet(api, key="k1").status_code == 409
    assert "at most 100" in send(api, deal(), key="k" * 101).json()["detail"]
    assert DataPoint.objects.count() == 1
    assert send(rival, deal(), key="k1").status_code == 201


@pytest.mark.parametrize("what", ["deal", "sheet"])
def test_two_at_once_store_one(desk, transactional_db, what):
    account, together = contributor(desk), Barrier(3)

    def race(_):
        together.wait()
        try:
            return (
                submit(account, key="k1")
                if what == "deal"
                else submit_sheet(account, TableFile.of_text(ROWS), key="k1")[0]
            )
        finally:
            connection.close()

    with ThreadPoolExecutor(3) as pool:
        receipts = set(pool.map(race, range(3)))
    assert receipts == {Receipt.objects.get()}
    assert DataPoint.objects.count() == {"deal": 1, "sheet": 2}[what]
    assert not desk.problems()


def test_a_sheet_is_kept_and_adds_its_rows_once(desk):
    api = desk.api(contributor(desk))
    first = send_sheet(api, key="k1").json()
    assert (first["added"], first["file_name"]) == (2, "deals.csv")
    assert send_sheet(api, key="k1").json() == first
    again = send_sheet(api).json()
    assert (again["added"], again["known"]) == (0, 2)
    rows = api.get(f"{DEALS}{first['number']}/deals/").json()["results"]
    assert [(row["row"], row["price"]) for row in rows] == [(2, "481"), (3, "485")]
    assert api.get(f"{DEALS}{again['number']}/deals/").json()["results"] == []
    assert set(DataPoint.objects.values_list("channel", "received_at")) == {("direct", clock.now())}
    assert Document.objects.get().path.read_text() == ROWS
    assert not desk.problems()


def test_a_receipt_tells_of_a_row_that_was_left_out(desk):
    account = contributor(desk)
    (note,) = send_sheet(desk.api(account), ROWS + "Total,,3000\n").json()["notes"]
    assert "Row 4" in note and note in desk.client(account).get(Receipt.objects.get().get_absolute_url()).text


@pytest.mark.parametrize(
    "rows, why",
    [
        (ROWS + "bid,47x,3000\n", "row 4"),
        ("source,kind,price\nRival,offer,485\n", "only Harbour Mill's own data"),
        (f"code,kind,price\n{US},offer,45\n", "among yours"),
        ("x" * (LARGEST_SHEET + 1), "over the limit of 1 MB"),
    ],
    ids=["figure", "source", "market", "size"],
)
def test_a_bad_sheet_stores_nothing(desk, rows, why):
    api = desk.api(contributor(desk))
    desk.source("Rival"), desk.price(US)
    response = send_sheet(api, rows)
    assert response.status_code == 400 and why in response.json()["detail"]
    assert (DataPoint.objects.count(), Receipt.objects.count(), Document.objects.count()) == (0, 0, 0)


def test_a_far_price_is_marked_for_the_reporter_and_not_queried(desk):
    desk.publish()
    api = desk.api(contributor(desk))
    desk.at(timedelta(hours=12))
    assert send(api, deal("48"), deal("484")).status_code == 201
    assert send_sheet(api, "kind,price\noffer,4850\noffer,485\n").status_code == 201
    points = list(desk.session().points().with_sources())
    far = {point.price for point in points if "far from" in str(marks_for(points)[point.pk])}
    assert far == {48, 4850}
    assert not desk.problems()


@pytest.mark.parametrize("why", ["excluded", "departed", "unlinked"])
def test_who_cannot_submit(desk, why):
    account = contributor(desk)
    receipt = submit(account)
    if why == "excluded":
        change_status(desk.editor, receipt.submitter, status="excluded", reason="Invented deals.")
    else:
        change_contact(desk.editor, account.contact, **{"departed": True} if why == "departed" else {"account": None})
    api, client = desk.api(account), desk.client(account)
    assert send(api, deal()).status_code == send_sheet(api).status_code == 403
    client.post(reverse("portal_deal") + f"?code={HRC}", deal(key="k2"))
    client.post(reverse("portal_sheet"), {"pasted": ROWS, "key": "k3"})
    assert DataPoint.objects.count() == 1
    home = client.get(reverse("portal")).text
    assert "Enter a deal" not in home and "Invented" not in home
    assert client.get(receipt.get_absolute_url()).status_code == (200 if why == "excluded" else 404)


def test_a_form_sent_twice_is_one_submission_and_cannot_speak_for_the_desk(desk):
    client, rival = desk.client(contributor(desk)), desk.source("Rival")
    sent = deal(key="k1", source=rival.name, received_at="2025-06-10T09:00", channel="phone")
    first, second = (client.post(reverse("portal_deal") + f"?code={HRC}", sent) for _ in range(2))
    assert first.url == second.url == Receipt.objects.get().get_absolute_url()
    point = DataPoint.objects.get()
    assert (point.submitter.name, point.received_at, point.channel) == ("Harbour Mill", clock.now(), "direct")


def test_queries_do_not_grow_with_submissions(desk):
    account, counts = contributor(desk), []
    client = desk.client(account)
    for size in (1, 5):
        for n in range(size):
            submit(account, 480 + n)
        rows = "kind,price\n" + "".join(f"offer,{size}0{n}\n" for n in range(size))
        sheet, _ = submit_sheet(account, TableFile.of_text(rows))
        urls = (reverse("portal"), DEALS, sheet.get_absolute_url(), f"{DEALS}{sheet.number}/deals/")
        counts.append([queries(client, url) for url in urls])
    assert counts[0] == counts[1]
