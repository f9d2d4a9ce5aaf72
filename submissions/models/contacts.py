from django.db import models

from pricing_desk.accounts.models import User
from submissions.models.submitters import SourceRecord, Submitter


class Contact(SourceRecord):
    """Someone who is authorised to report for a company, until they depart. `account` opens the portal to them."""

    class Office(models.TextChoices):
        FRONT = "front", "Front office"
        BACK = "back", "Back office"

    submitter = models.ForeignKey(Submitter, models.PROTECT, related_name="contacts")
    name = models.CharField(max_length=100)
    email = models.EmailField(blank=True)
    phone = models.CharField(max_length=40, blank=True)
    office = models.CharField(max_length=5, choices=Office)
    departed = models.BooleanField(default=False)
    account = models.OneToOneField(User, models.PROTECT, null=True, blank=True, related_name="contact")

    def __str__(self) -> str:
        return f"contact {self.pk}"
