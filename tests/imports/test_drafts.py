import os
import signal
from datetime import timedelta

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.db import connections

from indices.readers import read_holidays
from indices.readers.forms import TableForm
from pricing_desk.common.pages import attempt
from submissions.imports import deals, drafts
from submissions.imports.actions import new_import
from submissions.imports.models import Import
from submissions.models import DataPoint
from tests.desk import HRC
from tests.imports.sheets import HEADER, ROWS, ready, sheet

TEXT = "\n".join([HEADER, *ROWS])


@pytest.fixture(autouse=True)
def _ready(desk):
    ready(desk)


def paste(client, text=TEXT, **fields):
    return client.post("/imports/", {"pasted": text, "code": HRC, **fields}).url


def upload(text=TEXT):
    return SimpleUploadedFile("deals.csv", text.encode())


def test_a_draft_is_its_owners_and_a_finished_import_is_its_markets(desk):
    own, colleague = desk.client(desk.reporter), desk.client(desk.reviewer)
    outsider = desk.client(desk.person("elsewhere", "reporter", [desk.markets["us-steel"]]))
    url = paste(own)
    assert colleague.get(url).status_code == colleague.post(url, {"commit": ""}).status_code == 404
    own.post(url, {"commit": ""})
    assert b"".join(colleague.get(f"{url}original/").streaming_content).decode() == TEXT
    assert {outsider.get(each).status_code for each in (url, f"{url}original/", f"/api/v1{url}")} == {404}
    assert own.post(f"{url}discard/").status_code == 409
    assert not Import.objects.get().folder.exists()


def test_a_mapping_is_remembered_for_its_submitter(desk):
    client, text = desk.client(desk.reporter), "received_at,side,kind,Ours\n2025-06-11 09:00,buy,bid,{}"
    sender = {"submitter": desk.source("Source A").pk}
    url = paste(client, text.format(480), **sender)
    columns = {f"column_{n}": name for n, name in enumerate(("received_at", "side", "kind", "price"))}
    client.post(url, {"code": HRC, **sender, **columns})
    client.post(url, {"commit": ""})
    assert "Import 1 row" in client.get(paste(client, text.format(481), **sender)).text
    assert "no price column" in client.get(paste(client, text.format(481), submitter=desk.source("Source B").pk)).text


def test_a_deadline_that_passes_after_the_preview_is_asked_about(desk):
    client = desk.client(desk.reporter)
    url = paste(client)
    desk.at(desk.session().deadline + timedelta(seconds=1))
    client = desk.client(desk.reporter)
    assert "It was not imported" in client.post(url, {"commit": ""}, follow=True).text
    assert not DataPoint.objects.exists()
    client.post(url, {"commit": "", "note": "I was called away."})
    assert DataPoint.objects.filter(entered_late=True).count() == 4


def test_a_far_price_is_not_imported_until_its_box_is_ticked(desk):
    desk.publish()
    desk.at("2025-06-12T02:00")
    client = desk.client(desk.reporter)
    url = paste(client, f"{HEADER}\n2025-06-12 09:00,Source A,buy,bid,48,")
    assert "Far from the last price" in client.post(url, {"commit": ""}).text
    assert not DataPoint.objects.filter(price=48).exists()
    client.post(url, {"commit": "", "far": "on"})
    assert DataPoint.objects.filter(price=48).exists()


def test_the_previews_queries_do_not_grow_with_its_rows(desk, django_assert_num_queries, django_assert_max_num_queries):
    client = desk.client(desk.reporter)
    few, many = paste(client), paste(client, "\n".join([HEADER, *ROWS * 30]))
    with django_assert_max_num_queries(30) as queries:
        client.get(few)
    with django_assert_num_queries(len(queries)):
        assert "Page 2 of 3" in client.get(f"{many}?page=2").text


def test_an_abandoned_draft_is_cleared_away(desk):
    paste(desk.client(desk.reporter))
    folder = Import.objects.get().folder
    assert folder.exists()
    desk.at(drafts.KEPT_FOR + timedelta(seconds=1))
    assert not Import.objects.exists() and not folder.exists()


