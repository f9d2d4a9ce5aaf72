"""Checking the chains, and every stored record against them. Each check yields what is wrong, in flat memory."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from heapq import merge
from itertools import groupby
from operator import itemgetter
from typing import Any

from django.db import connection, transaction
from django.db.models import QuerySet

from pricing_desk.ledger import guards
from pricing_desk.ledger.digests import row_digest
from pricing_desk.ledger.models import Chain, Entry, Seal, Sealed, sealed_models

CHUNK = 500


@contextmanager
def snapshot() -> Iterator[None]:
    """One unchanging view of the desk, which keeps no writer waiting."""
    if connection.in_atomic_block:
        yield
        return
    connection.ensure_connection()
    wrapper: Any = connection
    mode = getattr(wrapper, "transaction_mode", None)
    try:
        if connection.vendor == "sqlite":
            wrapper.transaction_mode = "DEFERRED"
        with transaction.atomic():
            if connection.vendor == "postgresql":
                connection.cursor().execute("SET TRANSACTION ISOLATION LEVEL REPEATABLE READ READ ONLY")
            yield
    finally:
        if connection.vendor == "sqlite":
            wrapper.transaction_mode = mode


def check_guards() -> Iterator[str]:
    if missing := guards.missing():
        tables = sorted({table for table, _ in missing})
        yield f"The database's guard is missing on {len(tables)} table(s), such as {tables[0]}. Run init to mend it."


def check_chains() -> Iterator[str]:
    chains = {chain.name: chain for chain in Chain.objects.all()}
    for name in sorted({*chains, *Entry.objects.values_list("chain", flat=True).distinct()}):
        yield from check_chain(chains.get(name) or Chain(name=name))
    for seal in Seal.objects.exclude(entry_id__in=Entry.objects.values("id")).iterator():
        yield f"{seal.model}:{seal.object_id} is sealed by a ledger entry that is gone."


def check_chain(chain: Chain) -> Iterator[str]:
    entries = Entry.objects.filter(chain=chain.name).order_by("number")
    seals = Seal.objects.filter(entry__chain=chain.name).order_by("entry__number")
    sealed = groupby(seals.values_list("entry_id", "model", "object_id", "digest").iterator(CHUNK), itemgetter(0))
    pending = next(sealed, None)
    number, head, last_id = 0, "", 0
    for entry in entries.iterator(CHUNK):
        own = []
        if pending and pending[0] == entry.pk:
            own = [seal[1:] for seal in pending[1]]
            pending = next(sealed, None)
        if entry.number != number + 1:
            yield f"Chain {chain.name} lacks the entries between {number} and {entry.number}."
        elif entry.link(head, own) != entry.hash:
            yield f"The {entry} ({entry.action}, {entry.about or 'the desk'}) does not match its hash."
        elif entry.pk < last_id:
            yield f"The {entry} is out of order."
        number, head, last_id = entry.number, entry.hash, entry.pk
    if (number, head) != (chain.length, chain.head):
        yield f"Chain {chain.name} ends at entry {number}, which is not its recorded head (entry {chain.length})."


def check_records() -> Iterator[str]:
    for model in sealed_models():
        yield from check_model(model)


def check_model(model: type[Sealed]) -> Iterator[str]:
    """A row must be as its last seal left it, and its history must be the states that were sealed."""
    label, fields = model._meta.label_lower, model.sealed_fields()
    seals = Seal.objects.filter(model=label).order_by("object_id", "entry_id").values_list("object_id", "digest")
    streams = [
        ((pk, "seal", digest) for pk, digest in seals.iterator(CHUNK)),
        _digests(model._base_manager.order_by("id"), fields, "row"),
        _digests(model.history.order_by("id", "history_id"), fields, "history"),
    ]
    for pk, found in groupby(merge(*streams, key=itemgetter(0)), itemgetter(0)):
        states: dict[str, list[str]] = {"seal": [], "row": [], "history": []}
        for _, kind, digest in found:
            states[kind].append(digest)
        if problem := _compare(states["seal"], states["row"], states["history"]):
            yield f"{str(model._meta.verbose_name).capitalize()} {pk} ({label}:{pk}) {problem}."


def _digests(rows: QuerySet, fields: tuple[str, ...], kind: str) -> Iterator[tuple[int, str, str]]:
    for pk, *values in rows.values_list("id", *fields).iterator(CHUNK):
        yield pk, kind, row_digest(zip(fields, values, strict=True))


def _compare(seals: list[str], row: list[str], history: list[str]) -> str:
    if not seals:
        return "was added outside the ledger"
    if not row:
        return "was deleted"
    if row[0] != seals[-1]:
        return "was changed outside the ledger"
    return "has a history that differs from the ledger" if _changes(history) != _changes(seals) else ""


def _changes(digests: Iterable[str]) -> list[str]:
    return [digest for digest, _ in groupby(digests)]
