import uuid
from typing import Any

from django.db import models
from django.urls import reverse

from pricing_desk.accounts.models import User
from pricing_desk.ledger.models import Record
from submissions.models.documents import Document
from submissions.models.points import DataPoint
from submissions.models.submitters import Submitter


class ReceiptQuerySet(models.QuerySet["Receipt"]):
    def visible_to(self, user: User) -> "ReceiptQuerySet":
        """A contributor's own company's, while they are its authorised contact."""
        return self.filter(submitter__contacts__account=user, submitter__contacts__departed=False)


class Receipt(Record):
    """For what a contributor sent in one go: some deals, or a sheet."""

    append_only = True

    number = models.UUIDField(default=uuid.uuid4, unique=True)  # a serial number would tell how much others send
    submitter = models.ForeignKey(Submitter, models.PROTECT, related_name="receipts")
    by = models.ForeignKey(User, models.PROTECT, related_name="+")
    received_at = models.DateTimeField()
    key = models.CharField("idempotency key", max_length=100, blank=True)
    fingerprint = models.CharField(max_length=64)  # of the request, to tell a retry from a key used again
    added = models.PositiveIntegerField()
    known = models.PositiveIntegerField(default=0)  # a sheet's rows that had been sent before
    point_ids = models.JSONField(default=list, blank=True)  # a sheet's points are its document's instead
    file_name = models.CharField(max_length=200, blank=True)
    notes = models.JSONField(default=list, blank=True)  # how its sheet was read, such as a footer that was left out
    document = models.ForeignKey(Document, models.PROTECT, null=True, blank=True, related_name="receipts")

    objects = ReceiptQuerySet.as_manager()

    class Meta:
        constraints = [
            models.UniqueConstraint(fields=["submitter", "key"], condition=~models.Q(key=""), name="contributed_once")
        ]

    def get_absolute_url(self) -> str:
        return reverse("receipt", args=[self.number])

    @property
    def chain(self) -> str:
        """Held before any price's, and by nothing else, so a company's retries wait only for each other."""
        return f"contributor:{self.submitter_id}"

    def as_sent(self) -> Any:
        """Each point's first state, which shows nothing that the desk did with it afterwards."""
        own = DataPoint.objects.filter(document=self.document_id).values("id") if self.document_id else self.point_ids
        return DataPoint.history.filter(history_type="+", id__in=own).select_related("instrument").order_by("row", "id")
