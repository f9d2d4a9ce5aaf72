from collections.abc import Iterable
from functools import cache
from typing import Any, ClassVar

from django.apps import apps
from django.conf import settings
from django.db import models
from simple_history.models import HistoricalRecords

from pricing_desk.ledger.digests import digest_of, row_digest

DESK_CHAIN = "desk"


class Sealed(models.Model):
    """A row whose every saved state has its digest in the ledger. Save it with `ledger.journal.record`."""

    append_only: ClassVar[bool] = False  # the database then refuses to update it too
    unsealed: ClassVar[tuple[str, ...]] = ()
    history: ClassVar[Any]

    class Meta:
        abstract = True

    @property
    def chain(self) -> str:
        """The chain that its changes go on."""
        return DESK_CHAIN

    @property
    def reference(self) -> str:
        return f"{self._meta.label_lower}:{self.pk}"

    @classmethod
    @cache
    def sealed_fields(cls) -> tuple[str, ...]:
        fields = cls._meta.concrete_fields
        return tuple(field.attname for field in fields if not field.primary_key and field.name not in cls.unsealed)

    def row_digest(self) -> str:
        return row_digest((name, _plain(getattr(self, name))) for name in self.sealed_fields())


class History(HistoricalRecords):
    """Indexed by the record's id alone, which is how it is read. Every other index would slow each write."""

    def copy_fields(self, model: type[models.Model]) -> dict[str, Any]:
        return self._unindexed(super().copy_fields(model))

    def get_extra_fields(self, model: type[models.Model], fields: dict[str, Any]) -> dict[str, Any]:
        return self._unindexed(super().get_extra_fields(model, fields))

    def _unindexed(self, fields: dict[str, Any]) -> dict[str, Any]:
        for name, field in fields.items():
            if name != "id" and isinstance(field, models.Field):
                field.db_index = False  # type: ignore[attr-defined]
        return fields


class Record(Sealed):
    """The base of every business model: sealed in the ledger, with history, and never deleted.

    A field added to a released model must be blank (null, empty or false) in the rows already stored.
    """

    history = History(inherit=True, history_id_field=models.BigAutoField(), user_db_constraint=False)

    class Meta:
        abstract = True


class Chain(models.Model):
    """A chain's last entry. Its row is also the lock under which a price, or the desk's own records, change."""

    name = models.CharField(max_length=80, primary_key=True)
    length = models.BigIntegerField(default=0)
    head = models.CharField(max_length=64, default="")


class Entry(models.Model):
    chain = models.CharField(max_length=80)
    number = models.BigIntegerField()
    at = models.DateTimeField()
    actor = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, related_name="+", db_index=False)
    action = models.CharField(max_length=60)
    about = models.CharField(max_length=80, db_index=True)  # a record's `reference`
    reason = models.TextField(blank=True)
    details = models.JSONField(default=dict, blank=True)
    hash = models.CharField(max_length=64)

    class Meta:
        constraints = [models.UniqueConstraint(fields=["chain", "number"], name="one_entry_per_link")]
        indexes = [models.Index(fields=[*lead, "at", "id"]) for lead in ((), ("chain",), ("actor",), ("action",))]

    def __str__(self) -> str:
        return f"ledger entry {self.number} of chain {self.chain}"

    @property
    def words(self) -> str:
        return self.action.replace(".", " ").replace("_", " ").capitalize()

    def link(self, previous: str, seals: Iterable[tuple[str, int, str]]) -> str:
        """The entry's hash, over the one before it and over its seals as (model, id, digest)."""
        facts = [self.chain, self.number, self.at, self.actor_id, self.action, self.about, self.reason, self.details]
        return digest_of([previous, *facts, sorted(seals)])


class Seal(models.Model):
    """A record's digest as an entry left it."""

    entry = models.ForeignKey(Entry, models.PROTECT, related_name="seals")
    model = models.CharField(max_length=60)
    object_id = models.BigIntegerField()
    digest = models.CharField(max_length=64)

    class Meta:
        indexes = [models.Index(fields=["model", "object_id"])]


def sealed_models() -> list[type[Sealed]]:
    return [model for model in apps.get_models() if issubclass(model, Sealed)]


def _plain(value: Any) -> Any:
    return value.name if isinstance(value, models.fields.files.FieldFile) else value
