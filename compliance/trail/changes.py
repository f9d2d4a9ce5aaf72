"""What entries changed: each sealed record's values before and after, from its history."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from datetime import UTC, datetime
from typing import Any

from django.apps import apps
from django.db import models
from django.db.models.functions import RowNumber

from indices.models import Instrument
from pricing_desk.accounts.models import Market, User
from pricing_desk.ledger.digests import as_stored, canonical, row_digest
from pricing_desk.ledger.models import Entry, Seal
from pricing_desk.ledger.verification import ERASED, REDACTED
from pricing_desk.tabular.writing import Value
from submissions.models import Group, Submitter

MOST_RECORDS = 50  # of one entry; an import seals thousands
LONGEST = 2000  # characters of one value
NAMED = (User, Submitter, Group, Instrument, Market)
SECRET = ("secret_hash", "salt")
COLUMNS = ("at", "chain", "number", "person", "action", "about", "reason", "details", "changes", "hash")


@dataclass
class Change:
    record: str
    note: str = ""
    values: list[tuple[str, str, str]] = field(default_factory=list)  # (field, before, after)

    def __str__(self) -> str:
        values = (f"{name}: {f'{old} → ' if old else ''}{new or 'blank'}" for name, old, new in self.values)
        return f"{self.record}: {'; '.join(filter(None, (self.note, *values)))}"


def changes_of(entries: Sequence[Entry]) -> dict[int, list[Change]]:
    """By entry, in a few queries for each kind of record, however many entries there are."""
    place = models.Window(RowNumber(), partition_by="entry", order_by="id")
    seals = Seal.objects.filter(entry__in=entries).annotate(place=place).filter(place__lte=MOST_RECORDS + 1)
    by_model: dict[str, list[Seal]] = defaultdict(list)
    found = defaultdict(list)
    for seal in (shown := list(seals.order_by("id"))):
        by_model[seal.model].append(seal)
    changes = {seal.pk: change for label, own in by_model.items() for seal, change in _changes(label, own)}
    more = Change("Further records", f"only the first {MOST_RECORDS} are shown")
    for seal in shown:
        found[seal.entry_id].append(changes[seal.pk] if seal.place <= MOST_RECORDS else more)
    return found


def export_rows(page: Sequence[Entry]) -> Iterator[list[Value]]:
    changes = changes_of(page)
    for entry in page:
        which: list[Value] = [entry.at.astimezone(UTC), entry.chain, entry.number, entry.actor.username]
        details, changed = canonical(entry.details) if entry.details else "", "\n".join(map(str, changes[entry.pk]))
        yield [*which, entry.action, entry.about, entry.reason, details, changed, entry.hash]


def _changes(label: str, seals: list[Seal]) -> Iterator[tuple[Seal, Change]]:
    model: Any = apps.get_model(label)
    ids, names = {seal.object_id for seal in seals}, model.sealed_fields()
    states = {
        (state["id"], row_digest((name, state[name]) for name in names)): state
        for state in model.history.filter(id__in=ids).values("id", *names)
    }
    earlier: dict[int, str | None] = {}
    last: dict[int, str] = {}
    every = Seal.objects.filter(model=label, object_id__in=ids).exclude(digest__startswith=REDACTED)
    for pk, object_id, digest in every.order_by("entry_id").values_list("pk", "object_id", "digest"):
        earlier[pk], last[object_id] = last.get(object_id), digest
    shown = [each for each in model._meta.concrete_fields if each.attname in names and each.name not in SECRET]
    related = {
        each.name: each.related_model.objects.in_bulk({state[each.attname] for state in states.values()} - {None})
        for each in shown
        if each.related_model in NAMED
    }
    for seal in seals:
        change = Change(f"{str(model._meta.verbose_name).capitalize()} {seal.object_id}")
        previous = earlier.get(seal.pk) or ""
        before, after = states.get((seal.object_id, previous)), states.get((seal.object_id, seal.digest))
        if seal.digest == ERASED or seal.digest.startswith(REDACTED):
            change.note = "erased" if seal.digest == ERASED else "personal details erased"
        elif not after:
            change.note = "its values have since been erased"
        else:
            change.note = "" if before else "its earlier values were erased" if previous else "added"
            for each in shown:
                old, new = (_shown(state and state[each.attname], related.get(each.name)) for state in (before, after))
                if before[each.attname] != after[each.attname] if before else new not in ("", "no"):
                    change.values.append((str(each.verbose_name).capitalize(), old, new))
        yield seal, change


def _shown(value: Any, named: dict[int, Any] | None) -> str:
    if value in (None, "", [], {}):
        return ""
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, datetime):
        return f"{value.astimezone(UTC):%Y-%m-%d %H:%M:%S} UTC"
    text = canonical(value) if isinstance(value, dict | list) else str(named[value] if named else as_stored(value))
    return text if len(text) <= LONGEST else f"{text[:LONGEST]}…"
