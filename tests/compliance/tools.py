import io
from contextlib import contextmanager

from django.core.management import call_command
from django.db import connection

from pricing_desk.ledger import guards
from pricing_desk.ledger.models import Chain, Entry
from tests.desk import HRC

CHAIN = f"price:{HRC}"


@contextmanager
def unguarded():
    """Raw SQL as the database's owner could run it, with the triggers put back afterwards."""
    guards.remove()
    with connection.cursor() as cursor:
        yield cursor.execute
    guards.install()


def rehash(sql, chain):
    """Makes a changed chain agree with itself again."""
    head, number = "", 0
    for entry in Entry.objects.filter(chain=chain).order_by("number"):
        head, number = entry.link(head, entry.seals.values_list("model", "object_id", "digest")), entry.number
        sql("UPDATE ledger_entry SET hash = %s WHERE id = %s", [head, entry.pk])
    Chain.objects.filter(name=chain).update(head=head, length=number)


def run(*arguments):
    out = io.StringIO()
    call_command(*map(str, arguments), stdout=out)
    return out.getvalue()


def said(problems, *words):
    return any(all(word in problem for word in words) for problem in problems)
