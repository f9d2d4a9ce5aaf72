"""The only two ways in which anything leaves the desk. Each is recorded, so `verify` can tell it from tampering."""

from collections import Counter, defaultdict
from collections.abc import Collection, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from functools import partial
from itertools import islice
from typing import Any

from django.db import connection, models, transaction

from compliance.models import Case, Complaint, Declaration
from indices.models import Instrument
from pricing_desk.accounts.access import require
from pricing_desk.accounts.models import Notification, User
from pricing_desk.accounts.roles import STAFF, Role
from pricing_desk.common.refusals import Refused, required
from pricing_desk.ledger import guards
from pricing_desk.ledger.digests import row_digest
from pricing_desk.ledger.journal import BATCH, append, lock, record
from pricing_desk.ledger.models import DESK_CHAIN, Entry, Seal, Sealed
from pricing_desk.ledger.verification import ERASED, check_model, redaction_seal, retention_horizon
from reviews.models import Session
from submissions.models import Contact, DataPoint, Document, Receipt

ERASERS = (Role.COMPLIANCE,)
Rows = dict[Any, set[Any]]  # primary keys, by model


@dataclass
class Erased:
    records: Counter[str] = field(default_factory=Counter)
    held: int = 0  # old enough themselves, but something newer or unfinished rests on them


def erase_expired(actor: User, reason: str, *, really: bool) -> Erased:
    """Erase the inputs and case files that are past their five years. Published figures stay for good."""
    require(actor, ERASERS, "erase records")
    purge, horizon = _Purge(actor, required(reason, "the reason", "reason"), really), retention_horizon()
    for instrument in Instrument.objects.visible_to(actor):
        sessions = instrument.sessions.filter(deadline__lt=horizon)
        points = instrument.points.filter(received_at__lt=horizon)
        if sessions.exists() or points.exists():
            with purge.holding(instrument.chain):
                purge.inputs_of(instrument, sessions, points)
    files: list[models.QuerySet] = [
        Complaint.objects.visible_to(actor).filter(replied_on__lt=horizon.date()),
        Case.objects.visible_to(actor).filter(closed_at__lt=horizon),
        Declaration.objects.filter(on__lt=horizon.date()),
        Receipt.objects.filter(received_at__lt=horizon),
        Document.objects.filter(added_at__lt=horizon),
    ]
    for rows in files:
        by_chain = defaultdict(list)
        for row in rows:
            by_chain[row.chain].append(row)
        for chain, own in by_chain.items():
            with purge.holding(chain):
                for row in own:
                    purge.file(row)
    return purge.erased


@transaction.atomic
def erase_contact(actor: User, contact: Contact, reason: str) -> None:
    require(actor, ERASERS, "erase personal details")
    lock(contact.chain)
    contact = Contact.objects.get(pk=contact.pk)
    if not contact.departed:
        raise Refused("This contact still reports for their company. Mark them as departed first.", "contact")
    _redact(actor, contact, reason, name="Erased", email="", phone="")


@transaction.atomic
def erase_person(actor: User, person: User, reason: str) -> None:
    """A member of staff keeps their username for five years after their last act: the record must name them."""
    require(actor, ERASERS, "erase personal details")
    lock(DESK_CHAIN)
    person = User.objects.get(pk=person.pk)
    if person.is_active:
        raise Refused(f"{person.username} is still active. An administrator must deactivate them first.", "person")
    was_staff = User.history.filter(id=person.pk, role__in=STAFF).exists()
    named = was_staff and Entry.objects.filter(actor=person, at__gt=retention_horizon()).exists()
    _redact(actor, person, reason, name="", email="", **({} if named else {"username": f"erased-{person.pk}"}))
    Notification.objects.filter(user=person).delete()
    # The sign-in library keeps copies of addresses and profiles.
    for relation in User._meta.related_objects:
        if relation.related_model.__module__.startswith("allauth."):
            relation.related_model._base_manager.filter(**{relation.field.name: person}).delete()


def _redact(actor: User, row: Sealed, reason: str, **blanks: str) -> None:
    model, reason = type(row), required(reason, "the reason", "reason")
    _refuse_if_tampered(model, [row.pk])
    history = model.history.filter(id=row.pk)
    if not history.exclude(**blanks).exists():
        raise Refused("Those details have already been erased.")
    with _unguarded():
        history.update(**blanks)
    for name, value in blanks.items():
        setattr(row, name, value)
    states = [row_digest(state.items()) for state in history.order_by("history_id").values(*model.sealed_fields())]
    seal = (model._meta.label_lower, row.pk, redaction_seal(states))
    append(lock(row.chain), actor, "personal_details.erased", [seal], row.reference, reason, {"fields": sorted(blanks)})
    record(actor, "record.resealed", row)


