"""Raw SQL against a desk that has published, and what `verify` says of it."""

import json
from decimal import Decimal

import pytest
from django.core.management import CommandError
from django.db import connection
from django.test.utils import CaptureQueriesContext

from pricing_desk.ledger import guards
from pricing_desk.ledger.models import Entry
from reviews.actions.points import amend_point
from submissions.models import DataPoint
from tests.compliance.tools import CHAIN, run, said, unguarded


@pytest.fixture
def price(desk):
    return desk.publish()


def entry(number):
    return Entry.objects.get(chain=CHAIN, number=number)


def copy_row(sql, table, where, **changed):
    with connection.cursor() as cursor:
        names = [each.name for each in connection.introspection.get_table_description(cursor, table)]
    names.remove("id")
    values = ", ".join(changed.get(name, f'"{name}"') for name in names)
    sql(f"""INSERT INTO {table} ("{'", "'.join(names)}") SELECT {values} FROM {table} WHERE {where}""")


def test_an_untouched_desk_holds(price):
    found = json.loads(run("verify", "--json"))
    assert found == {"ok": True, "entries": Entry.objects.count(), "replayed": 1, "problems": []}


def test_dropped_triggers_are_named(desk):
    guards.remove()
    assert said(desk.problems(), "guard is missing")


def test_an_altered_published_price_is_named(desk, price):
    with unguarded() as sql:
        sql("UPDATE indices_publishedprice SET value = value + 0.01")
    with pytest.raises(CommandError) as refusal:
        run("verify")
    lines = str(refusal.value).splitlines()
    assert said(lines, price.reference, "was altered") and said(lines, str(price), "replays as")


def test_an_altered_point_is_named_though_its_history_is_made_to_match(desk, price):
    point = DataPoint.objects.earliest("id")
    with unguarded() as sql:
        for table in ("submissions_datapoint", "submissions_historicaldatapoint"):
            sql(f"UPDATE {table} SET price = 481 WHERE id = %s", [point.pk])
    assert desk.problems() == [f"Data point {point.pk} ({point.reference}) was altered outside the ledger."]


@pytest.mark.parametrize("change", ["price = 1", "history_user_id = NULL"])
def test_an_altered_earlier_state_is_named(desk, change):
    point = amend_point(desk.reporter, desk.enter(480), reason="Misheard.", price=Decimal(481))
    with unguarded() as sql:
        sql(f"UPDATE submissions_historicaldatapoint SET {change} WHERE history_type = '+'")
    assert said(desk.problems(), point.reference, "history")


def test_an_inserted_record_is_named(desk, price):
    with unguarded() as sql:
        copy_row(sql, "indices_publishedprice", "true", revision="1")
    assert said(desk.problems(), price.instrument.prices.get(revision=1).reference, "was inserted")


def test_a_deleted_record_is_named(desk, price):
    signature = price.session.signatures.latest("id")
    with unguarded() as sql:
        sql("DELETE FROM reviews_signature WHERE id = %s", [signature.pk])
        sql("DELETE FROM reviews_historicalsignature WHERE id = %s", [signature.pk])
    assert said(desk.problems(), signature.reference, "was deleted")
    assert said(desk.problems(), str(price), "lacks three")


def test_records_that_swap_places_are_named(desk, price):
    first, second = price.session.signatures.order_by("id")[:2]
    with unguarded() as sql:
        for old, new in ((first.pk, 0), (second.pk, first.pk), (0, second.pk)):
            sql("UPDATE reviews_signature SET id = %s WHERE id = %s", [new, old])
    assert all(said(desk.problems(), f"({each.reference})", "was altered") for each in (first, second))


def test_an_emptied_table_is_named_row_by_row(desk, price):
    with unguarded() as sql:
        connection.check_constraints()
        sql(f"{'TRUNCATE' if connection.vendor == 'postgresql' else 'DELETE FROM'} reviews_signature")
    assert sum("Signature" in each and "was deleted" in each for each in desk.problems()) == 3


