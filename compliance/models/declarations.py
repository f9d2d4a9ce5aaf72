from django.db import models

from pricing_desk.accounts.models import User
from pricing_desk.ledger.models import Record


class Declaration(Record):
    """Something that a member of staff must have on record each year."""

    append_only = True

    class Kind(models.TextChoices):
        INTERESTS = "interests", "Conflicts of interest"
        CONDUCT = "conduct", "Code of conduct"
        TRAINING = "training"

    person = models.ForeignKey(User, models.PROTECT, related_name="declarations")
    kind = models.CharField(max_length=10, choices=Kind)
    on = models.DateField()
    text = models.TextField(blank=True)  # the interests, the code's edition, or the course
    conflicts = models.JSONField(default=list, blank=True)  # markets' codes
    recorded_by = models.ForeignKey(User, models.PROTECT, related_name="+")
