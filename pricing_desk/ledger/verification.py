"""Checking the chains, and every stored record against them. Each check yields what is wrong, in flat memory."""

from collections.abc import Callable, Collection, Iterable, Iterator
from contextlib import contextmanager
from datetime import datetime
from heapq import merge
from itertools import groupby, islice
from operator import itemgetter
from typing import Any, TypeVar

from dateutil.relativedelta import relativedelta
from django.db import DatabaseError, connection, transaction
from django.db.models import Exists, OuterRef, QuerySet

from pricing_desk import clock
from pricing_desk.ledger import guards
from pricing_desk.ledger.digests import digest_of, row_digest
from pricing_desk.ledger.models import Chain, Entry, Seal, Sealed, sealed_models

T = TypeVar("T")
CHUNK = 500
KEPT_FOR = relativedelta(years=5)
# Two seals that are no row's digest. Neither is hexadecimal, so neither can be mistaken for one.
ERASED = "erased"  # the row and its history are gone
REDACTED = "redacted:"  # personal details were blanked in its history; a digest of what is left follows
# What reading a value that the desk never wrote can raise.
MANGLED = (ValueError, TypeError, ArithmeticError, LookupError, AttributeError, DatabaseError)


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


def retention_horizon() -> datetime:
    """What was recorded after this moment must be kept."""
    return clock.now() - KEPT_FOR


def redaction_seal(states: Iterable[str]) -> str:
    return (REDACTED + digest_of([digest for digest, _ in groupby(states)]))[:64]


def surviving(
    rows: QuerySet, read: Callable[[Any], T], lost: Callable[[int], T], key: str = "id", chunk: int = CHUNK
) -> Iterator[T]:
    """`read(row)` for each of the ordered rows, or `lost(its key)` for one that cannot be read."""
    done = 0
    try:
        for row in rows.iterator(chunk):
            yield read(row)
            done += 1
    except MANGLED:
        # The cursor is spoilt, so the rest go batch by batch, and a bad batch row by row.
        keys = islice(rows.prefetch_related(None).values_list("pk", key).iterator(chunk), done, None)
        while batch := dict(islice(keys, chunk)):
            try:
                yield from [read(row) for row in rows.filter(pk__in=batch)]
            except MANGLED:
                for pk, name in batch.items():
                    try:
                        yield read(rows.get(pk=pk))
                    except MANGLED:
                        yield lost(name)


def check_guards() -> Iterator[str]:
    if missing := guards.missing():
        tables = sorted({table for table, _ in missing})
        yield f"The database's guard is missing on {len(tables)} table(s), such as {tables[0]}. Run init to mend it."


def check_chains() -> Iterator[str]:
    """One pass in the order of writing, which within a chain is the order of its numbers."""
    ends: dict[str, tuple[int, str]] = {}
    entries = surviving(Entry.objects.order_by("id"), lambda entry: (entry.pk, entry), lambda pk: (pk, None))
    seals = Seal.objects.order_by("entry_id").values_list("entry_id", "model", "object_id", "digest")
    sealing = ((seal[0], seal[1:]) for seal in seals.iterator(CHUNK))
    for pk, found in groupby(merge(entries, sealing, key=itemgetter(0)), itemgetter(0)):
        entry, *own = (each for _, each in found)
        if isinstance(entry, tuple):
            yield f"{entry[0]}:{entry[1]} is sealed by a ledger entry that was deleted."
            continue
        entry = entry or Entry.objects.only("chain", "number", "action", "about", "hash").get(pk=pk)
        if not (isinstance(entry.number, int) and isinstance(entry.chain, str)):
            yield f"The {entry} was altered: it has no place in a chain."
            continue
        number, head = ends.get(entry.chain, (0, ""))
        if problem := _entry_fault(entry, own, number, head):
            yield problem
        ends[entry.chain] = max(number, entry.number), entry.hash
    recorded = {chain.name: (chain.length, chain.head) for chain in Chain.objects.all()}
    for name in sorted(recorded.keys() | ends.keys()):
        (number, head), (length, last) = ends.get(name, (0, "")), recorded.get(name, (0, ""))
        if number < length:
            yield f"Chain {name} was truncated: it ends at entry {number}, and should have {length}."
        elif number > length:
            yield f"Chain {name} has entries inserted past its recorded head, entry {length}."
        elif head != last:
            yield f"Chain {name} does not end in its recorded head."


