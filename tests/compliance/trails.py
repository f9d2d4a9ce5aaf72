"""A long trail, for measuring searches. Its filler has no true hashes, so it does not verify."""

from datetime import timedelta

from django.db import connection

from pricing_desk.ledger.models import Entry
from tests.cast import START
from tests.desk import HRC

# The real entries are the oldest, so each of these but the first looks for something rare and far back.
SEARCHES = {
    "everything": {},
    "price": {"price": HRC},
    "person": {"person": "reviewer"},
    "busy person": {"person": "reporter"},
    "submitter": {"submitter": "Source A"},
    "action": {"action": "price.published"},
    "date": {"first": "2025-06-11", "last": "2025-06-11"},
}


def lengthen(length, people):
    actions = ("point.entered", "session.opened", "session.closed", "point.entered")
    rows = (
        [f"price:P{n % 200}", n, connection.ops.adapt_datetimefield_value(START + timedelta(days=2, seconds=10 * n))]
        + [people[n % len(people)].pk, actions[n % 4], f"filler:{n}"]
        for n in range(Entry.objects.count(), length)
    )
    with connection.cursor() as cursor:
        cursor.executemany(
            "INSERT INTO ledger_entry (chain, number, at, actor_id, action, about, reason, details, hash) "
            "VALUES (%s, %s, %s, %s, %s, %s, '', '{}', '')",
            rows,
        )
        if connection.vendor == "postgresql":
            cursor.execute("ANALYZE ledger_entry")
