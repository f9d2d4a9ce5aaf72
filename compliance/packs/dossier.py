"""Everything behind one published price, as the plain JSON that goes into a pack."""

from typing import Any

from django.db.models import Q, QuerySet

from compliance.models import Checkpoint
from compliance.packs.pseudonyms import Pseudonyms
from indices.models import PublishedPrice
from pricing_desk.accounts.models import User
from pricing_desk.ledger.digests import as_stored
from pricing_desk.ledger.models import Entry, Seal, Sealed
from reviews.display.story import trail_of
from reviews.models import Session
from submissions.models import DataPoint, Evidence, Submitter

LONGEST_RUN = 2000  # unbroken entries before a publication, and from it to its checkpoint


def dossier(price: PublishedPrice, readable: QuerySet[Entry], pseudonyms: Pseudonyms | None) -> dict[str, Any]:
    """`readable` is what the pack's maker may see of the trail, beyond this price's own entries."""
    session = Session.objects.filter(published=price).select_related("calculation").first()
    rows: list[Sealed] = [price.instrument, price.version, price]
    points: list[DataPoint] = []
    own = {_last_entry(row).pk for row in rows}
    if session and session.calculation:
        ids = {*session.points().values_list("id", flat=True), *point_ids(session.calculation.input_data)}
        points = list(DataPoint.objects.filter(pk__in=ids).order_by("id"))
        evidence = list(Evidence.objects.filter(point__in=points).order_by("id"))
        own |= {_last_entry(row).pk for row in evidence}
        rows += [session, session.calculation, *points, *evidence]
        for related in (session.decisions, session.signatures, session.remarks):
            rows += related.order_by("id")
        own |= set(trail_of(session, list(ids)).values_list("pk", flat=True))
    published = _last_entry(price)
    checkpoint, end = _checkpoint_after(published)
    start = Entry.objects.filter(about=session.reference).earliest("id").number if session else published.number
    run = (max(start, published.number - LONGEST_RUN), end)
    entries = Entry.objects.filter(Q(pk__in=own) | Q(chain=price.chain, number__range=run))
    shown = own | set(readable.filter(pk__in=entries.values("pk")).values_list("pk", flat=True))
    records = [_record(row) for row in rows] + _earlier_states(points)
    ledger = _extract(price.chain, list(entries.order_by("number")), shown)
    people = {each["actor_id"] for each in ledger} | {
        value for each in records for name, value in each["fields"].items() if name.endswith("by_id")
    }
    sources = Submitter.objects.filter(pk__in={each["fields"].get("submitter_id") for each in records})
    return {
        "records": [_hidden(each, pseudonyms) for each in records],
        "ledger": [_hidden(each, pseudonyms) for each in ledger],
        "checkpoint": checkpoint and checkpoint.signed,
        "people": {str(person.pk): str(person) for person in User.objects.filter(pk__in=people)},
        "sources": {str(each.pk): f"Company {each.pk}" if pseudonyms else each.name for each in sources},
    }


def point_ids(inputs: dict[str, Any]) -> list[int]:
    """Its own points, and those that the previous session left it."""
    return [point["id"] for point in (*inputs.get("points", ()), *inputs.get("previous", {}).get("points", ()))]


def _last_entry(row: Sealed) -> Entry:
    seals = Seal.objects.filter(model=row._meta.label_lower, object_id=row.pk)
    return Entry.objects.filter(pk__in=seals.values("entry")).latest("id")


def _checkpoint_after(entry: Entry) -> tuple[Checkpoint | None, int]:
    """The first that covers the entry, and the number at which it ends that chain."""
    for checkpoint in Checkpoint.objects.filter(at__gte=entry.at).order_by("at", "id").iterator(10):
        length = checkpoint.signed["chains"].get(entry.chain, {}).get("length", 0)
        if length >= entry.number:
            return (checkpoint, length) if length - entry.number <= LONGEST_RUN else (None, entry.number)
    return None, entry.number


def _record(row: Sealed) -> dict[str, Any]:
    fields = {name: getattr(row, name) for name in row.sealed_fields()}
    return {"model": row._meta.label_lower, "id": row.pk, "fields": as_stored(fields)}


def _earlier_states(points: list[DataPoint]) -> list[dict[str, Any]]:
    now = {point.pk: point.row_digest() for point in points}
    states = (state.instance for state in DataPoint.history.filter(id__in=now).order_by("history_id"))
    return [_record(state) | {"earlier": True} for state in states if state.row_digest() != now[state.pk]]


def _extract(chain: str, entries: list[Entry], shown: set[int]) -> list[dict[str, Any]]:
    before = Entry.objects.filter(chain=chain, number__in=[entry.number - 1 for entry in entries])
    hashes = dict(before.values_list("number", "hash"))
    seals: dict[int, list[Any]] = {entry.pk: [] for entry in entries}
    for pk, *seal in Seal.objects.filter(entry__in=entries).values_list("entry", "model", "object_id", "digest"):
        seals[pk].append(seal)
    extract = []
    for entry in entries:
        facts = ("chain", "number", "at", "actor_id", "action", "about", "reason", "details", "hash")
        link = as_stored({name: getattr(entry, name) for name in facts})
        link |= {"previous": hashes.get(entry.number - 1, ""), "seals": sorted(seals[entry.pk])}
        if entry.reason and entry.pk not in shown:
            link |= {"reason": "[withheld]", "redacted": True}
        extract.append(link)
    return extract


def _hidden(item: dict[str, Any], pseudonyms: Pseudonyms | None) -> dict[str, Any]:
    hidden = pseudonyms.apply(item) if pseudonyms else item
    return item if hidden == item else hidden | {"redacted": True}
