from datetime import date

from dateutil.relativedelta import relativedelta
from django.db import models
from django.urls import reverse

from compliance.models.base import OfMarket
from indices.models import PublishedPrice
from pricing_desk import clock
from pricing_desk.accounts.models import User
from pricing_desk.accounts.roles import Role
from pricing_desk.ledger.models import Record


class ComplaintQuerySet(models.QuerySet["Complaint"]):
    def visible_to(self, user: User) -> "ComplaintQuerySet":
        if user.role == Role.SUBSCRIBER:
            return self.filter(raised_by=user)
        there = self.filter(market_id__in=user.market_ids)
        return there if user.is_senior or user.role == Role.COMPLIANCE else there.filter(investigator=user)


class Complaint(OfMarket):
    """A subscriber's query on a price, which the desk answers; once escalated, a complaint for compliance."""

    class Stage(models.TextChoices):
        QUERY = "query", "With the desk"
        ANSWERED = "answered"
        ESCALATED = "escalated", "With compliance"
        UPHELD = "upheld"
        NOT_UPHELD = "not_upheld", "Not upheld"

    price = models.ForeignKey(PublishedPrice, models.PROTECT, related_name="complaints")
    text = models.TextField()
    raised_by = models.ForeignKey(User, models.PROTECT, related_name="+")
    raised_on = models.DateField()
    stage = models.CharField(max_length=10, choices=Stage)
    acknowledge_by = models.DateField()
    acknowledged_on = models.DateField(null=True, blank=True)
    reply_by = models.DateField()
    replied_on = models.DateField(null=True, blank=True)
    investigator = models.ForeignKey(User, models.PROTECT, null=True, blank=True, related_name="+")

    objects = ComplaintQuerySet.as_manager()

    def __str__(self) -> str:
        return f"{'Complaint' if self.formal else 'Query'} {self.pk}"

    def get_absolute_url(self) -> str:
        return reverse("complaint", args=[self.pk])

    @property
    def formal(self) -> bool:
        return self.stage not in (self.Stage.QUERY, self.Stage.ANSWERED)

    @property
    def overdue(self) -> str:
        if not self.replied_on and self.reply_by < clock.today():
            return "Reply overdue"
        return "Acknowledgement overdue" if not self.acknowledged_on and self.acknowledge_by < clock.today() else ""

    @property
    def recourse_until(self) -> date:
        return self.raised_on + relativedelta(months=6)

    @property
    def correction(self) -> PublishedPrice | None:
        same = self.price.instrument.prices.filter(date=self.price.date, sequence=self.price.sequence)
        return same.filter(revision__gt=self.price.revision).newest_first().first()


class ComplaintStep(Record):
    append_only = True

    class Kind(models.TextChoices):
        ACKNOWLEDGED = "acknowledged"
        ANSWERED = "answered", "The desk's answer"
        ESCALATED = "escalated", "Escalated to compliance"
        ASSIGNED = "assigned", "Investigator appointed"
        NOTE = "note", "Internal note"  # the only kind that the subscriber does not see
        OUTCOME = "outcome"

    complaint = models.ForeignKey(Complaint, models.PROTECT, related_name="steps")
    kind = models.CharField(max_length=12, choices=Kind)
    text = models.TextField(blank=True)
    by = models.ForeignKey(User, models.PROTECT, related_name="+")
    at = models.DateTimeField()

    @property
    def chain(self) -> str:
        return self.complaint.chain
