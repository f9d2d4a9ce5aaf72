import io
from datetime import timedelta

import pytest
from django.db import IntegrityError, connection, transaction
from django.urls import reverse

from compliance import retention
from indices.actions.catalogue import cease
from pricing_desk import clock
from pricing_desk.accounts.models import User
from pricing_desk.accounts.people import change_person
from pricing_desk.common.refusals import Forbidden, Refused
from pricing_desk.ledger.journal import append, lock, record
from pricing_desk.ledger.models import Entry
from pricing_desk.ledger.verification import ERASED, KEPT_FOR
from reviews.models import Session
from submissions.actions.documents import store_document
from submissions.models import Contact, DataPoint, Document
from tests.cast import START
from tests.compliance.tools import CHAIN, add_contact, run, said, unguarded


def stop(desk):
    """So that the years can pass without their sessions."""
    cease(desk.system, desk.price(), desk.price().prices.latest("date").date + timedelta(days=1), "Ended.")
    desk.tick()


def years_on(desk, **more):
    desk.traveller.move_to(START + KEPT_FOR + timedelta(**more))


def erase(desk):
    return retention.erase_expired(desk.compliance, "Past five years.", really=True)


def stored_anywhere(text):
    with connection.cursor() as cursor:
        tables = connection.introspection.table_names()
        return [table for table in tables if text in str(cursor.execute(f'SELECT * FROM "{table}"').fetchall())]


def test_nothing_goes_within_five_years(desk):
    desk.publish()
    stop(desk)
    years_on(desk, days=-1)
    assert not erase(desk).records and DataPoint.objects.count() == 5


def test_after_five_years_inputs_go_the_price_stays_and_verify_holds(
    desk, key, tmp_path, django_capture_on_commit_callbacks
):
    document = store_document(desk.reporter, "sheet.csv", io.BytesIO(b"deals"))
    old = desk.publish(notes="a private remark", document=document)
    desk.publish((481, 483))
    stop(desk)
    run("checkpoint", tmp_path / "before.json")
    years_on(desk, hours=12)
    listed = run("erase_expired", "--user", desk.compliance.username, "--reason", "Policy.")
    assert "5 data point(s), 1 document(s)" in listed and DataPoint.objects.count() == 7
    with django_capture_on_commit_callbacks(execute=True):
        assert erase(desk).records["data point"] == 5
    assert DataPoint.objects.count() == 2 and not Session.objects.filter(date=old.date).exists()
    assert not stored_anywhere("a private remark") and not Document.objects.exists() and not document.path.exists()
    assert "1 prices replayed" in run("verify", "--checkpoint", tmp_path / "before.json")
    client = desk.client(desk.compliance)
    assert client.get(reverse("audit_story", args=[old.pk])).status_code == 200
    assert b"Data point" in b"".join(
        client.get(reverse("audit_export"), {"action": "records.erased"}).streaming_content
    )
    run("audit_pack", old.instrument.code, tmp_path / "old.zip", "--from", old.date)
    assert "no inputs to recalculate" in run("verify_pack", tmp_path / "old.zip")
    with pytest.raises(IntegrityError), transaction.atomic():
        connection.cursor().execute("DELETE FROM submissions_historicaldatapoint")


def test_a_later_correction_holds_its_whole_date(desk):
    price = desk.publish()
    stop(desk)
    desk.at(timedelta(days=30))
    desk.correct(price, 484)
    years_on(desk, days=10)
    assert erase(desk).held == 1 and DataPoint.objects.count() == 5 and not desk.problems()


def test_erasure_does_not_cover_up_tampering(desk):
    desk.publish()
    stop(desk)
    with unguarded() as sql:
        sql("UPDATE submissions_datapoint SET price = 1")
    years_on(desk, days=10)
    with pytest.raises(Refused, match="was altered"):
        erase(desk)
    assert DataPoint.objects.count() == 5


def test_an_early_erasure_is_named_though_its_entry_is_well_formed(desk):
    point = desk.enter(480)
    with unguarded() as sql:
        sql("DELETE FROM submissions_datapoint")
        sql("DELETE FROM submissions_historicaldatapoint")
    append(lock(CHAIN), desk.compliance, "records.erased", [("submissions.datapoint", point.pk, ERASED)])
    assert desk.problems() == [f"{point.reference} was erased within its five years."]


@pytest.fixture
def departed(desk):
    contact = add_contact(desk, "Source A", name="Sales desk head", email="head@example.com", phone="555 0100")
    with pytest.raises(Refused, match="departed first"):
        retention.erase_contact(desk.compliance, contact, "They asked.")
    contact.departed = True
    record(desk.editor, "contact.departed", contact)
    return contact


def test_a_departed_contacts_details_go_from_every_table(desk, departed):
    assert len(stored_anywhere("Sales desk head")) == 2
    desk.client(desk.compliance).post(reverse("erase_contact"), {"contact": departed.pk, "reason": "They asked."})
    assert not [table for text in ("Sales desk head", "head@example", "555 0100") for table in stored_anywhere(text)]
    assert Entry.objects.get(action="personal_details.erased").about == departed.reference and not desk.problems()
    later = Contact.objects.get()
    later.office = "back"
    record(desk.editor, "contact.changed", later)
    assert not desk.problems()


@pytest.mark.parametrize(
    "tampering",
    [
        "UPDATE submissions_contact SET office = 'back'",
        "UPDATE submissions_historicalcontact SET office = 'back' WHERE history_type = '+'",
        "DELETE FROM submissions_historicalcontact WHERE history_type = '+'",
    ],
)
def test_tampering_with_an_erased_contact_is_still_caught(desk, departed, tampering):
    retention.erase_contact(desk.compliance, departed, "They asked.")
    with unguarded() as sql:
        sql(tampering)
    assert said(desk.problems(), departed.reference)


def test_staff_keep_their_username_until_five_years_after_their_last_act(desk):
    desk.enter(480, by=change_person(desk.system, desk.senior, name="Night desk lead"))
    with pytest.raises(Refused, match="still active"):
        retention.erase_person(desk.compliance, desk.senior, "They left.")
    change_person(desk.system, desk.senior, is_active=False)
    retention.erase_person(desk.compliance, desk.senior, "They left.")
    assert not stored_anywhere("Night desk lead") and not stored_anywhere("senior@example.com")
    assert User.objects.get(pk=desk.senior.pk).username == "senior" and not desk.problems()
    desk.traveller.move_to(clock.now() + KEPT_FOR + timedelta(days=1))
    retention.erase_person(desk.compliance, desk.senior, "Five years on.")
    assert User.objects.get(pk=desk.senior.pk).username == f"erased-{desk.senior.pk}" and not desk.problems()


def test_only_compliance_erases(desk, departed):
    with pytest.raises(Forbidden):
        retention.erase_contact(desk.editor, departed, "They asked.")
    with pytest.raises(Forbidden):
        retention.erase_expired(desk.administrator, "Policy.", really=True)
