"""The database itself refuses to rewrite the record, and `verify` sees it if the guards are got round."""

from decimal import Decimal

import pytest
from django.core.management import CommandError, call_command
from django.db import IntegrityError, connection, transaction

from pricing_desk.ledger import guards
from pricing_desk.ledger.digests import row_digest


def run(sql):
    with connection.cursor() as cursor:
        if connection.vendor == "postgresql":
            cursor.execute("SET CONSTRAINTS ALL IMMEDIATE")
        cursor.execute(sql)


def test_raw_sql_is_refused(desk):
    desk.publish()
    frozen = ("ledger_entry", "ledger_seal", "reviews_signature", "reviews_calculation", "indices_publishedprice")
    statements = [f"UPDATE {table} SET id = id" for table in (*frozen, "submissions_historicaldatapoint")]
    statements += [f"DELETE FROM {table}" for table in (*frozen, "submissions_datapoint", "accounts_user")]
    if connection.vendor == "postgresql":
        statements.append("TRUNCATE ledger_entry CASCADE")
    for statement in statements:
        with pytest.raises(IntegrityError, match="part of the audit trail"), transaction.atomic():
            run(statement)
    assert not desk.problems()


def test_migrate_puts_the_guards_back(transactional_db):
    guards.remove()
    assert guards.missing()
    call_command("migrate", verbosity=0)
    assert not guards.missing()


@pytest.mark.parametrize(
    ("statement", "named"),
    [
        ("UPDATE indices_publishedprice SET value = value + 0.01", "indices.publishedprice:{price}"),
        ("UPDATE submissions_datapoint SET price = 481 WHERE price = 480", "submissions.datapoint:{point}"),
    ],
)
def test_verify_names_what_was_changed_with_the_triggers_dropped(desk, statement, named):
    price = desk.publish()
    named = named.format(price=price.pk, point=price.instrument.points.get(price=480).pk)
    call_command("verify")
    run("SELECT 1")
    guards.remove()
    run(statement)
    guards.install()
    with pytest.raises(CommandError, match=named):
        call_command("verify")


@pytest.mark.parametrize("volume", [3000, Decimal("3E+3"), Decimal("3000.00000000")])
def test_a_figure_is_sealed_as_it_is_read_back(desk, volume):
    desk.enter(480, volume=volume)
    assert not desk.problems()


def test_a_digest_ignores_spelling_and_blank_fields_but_not_zero():
    digest = row_digest([("price", Decimal("480.50"))])
    assert digest == row_digest([("price", Decimal("480.500000")), ("added_later", None), ("flag", False)])
    assert digest != row_digest([("price", Decimal("480.50")), ("volume", Decimal(0))])
