from pathlib import Path

from django.conf import settings
from django.db import models

from pricing_desk.accounts.models import User
from pricing_desk.ledger.models import Record


class Document(Record):
    """A file kept as evidence. It is stored under its hash, so its name never reaches the file system."""

    append_only = True

    name = models.CharField(max_length=200)
    sha256 = models.CharField(max_length=64, db_index=True)
    size = models.BigIntegerField()
    added_at = models.DateTimeField()
    added_by = models.ForeignKey(User, models.PROTECT, related_name="+")

    def __str__(self) -> str:
        return f"document {self.pk}"

    @property
    def chain(self) -> str:
        return "documents"

    @property
    def path(self) -> Path:
        return settings.MEDIA_ROOT / self.sha256[:2] / self.sha256
