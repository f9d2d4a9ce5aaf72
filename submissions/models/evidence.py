from django.db import models

from pricing_desk.accounts.models import User
from pricing_desk.ledger.models import Record
from submissions.models.documents import Document
from submissions.models.points import DataPoint


class Evidence(Record):
    """One step in proving a point: the desk asks, and the source sends a document or refuses."""

    append_only = True

    class Step(models.TextChoices):
        QUERIED = "queried", "Sent far from the last price"  # the desk's own mark on a contributor's point
        REQUESTED = "requested", "Evidence asked for"
        ATTACHED = "attached", "Evidence attached"
        REFUSED = "refused", "Evidence refused"

    point = models.ForeignKey(DataPoint, models.PROTECT, related_name="evidence")
    step = models.CharField(max_length=9, choices=Step)
    note = models.TextField(blank=True)
    document = models.ForeignKey(Document, models.PROTECT, null=True, blank=True, related_name="evidence")
    at = models.DateTimeField()
    by = models.ForeignKey(User, models.PROTECT, related_name="+")

    @property
    def chain(self) -> str:
        return self.point.chain

    @property
    def tone(self) -> str:
        return {"attached": "good", "refused": "bad"}.get(self.step, "warn")