class _Purge:
    def __init__(self, actor: User, reason: str, really: bool) -> None:
        self.actor, self.reason, self.really, self.erased = actor, reason, really, Erased()
        self.chain = ""
        self.seals: list[tuple[str, int, str]] = []
        self.counted: Rows = defaultdict(set)  # in a trial, what would be gone by now

    @contextmanager
    def holding(self, chain: str) -> Iterator[None]:
        if not self.really:
            yield
            return
        with transaction.atomic():
            self.chain = lock(chain).name
            with _unguarded():
                yield
            self._record()

    def inputs_of(self, instrument: Instrument, sessions: Any, points: Any) -> None:
        """A date's sessions and points go together or not at all."""
        kept = list(instrument.sessions.filter(opens__lt=retention_horizon()).exclude(pk__in=sessions.values("pk")))
        for day in list(sessions.order_by("date").values_list("date", flat=True).distinct()):
            own = list(instrument.sessions.filter(date=day))
            inside = {pk for session in own for pk in session.points().values_list("pk", flat=True)}
            rows = _with_dependants({Session: {session.pk for session in own}, DataPoint: inside})
            if any(session.unfinished for session in own) or not self.erase(rows):
                self.erased.held += 1
                kept += own
        windows = [(session.opens, session.deadline) for session in kept]
        strays = (
            pk
            for pk, received in list(points.values_list("pk", "received_at"))
            if pk not in self.counted[DataPoint] and not any(start < received <= end for start, end in windows)
        )
        while batch := set(islice(strays, BATCH)):
            if not self.erase(_with_dependants({DataPoint: batch})):
                self.erased.held += sum(not self.erase(_with_dependants({DataPoint: {pk}})) for pk in batch)

    def file(self, row: Sealed) -> None:
        rows = _with_dependants({type(row): {row.pk}})
        # A document goes only after everything that cites it.
        cited = isinstance(row, Document) and any(
            issubclass(model, Sealed) and model is not Document and pks - self.counted[model]
            for model, pks in rows.items()
        )
        if cited or not self.erase(rows):
            self.erased.held += 1
        elif isinstance(row, Document) and self.really and not Document.objects.filter(sha256=row.sha256).exists():
            transaction.on_commit(partial(row.path.unlink, missing_ok=True))

    def erase(self, rows: Rows) -> bool:
        """All of them, unless one was recorded or changed in the last five years."""
        fresh = {model: pks - self.counted[model] for model, pks in rows.items()}
        sealed = {model: pks for model, pks in fresh.items() if pks and issubclass(model, Sealed)}
        for model, pks in sealed.items():
            seals = Seal.objects.filter(model=model._meta.label_lower, object_id__in=pks)
            if seals.filter(entry__at__gt=retention_horizon()).exists():
                return False
        for model, pks in sealed.items():
            _refuse_if_tampered(model, pks)
            self.erased.records += Counter({str(model._meta.verbose_name): len(pks)})
        if not self.really:
            for model, pks in sealed.items():
                self.counted[model] |= pks
            return True
        for model, pks in rows.items():
            _delete(model._base_manager.filter(pk__in=pks))
        for model, pks in sealed.items():
            _delete(model.history.filter(id__in=pks))
            self.seals += [(model._meta.label_lower, pk, ERASED) for pk in sorted(pks)]
        if len(self.seals) >= BATCH:
            self._record()
        return True

    def _record(self) -> None:
        if self.seals:
            details = {"count": len(self.seals)}
            append(lock(self.chain), self.actor, "records.erased", self.seals, "", self.reason, details)
            self.seals = []


def _with_dependants(roots: Rows) -> Rows:
    """These rows and all that refer to them, however indirectly."""
    found: Rows = defaultdict(set)
    waiting = list(roots.items())
    while waiting:
        model, pks = waiting.pop()
        if pks := pks - found[model]:
            found[model] |= pks
            for link in model._meta.get_fields(include_hidden=True):
                # History tables refer to a row without depending on it.
                if isinstance(link, models.ManyToOneRel) and link.on_delete is not models.DO_NOTHING:
                    referring = link.field.model._base_manager.filter(**{f"{link.field.name}__in": pks})
                    waiting.append((link.field.model, set(referring.values_list("pk", flat=True))))
    return {model: pks for model, pks in found.items() if pks}


def _delete(rows: models.QuerySet) -> None:
    """Not `rows.delete()`, which would write history, and refuse rows that protect each other."""
    meta, quoted = rows.model._meta, connection.ops.quote_name
    which, parameters = rows.order_by().values("pk").query.sql_with_params()
    with connection.cursor() as cursor:
        cursor.execute(f"DELETE FROM {quoted(meta.db_table)} WHERE {quoted(meta.pk.column)} IN ({which})", parameters)


def _refuse_if_tampered(model: type[Sealed], pks: Collection[int]) -> None:
    if problem := next(check_model(model, pks), ""):
        raise Refused(f"{problem} Erasing it would hide that, so it stays. Run verify.")


@contextmanager
def _unguarded() -> Iterator[None]:
    """Inside a transaction, so that no other connection ever sees the guards down."""
    guards.remove()
    yield
    guards.install()
