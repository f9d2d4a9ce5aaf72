"""Triggers by which the database itself refuses to rewrite the record."""

from collections.abc import Iterator

from django.db import connection, transaction

from pricing_desk.ledger.models import Chain, Entry, Seal, sealed_models

REFUSAL = "is part of the audit trail"
FUNCTION = f"""
CREATE OR REPLACE FUNCTION desk_guard() RETURNS trigger LANGUAGE plpgsql AS $$ BEGIN
    RAISE integrity_constraint_violation USING MESSAGE = TG_TABLE_NAME || ' {REFUSAL}: no ' || TG_OP;
END $$"""


def guarded() -> Iterator[tuple[str, str]]:
    """Each (table, operation) that is refused."""
    frozen = [Entry._meta.db_table, Seal._meta.db_table]
    kept = [Chain._meta.db_table]
    for model in sealed_models():
        (frozen if model.append_only else kept).append(model._meta.db_table)
        frozen.append(model.history.model._meta.db_table)
    for table in frozen + kept:
        yield table, "DELETE"
        if table in frozen:
            yield table, "UPDATE"
        if connection.vendor == "postgresql":
            yield table, "TRUNCATE"


def missing() -> list[tuple[str, str]]:
    installed = _installed()
    return [(table, operation) for table, operation in guarded() if _name(table, operation) not in installed]


@transaction.atomic
def install() -> None:
    tables = set(connection.introspection.table_names())
    with connection.cursor() as cursor:
        if connection.vendor == "postgresql":
            cursor.execute(FUNCTION)
        for table, operation in missing():
            if table not in tables:
                continue
            if connection.vendor == "postgresql":
                body = f"FOR EACH {'STATEMENT' if operation == 'TRUNCATE' else 'ROW'} EXECUTE FUNCTION desk_guard()"
            else:
                body = f"BEGIN SELECT RAISE(ABORT, '{table} {REFUSAL}: no {operation}'); END"
            cursor.execute(f'CREATE TRIGGER "{_name(table, operation)}" BEFORE {operation} ON "{table}" {body}')


@transaction.atomic
def remove() -> None:
    """For migrations, and for the recorded erasure of data past its retention. `install` must follow."""
    with connection.cursor() as cursor:
        if connection.vendor == "postgresql":
            cursor.execute("DROP FUNCTION IF EXISTS desk_guard CASCADE")
        for name in _installed():
            cursor.execute(f'DROP TRIGGER "{name}"')


def _name(table: str, operation: str) -> str:
    return f"guard_{operation[0].lower()}_{table}"[:63]


def _installed() -> set[str]:
    query = (
        "SELECT tgname FROM pg_trigger WHERE tgenabled <> 'D' AND pg_table_is_visible(tgrelid)"
        if connection.vendor == "postgresql"
        else "SELECT name FROM sqlite_master WHERE type = 'trigger'"
    )
    with connection.cursor() as cursor:
        cursor.execute(query)
        return {name for (name,) in cursor.fetchall() if name.startswith("guard_")}
