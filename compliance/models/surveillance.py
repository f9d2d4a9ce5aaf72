from django.db import models
from django.urls import reverse

from compliance.models.base import OfMarket
from pricing_desk.accounts.models import Market, User
from pricing_desk.ledger.models import Record
from reviews.models import Session


class Observation(models.Model):
    """What the detectors need of a published session: an index over its calculation, made again if it is lost."""

    session = models.OneToOneField(Session, models.PROTECT, primary_key=True, related_name="observation")
    seen = models.JSONField()


class Sweep(models.Model):
    """The clock's last daily look at a market, and what it has already told people of."""

    market = models.OneToOneField(Market, models.PROTECT, primary_key=True, related_name="sweep")
    on = models.DateField()
    told = models.JSONField(default=list)


class CaseQuerySet(models.QuerySet["Case"]):
    def visible_to(self, user: User) -> "CaseQuerySet":
        return self.filter(market_id__in=user.market_ids)


class Case(OfMarket):
    class Finding(models.TextChoices):
        NO_CONCERN = "no_concern", "No concern"
        ERROR = "error", "An honest error"
        PROCESS = "process", "A failure of process"
        ABUSE = "abuse", "Suspected abuse"

    title = models.CharField(max_length=300)
    summary = models.TextField()
    alert = models.CharField(max_length=200, blank=True)  # the key of the alert that it was opened on
    evidence = models.JSONField(default=list, blank=True)  # as the alert showed it then
    opened_by = models.ForeignKey(User, models.PROTECT, related_name="+")
    opened_at = models.DateTimeField()
    assignee = models.ForeignKey(User, models.PROTECT, null=True, blank=True, related_name="+")
    finding = models.CharField(max_length=12, choices=Finding, blank=True)
    conclusion = models.TextField(blank=True)
    closed_by = models.ForeignKey(User, models.PROTECT, null=True, blank=True, related_name="+")
    closed_at = models.DateTimeField(null=True, blank=True)

    objects = CaseQuerySet.as_manager()

    def __str__(self) -> str:
        return f"Case {self.pk}"

    def get_absolute_url(self) -> str:
        return reverse("case", args=[self.pk])


class CaseNote(Record):
    append_only = True

    case = models.ForeignKey(Case, models.PROTECT, related_name="notes")
    text = models.TextField()
    by = models.ForeignKey(User, models.PROTECT, related_name="+")
    at = models.DateTimeField()

    @property
    def chain(self) -> str:
        return self.case.chain
