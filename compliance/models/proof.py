import json

from django.db import models

from pricing_desk import clock
from pricing_desk.accounts.models import User
from pricing_desk.ledger.models import Record


class Checkpoint(Record):
    """The desk's own copy, for downloading. Only a copy kept elsewhere proves anything."""

    CHAIN = "checkpoints"
    append_only = True

    at = models.DateTimeField(db_index=True)
    by = models.ForeignKey(User, models.PROTECT, related_name="+")
    signed = models.JSONField()

    @property
    def chain(self) -> str:
        return self.CHAIN

    @property
    def file_name(self) -> str:
        return f"checkpoint-{self.at:%Y%m%dT%H%M%SZ}-{self.pk}.json"

    @property
    def content(self) -> bytes:
        return json.dumps(self.signed, indent=1, sort_keys=True).encode() + b"\n"


class GrantQuerySet(models.QuerySet["Grant"]):
    def in_force(self) -> "GrantQuerySet":
        return self.filter(revoked=False, expires_on__gte=clock.today())


class Grant(Record):
    """An outside auditor's read-only access to some prices on some dates."""

    auditor = models.ForeignKey(User, models.PROTECT, related_name="grants")
    codes = models.JSONField()
    first = models.DateField()
    last = models.DateField()
    expires_on = models.DateField()  # its last day, in UTC
    purpose = models.TextField()
    granted_by = models.ForeignKey(User, models.PROTECT, related_name="+")
    revoked = models.BooleanField(default=False)

    objects = GrantQuerySet.as_manager()

    @property
    def expired(self) -> bool:
        return self.expires_on < clock.today()