def _entry_fault(entry: Entry, seals: list[Any], number: int, head: str) -> str:
    which = f"The {entry} ({entry.action}, {entry.about or 'the desk'})"
    if entry.number > number + 1 and not Entry.objects.filter(chain=entry.chain, number=number + 1).exists():
        span = f"entry {number + 1} was" if entry.number == number + 2 else f"{number + 1} to {entry.number - 1} were"
        return f"In chain {entry.chain}, {span} deleted."
    if entry.number != number + 1:
        return f"{which} is out of order."
    try:
        holds = not entry.get_deferred_fields() and entry.link(head, seals) == entry.hash
    except MANGLED:
        holds = False
    return "" if holds else f"{which} was altered: it does not match its hash."


def check_records() -> Iterator[str]:
    for model in sealed_models():
        yield from check_model(model)


def check_erasures() -> Iterator[str]:
    same = Seal.objects.filter(model=OuterRef("model"), object_id=OuterRef("object_id")).exclude(digest=ERASED)
    early = Seal.objects.filter(Exists(same.filter(entry__at__gt=retention_horizon())), digest=ERASED)
    for seal in early.order_by("id").iterator(CHUNK):
        yield f"{seal.model}:{seal.object_id} was erased within its five years."


def check_model(model: type[Sealed], only: Collection[int] | None = None) -> Iterator[str]:
    """A row must be as its last seal left it, and its history must be the states that were sealed."""
    label, fields = model._meta.label_lower, model.sealed_fields()
    seals, rows, history = Seal.objects.filter(model=label), model._base_manager.all(), model.history.all()
    if only is not None:
        seals, rows, history = seals.filter(object_id__in=only), rows.filter(pk__in=only), history.filter(id__in=only)
    sealed = seals.order_by("object_id", "entry_id").values_list("object_id", "digest", "entry__actor_id")
    streams = [
        ((pk, 0, (digest, actor)) for pk, digest, actor in sealed.iterator(CHUNK)),
        _states(rows.order_by("id"), fields, 1),
        _states(history.order_by("id", "history_id"), fields, 2, "history_user_id"),
    ]
    for pk, found in groupby(merge(*streams, key=itemgetter(0)), itemgetter(0)):
        states: tuple[list, list, list] = ([], [], [])
        for _, stream, state in found:
            states[stream].append(state)
        if problem := _compare(*states):
            yield f"{str(model._meta.verbose_name).capitalize()} {pk} ({label}:{pk}) {problem}."


State = tuple[str, int | None]  # a digest, and who left the record so


def _states(rows: QuerySet, fields: tuple[str, ...], stream: int, *by: str) -> Iterator[tuple[int, int, State]]:
    return surviving(
        rows.values_list(*fields, "id", *by),
        lambda row: (row[len(fields)], stream, (row_digest(zip(fields, row, strict=False)), row[-1] if by else None)),
        lambda pk: (pk, stream, ("unreadable", None)),
    )


def _compare(seals: list[State], row: list[State], history: list[State]) -> str:
    if not seals:
        return "was inserted outside the ledger"
    if seals[-1][0] == ERASED:
        return "was inserted again after its erasure" if row or history else ""
    if not row:
        return "was deleted"
    plain = [seal for seal in seals if not seal[0].startswith(REDACTED)]
    if not plain or row[0][0] != plain[-1][0]:
        return "was altered outside the ledger"
    return "" if history == seals or _history_holds(seals, history) else "has a history that differs from the ledger"


def _history_holds(seals: list[State], history: list[State]) -> bool:
    history = _changes(history)
    marks = [position for position, (digest, _) in enumerate(seals) if digest.startswith(REDACTED)]
    if not marks:
        return history == _changes(seals)
    # A redaction's entry seals what was left of the history, and the next entry the record as it then stood.
    since = _changes(seals[marks[-1] + 1 :])
    split = len(history) - len(since) + 1
    left = redaction_seal(digest for digest, _ in history[:split])
    return bool(since) and split > 0 and left == seals[marks[-1]][0] and history[split:] == since[1:]


def _changes(states: Iterable[State]) -> list[State]:
    return [next(same) for _, same in groupby(states, itemgetter(0))]
