import csv
import io
from datetime import timedelta
from decimal import Decimal

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.urls import reverse

from compliance.trail import search
from compliance.trail.grants import revoke_access
from pricing_desk.accounts.people import change_person
from pricing_desk.accounts.tokens import issue_token
from pricing_desk.common.refusals import Refused
from pricing_desk.ledger.models import Entry
from reviews.actions.decisions import decide
from reviews.actions.points import amend_point
from tests.cast import PASSWORD
from tests.compliance.tools import CHAIN, discount, grant
from tests.compliance.trails import SEARCHES, lengthen
from tests.desk import HRC

REBAR = "MB-STE-0147"


def found(client, **query):
    return client.get(reverse("audit"), query).context["entries"]


def exported(client, **query):
    content = b"".join(client.get(reverse("audit_export"), query).streaming_content)
    return list(csv.DictReader(io.StringIO(content.decode("utf-8-sig"))))


def test_it_searches_by_price_person_action_and_date(desk):
    first = desk.enter(480)
    desk.at(timedelta(days=1))
    second, third = desk.enter(481, by=desk.senior), desk.enter(482, REBAR)
    client = desk.client(desk.compliance)

    def points(**query):
        return [entry.about for entry in found(client, action="point.entered", **query)]

    assert points() == [third.reference, second.reference, first.reference]
    assert points(price=HRC) == [second.reference, first.reference]
    assert points(person="senior") == [second.reference]
    assert points(last="2025-06-11") == [first.reference]
    assert points(first="2025-06-12", price=REBAR) == [third.reference]


@pytest.mark.parametrize("few", [0, 1000])
def test_a_submitters_entries_are_its_own_its_points_and_decisions_on_them(desk, monkeypatch, few):
    monkeypatch.setattr(search, "FEW_POINTS", few)
    point, _ = desk.enter(480), desk.enter(481, source="Source B")
    decide(desk.reporter, desk.session(), "discard", point=point, category="other", rationale="Unconfirmed.")
    entries = found(desk.client(desk.compliance), submitter=" source  a")
    assert [entry.reason or entry.about for entry in entries[:2]] == ["Unconfirmed.", point.reference]
    assert {entry.about for entry in entries[2:]} == {point.submitter.reference}


def test_pages_miss_and_repeat_nothing_when_times_are_equal(desk):
    for n in range(60):
        desk.enter(480 + n % 3)
    client = desk.client(desk.compliance)
    first = client.get(reverse("audit"), {"price": HRC}).context
    shown = [*first["entries"], *found(client, price=HRC, before=first["older"])]
    assert shown == list(Entry.objects.filter(chain=CHAIN).order_by("-id"))


def test_an_entry_and_the_export_show_before_and_after(desk):
    amend_point(desk.reporter, desk.enter(480), reason="=Misheard", price=Decimal("481.5"))
    client, entry = desk.client(desk.compliance), Entry.objects.get(action="point.amended")
    (change,) = client.get(reverse("audit_entry", args=[entry.pk])).context["changes"]
    assert change.values == [("Price", "480", "481.5"), ("Change reason", "", "=Misheard")]
    (row,) = exported(client, action="point.amended")
    assert "Price: 480 → 481.5" in row["changes"] and row["reason"] == "'=Misheard" and row["hash"] == entry.hash


def test_sign_ins_role_changes_and_exports_are_recorded_and_secrets_are_not_shown(desk, client):
    client.post(reverse("account_login"), {"login": desk.compliance.username, "password": PASSWORD})
    change_person(desk.administrator, desk.reporter, role="editor")
    issue_token(desk.editor, "A script")
    rows = {row["action"]: row for row in exported(client)}
    assert rows["person.signed_in"]["person"] == rows["trail.exported"]["person"] == "compliance"
    assert "Role: reporter → editor" in rows["person.role_changed"]["changes"]
    assert desk.editor.tokens.get().secret_hash not in str(rows)


def test_an_editor_sees_prices_but_not_people(desk):
    desk.enter(480)
    assert {entry.chain for entry in found(desk.client(desk.editor))} == {CHAIN}


def test_an_auditor_reads_only_the_granted_price_and_date_until_it_expires(desk):
    discount(desk)
    before, granted, after = desk.publish(), desk.publish(), desk.publish()
    other = discount(desk).prices.get(date=granted.date)
    client = desk.client(desk.auditor)
    assert not found(client)
    grant(desk, granted.date, days=1)

    def opens(price):
        return client.get(reverse("audit_story", args=[price.pk])).status_code != 404

    assert [opens(each) for each in (before, other, granted, after)] == [False, False, True, False]
    assert {(row["chain"], row["at"][:10]) for row in exported(client, action="price.published")} == {
        (CHAIN, str(granted.date))
    }
    hidden = Entry.objects.filter(action="price.published").latest("id")
    assert client.get(reverse("audit_entry", args=[hidden.pk])).status_code == 404
    assert Entry.objects.filter(action="auditor.read_story", about=granted.reference, actor=desk.auditor).exists()
    desk.at(timedelta(days=2))
    client = desk.client(desk.auditor)
    assert not opens(granted) and not found(client)


def test_a_grant_can_be_ended_and_cannot_outlast_a_year(desk):
    price = desk.publish()
    revoke_access(desk.compliance, grant(desk, price.date), "The audit is over.")
    assert desk.client(desk.auditor).get(reverse("audit_story", args=[price.pk])).status_code == 404
    with pytest.raises(Refused, match="a year from now"):
        grant(desk, price.date, days=367)


def work_of(queries):
    """What the database does for these queries: SQLite's steps, or the pages that PostgreSQL reads."""
    work = [0]
    with connection.cursor() as cursor:
        for sql in (query["sql"] for query in queries if "ledger_entry" in query["sql"]):
            if connection.vendor == "sqlite":
                connection.connection.set_progress_handler(lambda: work.append(1), 100)
                connection.connection.execute(sql).fetchall()
                connection.connection.set_progress_handler(None, 0)
            else:
                plan = cursor.execute(f"EXPLAIN (ANALYZE, BUFFERS, FORMAT JSON) {sql}").fetchone()[0][0]["Plan"]
                work.append(plan["Shared Hit Blocks"] + plan["Shared Read Blocks"])
    return sum(work)


def test_a_search_costs_the_same_in_a_trail_ten_times_as_long(desk):
    desk.publish()
    clients, costs = [desk.client(desk.compliance), desk.client(desk.editor)], []
    for client in clients:
        found(client)
    for length in (5_000, 50_000):
        lengthen(length, [desk.reporter, desk.senior, desk.system])
        deep = {"before": Entry.objects.filter(chain="price:P1").earliest("at").pk}
        costs.append([])
        for client in clients:
            for query in (*SEARCHES.values(), deep):
                with CaptureQueriesContext(connection) as queries:
                    assert not client.get(reverse("audit"), query).context["form"].errors
                assert not [each for each in queries if "COUNT(" in each["sql"] and "ledger_entry" in each["sql"]]
                costs[-1].append((query, len(queries), work_of(queries)))
    for (query, few, light), (_, many, heavy) in zip(*costs, strict=True):
        assert many == few and 0 < heavy <= 2 * light + 20, query
