import io
from contextlib import contextmanager
from datetime import UTC, datetime, time, timedelta
from decimal import Decimal

from django.core.management import call_command
from django.db import connection

from compliance.trail.grants import grant_access
from indices.actions.catalogue import create_instrument, switch_on
from indices.engine import Methodology
from indices.models import Instrument
from pricing_desk import clock
from pricing_desk.ledger import guards
from pricing_desk.ledger.journal import record
from pricing_desk.ledger.models import Chain, Entry
from submissions.models import Contact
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


def grant(desk, day, code=HRC, days=7):
    """The auditor may read one price on one date."""
    expires = clock.today() + timedelta(days=days)
    span = {"first": day, "last": day, "expires_on": expires}
    return grant_access(desk.compliance, auditor=desk.auditor, prices=[desk.price(code)], purpose="Audit.", **span)


def add_contact(desk, source, **details):
    contact = Contact(submitter=desk.source(source), office="front", **details)
    record(desk.editor, "contact.added", contact)
    return contact


def discount(desk):
    """A live price that is derived from HRC."""
    if found := Instrument.objects.filter(code="HRC-LESS").first():
        return found
    timetable = {"zone": "Asia/Shanghai", "calendar": "CN", "publishes": "by 17:00"}
    rules = Methodology(
        method="formula", inputs=f"{HRC} - 10", price_unit="USD/tonne", tick=Decimal("0.01"), **timetable
    )
    made = create_instrument(desk.system, code="HRC-LESS", name="Less", market=desk.price().market, methodology=rules)
    switch_on(desk.system, made)
    desk.tick()
    return discount(desk)


def skip_to(desk, day):
    """To noon UTC on a later day, with no look by the clock at the sessions between."""
    desk.traveller.move_to(datetime.combine(day, time(12), UTC))
