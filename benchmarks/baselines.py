"""What the desk is measured against, and the work that is timed in a process of its own. Through `Site.call`."""

from collections import deque
from itertools import islice

from django.db import connection, transaction
from django.test import Client

from benchmarks.building import deals
from benchmarks.figures import cost, seconds
from pricing_desk import clock
from pricing_desk.accounts.models import User
from pricing_desk.operations.verification import problems
from submissions.models import DataPoint, Submitter


def _points(each: int, most: int | None = None) -> list[DataPoint]:
    sources = list(Submitter.objects.filter(name__startswith="Company"))
    same = {"kind": "transaction", "entered_by": User.objects.get(username="reporter"), "entered_at": clock.now()}
    return [
        DataPoint(instrument=price, received_at=at, submitter=sources[n], side=side, price=paid, volume=size, **same)
        for price, at, n, side, paid, size in islice(deals(each), most)
    ]


def save_together(each: int, count: int) -> float:
    points = _points(each, count)
    return seconds(transaction.atomic(lambda: [point.save() for point in points]))


def save_apart(count: int) -> float:
    points = _points(1, count)
    return seconds(lambda: [transaction.atomic(point.save)() for point in points])


def copy(each: int) -> float:
    """Of rows that are ready in memory, into the points' table."""
    fields = [field for field in DataPoint._meta.concrete_fields if not field.primary_key]
    rows = [["{}" if f.name == "attributes" else getattr(p, f.attname) for f in fields] for p in _points(each)]
    columns = ", ".join(f'"{field.column}"' for field in fields)

    def load() -> None:
        with connection.cursor() as cursor, cursor.copy(f"COPY submissions_datapoint ({columns}) FROM STDIN") as stream:
            for row in rows:
                stream.write_row(row)

    return seconds(load)


def verify() -> dict[str, float]:
    found: list[str] = []
    taken = cost(lambda: found.extend(problems()))
    assert not found, found[:3]
    return taken


def export() -> dict[str, float]:
    client = Client(SERVER_NAME="localhost")
    client.force_login(User.objects.get(username="compliance"))
    return cost(lambda: deque(client.get("/audit/export/").streaming_content, 0))
