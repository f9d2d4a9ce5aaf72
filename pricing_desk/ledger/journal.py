"""Saving records and writing the ledger, always together."""

from collections.abc import Iterable, Sequence
from typing import Any

from django.core.exceptions import ValidationError
from django.db import models, transaction
from simple_history.utils import bulk_create_with_history

from pricing_desk import clock
from pricing_desk.common.refusals import Refused
from pricing_desk.ledger.digests import as_stored, canonical
from pricing_desk.ledger.models import DESK_CHAIN, Chain, Entry, Seal, Sealed

BATCH = 2000  # records under one entry


def lock(chain: str) -> Chain:
    """Hold a chain until the transaction ends. Read what you will change only after this."""
    held = Chain.objects.select_for_update()
    if found := list(held.filter(name=chain)):
        return found[0]
    Chain.objects.bulk_create([Chain(name=chain)], ignore_conflicts=True)
    return held.get(name=chain)


@transaction.atomic(savepoint=False)
def record(
    actor: Any, action: str, *records: Sealed, about: Sealed | None = None, reason: str = "", **details: Any
) -> Entry:
    """Save whole records, in order, and seal them under one entry on the chain of `about` (or of the first).

    Keep names, contact details and other personal data out of `details`: an entry can never be erased.
    """
    subject = about or (records[0] if records else None)
    chain = lock(subject.chain if subject else DESK_CHAIN)
    at = clock.now()
    for each in records:
        check(each)
        each._history_user, each._history_date = actor, at  # type: ignore[attr-defined]
        each.save()
    seals = {(each._meta.label_lower, each.pk): each.row_digest() for each in records}
    sealed = [(*which, digest) for which, digest in seals.items()]
    return append(chain, actor, action, sealed, subject.reference if subject else "", reason, details)


@transaction.atomic(savepoint=False)
def record_many(
    actor: Any, action: str, records: Sequence[Sealed], about: Sealed | None = None, **details: Any
) -> None:
    """Insert many new records of one model and one chain."""
    for start in range(0, len(records), BATCH):
        batch = records[start : start + BATCH]
        chain = lock((about or batch[0]).chain)
        for each in batch:
            check(each)
        saved = bulk_create_with_history(batch, type(batch[0]), default_user=actor, default_date=clock.now())
        seals = [(each._meta.label_lower, each.pk, each.row_digest()) for each in saved]
        append(chain, actor, action, seals, about.reference if about else "", "", details)


def append(
    chain: Chain,
    actor: Any,
    action: str,
    seals: Iterable[tuple[str, int, str]],
    about: str = "",
    reason: str = "",
    details: dict[str, Any] | None = None,
) -> Entry:
    """Add an entry to a locked chain, for records that are already saved."""
    seals = list(seals)
    entry = Entry(chain=chain.name, number=chain.length + 1, at=clock.now(), actor=actor, action=action, about=about)
    entry.reason, entry.details = _text(reason, "reason"), as_stored(details or {})
    entry.hash = entry.link(chain.head, seals)
    entry.save()
    Seal.objects.bulk_create(Seal(entry=entry, model=model, object_id=pk, digest=digest) for model, pk, digest in seals)
    chain.length, chain.head = entry.number, entry.hash
    chain.save(force_update=True)
    return entry


def check(record: Sealed) -> None:
    """Refuse what a database would cut, round or reject, so that the digest is of what is really stored."""
    for field in record._meta.concrete_fields:
        if field.is_relation or field.primary_key or field.name in record.unsealed:
            continue
        value = getattr(record, field.attname)
        if isinstance(field, models.JSONField):
            text = canonical(value)
            _text(text.replace("\\\\", "").replace("\\u0000", "\0"), field.name)
            value = as_stored(value)
        elif isinstance(value, str):
            _text(value, field.name)
        elif isinstance(field, models.DecimalField) and value is not None:
            # An int has another digest than the Decimal that the database gives back.
            setattr(record, field.attname, value := field.to_python(value))
            value = value.normalize()
        try:
            if not (isinstance(field, models.JSONField) or (field.blank and value in field.empty_values)):
                value = field.clean(value, record)
        except ValidationError as error:
            raise Refused(f"{str(field.verbose_name).capitalize()}: {error.messages[0]}", field.name) from error
        if not isinstance(field, models.DecimalField):
            setattr(record, field.attname, value)


def _text(value: str, field: str) -> str:
    if "\0" in value:
        raise Refused(f"The {field} holds a NUL character, which cannot be stored.", field)
    return value
