from django.db import models

from pricing_desk.accounts.models import User
from submissions.models.documents import Document
from submissions.models.submitters import SourceRecord, Submitter


class Diligence(SourceRecord):
    """One of the things that keep a submitter in good standing, and the day on which it was done."""

    append_only = True

    class Kind(models.TextChoices):
        CONDUCT = "conduct", "Code of conduct accepted"
        POLICY_NOTICE = "policy_notice", "Yearly policy notice sent"
        REVIEW = "review", "Periodic review"

    submitter = models.ForeignKey(Submitter, models.PROTECT, related_name="diligence")
    kind = models.CharField(max_length=13, choices=Kind)
    date = models.DateField()
    note = models.TextField(blank=True)
    document = models.ForeignKey(Document, models.PROTECT, null=True, blank=True, related_name="diligence")
    by = models.ForeignKey(User, models.PROTECT, related_name="+")