@pytest.mark.parametrize(
    "change", ["reason = 'x'", "action = 'x'", "about = ''", "details = '{\"a\": 1}'", "at = '2020-01-01 00:00:00'"]
)
def test_an_altered_entry_is_named(desk, price, change):
    with unguarded() as sql:
        sql(f"UPDATE ledger_entry SET {change} WHERE id = %s", [entry(5).pk])
    (problem,) = desk.problems()
    assert f"entry 5 of chain {CHAIN}" in problem and "was altered" in problem


def test_an_inserted_entry_is_named(desk, price):
    last = Entry.objects.filter(chain=CHAIN).latest("number")
    with unguarded() as sql:
        copy_row(sql, "ledger_entry", f"id = {last.pk}", number="number + 1")
    assert said(desk.problems(), CHAIN, "inserted", f"entry {last.number}")


def test_a_deleted_entry_is_named(desk, price):
    with unguarded() as sql:
        sql("DELETE FROM ledger_seal WHERE entry_id = %s", [entry(5).pk])
        sql("DELETE FROM ledger_entry WHERE id = %s", [entry(5).pk])
    assert f"In chain {CHAIN}, entry 5 was deleted." in desk.problems()


def test_reordered_entries_are_named(desk, price):
    with unguarded() as sql:
        for old, new in ((5, 0), (6, 5), (0, 6)):
            sql("UPDATE ledger_entry SET number = %s WHERE chain = %s AND number = %s", [new, CHAIN, old])
    problems = desk.problems()
    assert len(problems) == 2 and all(said(problems, f"entry {n} of chain {CHAIN}", "out of order") for n in (5, 6))


def test_a_truncated_chain_is_named(desk, price):
    with unguarded() as sql:
        tail = "SELECT id FROM ledger_entry WHERE chain = %s AND number > 8"
        sql(f"DELETE FROM ledger_seal WHERE entry_id IN ({tail})", [CHAIN])
        sql(f"DELETE FROM ledger_entry WHERE id IN ({tail})", [CHAIN])
    assert said(desk.problems(), f"Chain {CHAIN} was truncated: it ends at entry 8")


@pytest.mark.parametrize(
    "table, column, on_sqlite, on_postgresql, named",
    [
        ("submissions_datapoint", "price", "'abc'", "'NaN'", "submissions.datapoint:{}"),
        ("submissions_datapoint", "received_at", "'2025-13-45 00:00:00'", "'infinity'", "submissions.datapoint:{}"),
        ("submissions_datapoint", "notes", "CAST(x'ff' AS TEXT)", "'x'", "submissions.datapoint:{}"),
        ("submissions_datapoint", "notes", "x'ff'", "'x'", "submissions.datapoint:{}"),
        ("indices_publishedprice", "value", "'abc'", "'NaN'", "indices.publishedprice:{}"),
        ("indices_publishedprice", "date", "'soon'", "'infinity'", "indices.publishedprice:{}"),
        ("reviews_calculation", "input_data", "'[]'", "'[]'", "reviews.calculation:{}"),
        ("ledger_entry", "at", "'2025-13-45 00:00:00'", "'infinity'", "ledger entry 1 of chain desk"),
        ("ledger_entry", "number", "'one'", "-1", "of chain desk"),
    ],
)
def test_a_mangled_value_is_named_and_hides_nothing_after_it(
    desk, price, table, column, on_sqlite, on_postgresql, named
):
    last = DataPoint.objects.latest("id")
    with unguarded() as sql:
        pk = connection.cursor().execute(f"SELECT min(id) FROM {table}").fetchone()[0]
        value = on_sqlite if connection.vendor == "sqlite" else on_postgresql
        sql(f'UPDATE {table} SET "{column}" = {value} WHERE id = {pk}')
        sql("UPDATE submissions_datapoint SET price = 1 WHERE id = %s", [last.pk])
    problems = desk.problems()
    assert said(problems, named.format(pk)) and said(problems, f"({last.reference})")
    assert not said(problems, "stopped")


def test_verify_asks_no_more_queries_of_a_longer_trail(desk, price, django_assert_num_queries):
    with CaptureQueriesContext(connection) as short:
        desk.problems()
    desk.publish()
    with django_assert_num_queries(len(short)):
        assert not desk.problems()
