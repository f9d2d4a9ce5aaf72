"""Searching the trail, newest first. Each page starts from the last entry shown, so nothing is counted or skipped."""

from collections.abc import Iterator
from datetime import date, timedelta

from django.db import connection
from django.db.models import Exists, OuterRef, Q, QuerySet, Subquery
from django.db.models.lookups import IsNull
from django.utils import timezone

from compliance.trail.scope import start_of
from indices.models import Instrument
from pricing_desk.accounts.models import User
from pricing_desk.ledger.models import Entry, Seal
from reviews.models import Decision
from submissions.models import DataPoint, Submitter

FEW_POINTS = 1000


def narrowed(
    entries: QuerySet[Entry],
    *,
    price: Instrument | None = None,
    person: User | None = None,
    submitter: Submitter | None = None,
    action: str = "",
    first: date | None = None,
    last: date | None = None,
) -> QuerySet[Entry]:
    """The dates are days in the reader's zone."""
    zone = timezone.get_current_timezone()
    wanted = {
        "chain": price and price.chain,
        "actor": person,
        "action": action,
        "at__gte": first and start_of(first, zone),
        "at__lt": last and start_of(last + timedelta(days=1), zone),
    }
    entries = entries.filter(**{name: value for name, value in wanted.items() if value})
    return entries.filter(_concerning(submitter)) if submitter else entries


def page_before(entries: QuerySet[Entry], last: Entry | None, size: int) -> list[Entry]:
    if last:
        entries = entries.filter(at__lte=last.at).exclude(at=last.at, id__gte=last.pk)
    return list(entries.order_by("-at", "-id").prefetch_related("actor")[:size])


def pages(entries: QuerySet[Entry], size: int = 200) -> Iterator[list[Entry]]:
    last = None
    while page := page_before(entries, last, size):
        yield page
        last = page[-1]


def recorded_actions() -> list[str]:
    """One step along the index for each action, where DISTINCT would read every entry."""
    with connection.cursor() as cursor:
        cursor.execute(
            "WITH RECURSIVE found(name) AS (SELECT min(action) FROM ledger_entry UNION ALL "
            "SELECT (SELECT min(action) FROM ledger_entry WHERE action > name) FROM found WHERE name IS NOT NULL) "
            "SELECT name FROM found WHERE name IS NOT NULL"
        )
        return [name for (name,) in cursor.fetchall()]


def _concerning(submitter: Submitter) -> Q:
    """Entries about the company, about one of its points, or about a decision on one."""
    own: dict[str, QuerySet] = {
        DataPoint._meta.label_lower: DataPoint.objects.filter(submitter=submitter),
        Decision._meta.label_lower: Decision.objects.filter(point__submitter=submitter),
    }
    # A small source's entries are quickest found from its points, and a large one's by walking the trail.
    if not submitter.points.all()[FEW_POINTS:].exists():
        seals = (Seal.objects.filter(model=model, object_id__in=rows.values("id")) for model, rows in own.items())
        about = Entry.objects.filter(about=submitter.reference).values("pk")
        return Q(pk__in=about.union(*(each.values("entry_id") for each in seals)))
    sealing = Q()
    for model, rows in own.items():
        sealing |= Q(Exists(rows.filter(id=OuterRef("object_id"))), model=model)
    # Not EXISTS, for which PostgreSQL may first read every seal of every point.
    first_seal = Subquery(Seal.objects.filter(sealing, entry=OuterRef("pk")).values("pk")[:1])
    return Q(about=submitter.reference) | Q(IsNull(first_seal, False))