def test_the_template_is_a_sheet_that_imports(desk):
    client = desk.client(desk.reporter)
    header = client.get(f"/imports/template/?code={HRC}&format=csv").getvalue().decode().strip()
    assert "width_mm" in header
    page = client.get(paste(client, f"{header}\n2025-06-11 09:00,,Source A,buy,bid,480")).text
    assert "Import 1 row" in page and "not read:" not in page


@pytest.mark.django_db(transaction=True)
def test_an_import_whose_process_is_killed_half_way_is_done_again(desk, transactional_db, monkeypatch):
    monkeypatch.setattr(drafts, "AT_ONCE", 10)
    monkeypatch.setattr("pricing_desk.ledger.bulk.BATCH", 2)
    monkeypatch.setattr(deals, "STEP", 1)
    file = sheet(*ROWS)
    job = drafts.start(new_import(desk.reporter, "deals", file, code=HRC, state="importing"), file)
    connections.close_all()
    reached, tell = os.pipe()
    if not (worker := os.fork()):
        told = drafts._tell_progress

        def stall(job, stage, done, total):
            told(job, stage, done, total)
            if (stage, done) == ("Storing", 3):
                os.write(tell, b"%d" % DataPoint.objects.count())
                signal.pause()

        try:
            drafts._tell_progress = stall
            drafts.advance(job.pk)
        finally:
            os._exit(1)
    os.close(tell)
    try:
        assert os.read(reached, 1) == b"2"
        assert list(drafts.unattended()) == []
        assert drafts.progress_of(job) == {"stage": "Storing", "done": 3, "total": 4}
    finally:
        os.kill(worker, signal.SIGKILL)
        os.waitpid(worker, 0)
    assert not DataPoint.objects.exists()
    desk.tick()
    assert (DataPoint.objects.count(), Import.objects.get().state) == (4, "done")
    assert desk.problems() == []


def test_the_api_imports_once(desk):
    api = desk.api(desk.reporter)

    def send(**fields):
        text = TEXT.replace("price", "Ours")
        data = {"file": upload(text), "code": HRC, "mapping": '{"Ours": "price"}', **fields}
        response = api.post("/api/v1/imports/deals/", data, "multipart")
        return response.status_code, response.data["added"], response.data["known"]

    assert [send(dry_run=True), send(), send()] == [(200, 0, 0), (201, 4, 0), (200, 0, 4)]


def test_the_api_lists_every_problem(desk):
    file = upload(TEXT.replace("2025-06-11", "11/06/2025").replace("486", "48O"))
    response = desk.api(desk.reporter).post("/api/v1/imports/deals/", {"file": file, "code": HRC}, "multipart")
    assert (response.status_code, response.data["code"]) == (400, "unreadable")
    assert [(each["row"], each["option"]) for each in response.data["problems"]] == [(2, "dates"), (3, None)]


@pytest.mark.parametrize(
    ("kind", "fields", "added"),
    [("prices", {"code": HRC}, 1), ("rates", {"pair": "USDMXN"}, 1), ("prices", {"code": "NONE"}, 0)],
)
def test_a_large_file_is_accepted_and_can_be_watched(desk, monkeypatch, kind, fields, added):
    monkeypatch.setattr(drafts, "AT_ONCE", 10)
    api = desk.api(desk.editor)
    response = api.post(
        f"/api/v1/imports/{kind}/", {"file": upload("date,value\n2025-06-10,19"), **fields}, "multipart"
    )
    assert (response.status_code, response.data["state"]) == (202, "importing")
    desk.tick()
    result = api.get(f"/api/v1/imports/{response.data['id']}/").data
    assert (result["added"], bool(result["refusal"])) == (added, not added)


def test_a_table_form_keeps_its_file_while_it_asks():
    def submit(data, files=None):
        form = TableForm(data, files)
        return form, attempt(form, lambda data: form.read(read_holidays))[1]

    form, days = submit({}, {"file": upload("date\n01/02/2026")})
    assert days is None and 'type="radio" name="dates"' in str(form)
    _, days = submit({"kept": form["kept"].value(), "dates": "dmy"})
    assert str(days[0].date) == "2026-02-01"
