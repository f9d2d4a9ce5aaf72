from datetime import date
from functools import cached_property

from django.db import models
from django.urls import reverse

from compliance.models.base import OfMarket
from indices.engine import Methodology
from indices.engine.stored import load_methodology
from indices.models import Instrument, MethodologyVersion
from pricing_desk import clock
from pricing_desk.accounts.models import User
from pricing_desk.ledger.models import Record


class Seat(Record):
    """An office that a member of staff holds beside their one role."""

    class Kind(models.TextChoices):
        COMMITTEE = "committee", "Methodology committee"
        MANAGING_DIRECTOR = "managing_director", "Managing director"

    holder = models.ForeignKey(User, models.PROTECT, related_name="offices")
    kind = models.CharField(max_length=20, choices=Kind)
    ended = models.BooleanField(default=False)

    class Meta:
        constraints = [
            models.UniqueConstraint(fields=["holder"], condition=models.Q(ended=False), name="one_seat_a_person")
        ]


class Consultation(OfMarket):
    """A proposal to change or cease a live price, or the yearly review of a market's methodologies."""

    class Kind(models.TextChoices):
        CHANGE = "change", "Methodology change"
        CESSATION = "cessation"
        REVIEW = "review", "Yearly review"

    class Stage(models.TextChoices):
        DRAFT = "draft"
        CONSULTING = "consulting"
        APPROVING = "approving", "Awaiting approval"
        ADOPTED = "adopted"
        DROPPED = "dropped", "Not adopted"

    kind = models.CharField(max_length=10, choices=Kind)
    instrument = models.ForeignKey(Instrument, models.PROTECT, null=True, blank=True, related_name="consultations")
    base = models.ForeignKey(MethodologyVersion, models.PROTECT, null=True, blank=True, related_name="+")
    settings = models.JSONField(default=dict, blank=True)  # a change's proposed methodology
    versions = models.JSONField(default=dict, blank=True)  # a review's prices: {code: its version's number}
    material = models.BooleanField(default=False)
    outline = models.TextField()
    rationale = models.TextField()
    proposed_by = models.ForeignKey(User, models.PROTECT, related_name="+")

    stage = models.CharField(max_length=10, choices=Stage, default=Stage.DRAFT)
    announced_on = models.DateField(null=True, blank=True)
    closes_on = models.DateField()  # the last day for comments
    effective_on = models.DateField(null=True, blank=True)
    decision = models.TextField(blank=True)  # with the answer to the comments; public once it is finished
    recommended_by = models.ForeignKey(User, models.PROTECT, null=True, blank=True, related_name="+")
    round = models.PositiveSmallIntegerField(default=0)  # a vote is on one recommendation
    finished_on = models.DateField(null=True, blank=True)

    def __str__(self) -> str:
        return f"{self.get_kind_display()}: {self.instrument or self.market}"

    def get_absolute_url(self) -> str:
        return reverse("consultation", args=[self.pk])

    @cached_property
    def proposed(self) -> Methodology:
        return load_methodology(self.settings)

    @property
    def instruments(self) -> list[Instrument]:
        return [self.instrument] if self.instrument else list(Instrument.objects.filter(code__in=self.versions))

    @property
    def today(self) -> date:
        return self.instrument.today if self.instrument else clock.today()

    @property
    def takes_comments(self) -> bool:
        return self.stage == self.Stage.CONSULTING and self.today <= self.closes_on

    @property
    def regulated(self) -> bool:
        """Before the change or after it, so that the mark itself cannot be dropped without the managing director."""
        return bool(self.base and (self.base.methodology.regulated or (self.settings and self.proposed.regulated)))

    @property
    def standing(self) -> tuple[str, str]:
        """In words, with its tag's class."""
        if self.stage == self.Stage.CONSULTING:
            return ("Open for comments", "info") if self.takes_comments else ("Awaiting a decision", "warn")
        tones: dict[str, str] = {self.Stage.APPROVING: "warn", self.Stage.ADOPTED: "good"}
        done = self.kind == self.Kind.REVIEW and self.stage == self.Stage.ADOPTED
        return "Completed" if done else self.get_stage_display(), tones.get(self.stage, "")


class OfConsultation(Record):
    append_only = True

    consultation = models.ForeignKey(Consultation, models.PROTECT, related_name="%(class)ss")
    by = models.ForeignKey(User, models.PROTECT, related_name="+")
    at = models.DateTimeField()

    class Meta:
        abstract = True

    @property
    def chain(self) -> str:
        return self.consultation.chain


class Comment(OfConsultation):
    text = models.TextField()
    public = models.BooleanField(default=False)
    sender = models.CharField(max_length=200, blank=True)  # of one that an editor received and recorded


class Vote(OfConsultation):
    round = models.PositiveSmallIntegerField()
    seat = models.CharField(max_length=20, choices=Seat.Kind)
    approves = models.BooleanField()
    note = models.TextField(blank=True)

    class Meta:
        constraints = [models.UniqueConstraint(fields=["consultation", "round", "by"], name="one_vote_a_person")]
