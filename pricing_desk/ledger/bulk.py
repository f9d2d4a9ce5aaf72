"""Inserting very many records, with their history and seals, without making a model instance of each.

PostgreSQL takes them by COPY and SQLite by executemany. The history is then copied inside the database.
"""

import datetime as dt
import json
from collections.abc import Callable, Iterable, Sequence
from contextlib import nullcontext
from itertools import islice
from typing import Any

from django.db import connection, models, transaction

from pricing_desk import clock
from pricing_desk.ledger.digests import as_stored, row_digest
from pricing_desk.ledger.journal import BATCH, lock
from pricing_desk.ledger.models import Entry, Seal, Sealed


@transaction.atomic(savepoint=False)
def insert_many(
    actor: Any,
    action: str,
    like: Sealed,
    names: Sequence[str],
    rows: Iterable[Sequence[Any]],
    *,
    about: Sealed,
    reason: str = "",
    **details: Any,
) -> None:
    """Each record is `like`, except in the fields that `names` gives by attribute name.

    The caller has validated the rows, and spelt their figures and times as `digests.as_stored` would.
    """
    model, label, chain = type(like), like._meta.label_lower, lock(like.chain)
    shared = {name: as_stored(getattr(like, name)) for name in model.sealed_fields() if name not in names}
    everything, same = [*names, *shared], tuple(shared.values())
    sealed_alike = [(name, value) for name, value in shared.items() if value not in (None, "")]
    rows = iter(rows)
    while batch := list(islice(rows, BATCH)):
        ids = _new_ids(model, len(batch))
        _insert(model, ["id", *everything], [(pk, *row, *same) for pk, row in zip(ids, batch, strict=True)])
        at = clock.now()
        # PostgreSQL writes the history while the digests are worked out here.
        with connection.connection.pipeline() if connection.vendor == "postgresql" else nullcontext():
            _copy_to_history(model, ids, actor, at)
            seals = [
                (label, pk, row_digest([*zip(names, row, strict=True), *sealed_alike]))
                for pk, row in zip(ids, batch, strict=True)
            ]
        entry = Entry(chain=chain.name, number=chain.length + 1, at=at, actor=actor, action=action)
        entry.about, entry.reason, entry.details = about.reference, reason, as_stored(details | {"count": len(batch)})
        entry.hash = entry.link(chain.head, seals)
        entry.save()
        _insert(Seal, ["entry_id", "model", "object_id", "digest"], [(entry.pk, *seal) for seal in seals])
        chain.length, chain.head = entry.number, entry.hash
    chain.save(force_update=True)


def _new_ids(model: type[Sealed], count: int) -> list[int]:
    table = model._meta.db_table
    with connection.cursor() as cursor:
        if connection.vendor == "postgresql":
            cursor.execute("SELECT pg_get_serial_sequence(%s, 'id')", [table])
            cursor.execute("SELECT nextval(%s::regclass) FROM generate_series(1, %s)", [cursor.fetchone()[0], count])
            return [pk for (pk,) in cursor.fetchall()]
        # SQLite has one writer at a time, and this is it.
        cursor.execute("SELECT coalesce(max(seq), 0) FROM sqlite_sequence WHERE name = %s", [table])
        (last,) = cursor.fetchone()
        return list(range(last + 1, last + 1 + count))


def _insert(model: type[models.Model], names: Sequence[str], rows: Sequence[Sequence[Any]]) -> None:
    by_name = {field.attname: field for field in model._meta.concrete_fields}
    fields = [by_name[name] for name in names]
    columns = list(zip(*rows, strict=True))
    for position, field in enumerate(fields):
        if adapt := _adapter(field):
            columns[position] = tuple(map(adapt, columns[position]))
    into = f"{_quoted(model._meta.db_table)} ({_quoted(*(str(field.column) for field in fields))})"
    adapted = list(zip(*columns, strict=True))
    with connection.cursor() as cursor, connection.wrap_database_errors:
        if connection.vendor == "postgresql":
            with cursor.copy(f"COPY {into} FROM STDIN") as copy:
                for row in adapted:
                    copy.write_row(row)
        else:
            cursor.executemany(f"INSERT INTO {into} VALUES ({', '.join(['%s'] * len(fields))})", adapted)


def _adapter(field: models.Field) -> Callable[[Any], Any] | None:
    if isinstance(field, models.JSONField):
        return lambda value: "{}" if value == {} else json.dumps(value)
    if isinstance(field, models.DateTimeField) and connection.vendor == "sqlite":
        # SQLite compares times as text, so they must be spelt exactly as Django spells them.
        return lambda value: value and f"{value[:10]} {value[11:26]}".removesuffix(".000000")
    return None


def _copy_to_history(model: type[Sealed], ids: list[int], actor: Any, at: dt.datetime) -> None:
    columns = _quoted(*(str(field.column) for field in model._meta.concrete_fields))
    # Another writer may have drawn ids between ours.
    which, bounds = (
        ("id BETWEEN %s AND %s", [ids[0], ids[-1]]) if ids[-1] - ids[0] < len(ids) else ("id = ANY(%s)", [ids])
    )
    with connection.cursor() as cursor:
        cursor.execute(
            f"INSERT INTO {_quoted(model.history.model._meta.db_table)} "
            f"({columns}, history_date, history_type, history_user_id) "
            f"SELECT {columns}, %s, '+', %s FROM {_quoted(model._meta.db_table)} WHERE {which} ORDER BY id",
            [connection.ops.adapt_datetimefield_value(at), actor.pk, *bounds],
        )


def _quoted(*names: str) -> str:
    return ", ".join(map(connection.ops.quote_name, names))
