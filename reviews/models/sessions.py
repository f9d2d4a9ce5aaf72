from datetime import datetime

from django.db import models
from django.urls import reverse

from indices.engine import Methodology
from indices.engine.methodology import DERIVED
from indices.engine.schedule import publication_mode
from indices.models import Instrument, MethodologyVersion, PublishedPrice
from indices.models.fields import FigureField
from indices.models.instruments import OfInstrument
from pricing_desk import clock
from pricing_desk.accounts.models import User
from submissions.models import DataPoint
from submissions.models.points import DataPointQuerySet


class Stage(models.TextChoices):
    COLLECTING = "collecting"
    WITH_REPORTER = "with_reporter", "With reporter"
    IN_REVIEW = "in_review", "In peer review"
    AWAITING_SIGN_OFF = "awaiting_sign_off", "Awaiting sign-off"
    SIGNED_OFF = "signed_off", "Signed off"
    SCHEDULED = "scheduled"  # a derived price, before its time
    AWAITING_INPUTS = "awaiting_inputs", "Awaiting inputs"
    PUBLISHED = "published"
    MISSED = "missed"
    CANCELLED = "cancelled"


DRAFT = (Stage.COLLECTING, Stage.WITH_REPORTER)
SIGNED = (Stage.IN_REVIEW, Stage.AWAITING_SIGN_OFF, Stage.SIGNED_OFF)
AUTOMATIC = (Stage.SCHEDULED, Stage.AWAITING_INPUTS)
UNFINISHED = (*DRAFT, *SIGNED, *AUTOMATIC)

# stage: (who acts next, what they do, its tag's class)
STAGE_WORDS: dict[str, tuple[str, str, str]] = {
    Stage.COLLECTING: ("Reporters collect", "Submit", ""),
    Stage.WITH_REPORTER: ("Its reporter", "Submit", "info"),
    Stage.IN_REVIEW: ("A second reporter", "Approve", "info"),
    Stage.AWAITING_SIGN_OFF: ("A senior or an editor", "Sign off", "info"),
    Stage.SIGNED_OFF: ("The clock", "", "good"),
    Stage.SCHEDULED: ("The clock", "", ""),
    Stage.AWAITING_INPUTS: ("The clock", "", ""),
    Stage.PUBLISHED: ("", "", "good"),
    Stage.MISSED: ("", "", "bad"),
    Stage.CANCELLED: ("", "", ""),
}


class Ground(models.TextChoices):
    ADMINISTRATIVE = "administrative", "Administrative error"
    CALCULATION = "calculation", "Calculation error"
    TECHNICAL = "technical", "Technical error"
    INTERPRETATION = "interpretation", "Interpretation error"
    INCORRECT_SUBMISSION = "incorrect_submission", "Incorrect submission"


class SessionQuerySet(models.QuerySet["Session"]):
    def visible_to(self, user: User) -> "SessionQuerySet":
        return self.filter(instrument__market_id__in=user.market_ids)

    def unfinished(self) -> "SessionQuerySet":
        return self.filter(stage__in=UNFINISHED)


class Session(OfInstrument):
    """The making of one published price: a date's, one of its intraday updates, or a correction of either."""

    instrument = models.ForeignKey(Instrument, models.PROTECT, related_name="sessions", db_index=False)
    version = models.ForeignKey(MethodologyVersion, models.PROTECT, related_name="+", db_index=False)
    date = models.DateField()
    sequence = models.PositiveSmallIntegerField(default=0)
    revision = models.PositiveSmallIntegerField(default=0)

    opens = models.DateTimeField()
    deadline = models.DateTimeField()
    cutoff = models.DateTimeField(null=True, blank=True)  # sent to review before its deadline, it takes no later data
    publish_from = models.DateTimeField()
    late_at = models.DateTimeField(null=True, blank=True)  # a further update, or a correction, is never late

    stage = models.CharField(max_length=20, choices=Stage, db_index=True)
    round = models.PositiveSmallIntegerField(default=0)  # a return or a changed input ends a round and its signatures
    commentary = models.TextField(blank=True)
    calculation = models.ForeignKey(
        "Calculation", models.PROTECT, null=True, blank=True, related_name="+", db_index=False
    )
    published = models.OneToOneField(PublishedPrice, models.PROTECT, null=True, blank=True, related_name="session")
    warned = models.BooleanField(default=False)
    delay_noticed = models.BooleanField(default=False)

    corrects = models.ForeignKey(PublishedPrice, models.PROTECT, null=True, blank=True, related_name="corrections")
    ground = models.CharField(max_length=20, choices=Ground, blank=True)
    reason = models.TextField(blank=True)  # it goes into the correction's notice
    rationale_only = models.BooleanField(default=False)

    objects = SessionQuerySet.as_manager()

    class Meta:
        indexes = [models.Index(fields=["instrument", "date"])]
        constraints = [
            models.UniqueConstraint(
                fields=["instrument", "date", "sequence", "revision"],
                condition=~models.Q(stage="cancelled"),
                name="one_session_per_price",
            )
        ]

    def __str__(self) -> str:
        update = f", update {self.sequence + 1}" if self.sequence else ""
        return f"{self.instrument.code} for {self.date}{update}" + (
            f", correction {self.revision}" if self.revision else ""
        )

    def get_absolute_url(self) -> str:
        return reverse("session", args=[self.pk])

    @property
    def methodology(self) -> Methodology:
        return self.version.methodology

    @property
    def corrects_import(self) -> bool:
        """Imported history has no inputs, so its correction has no window, only the reporter's figure."""
        return self.opens == self.deadline

    @property
    def is_derived(self) -> bool:
        return self.methodology.method in DERIVED and not self.corrects_import

    @property
    def mode(self) -> str:
        return publication_mode(self.methodology)

    @property
    def unfinished(self) -> bool:
        return self.stage in UNFINISHED

    @property
    def is_late(self) -> bool:
        return self.unfinished and self.late_at is not None and clock.now() > self.late_at

    @property
    def next_actor(self) -> str:
        return STAGE_WORDS[self.stage][0]

    @property
    def next_step(self) -> str:
        return STAGE_WORDS[self.stage][1]

    @property
    def tone(self) -> str:
        return STAGE_WORDS[self.stage][2]

    @property
    def next_time(self) -> tuple[str, datetime] | None:
        """The time that the desk is working towards, and what happens at it."""
        now = clock.now()
        if not self.unfinished or self.revision:
            return None
        if self.stage == Stage.COLLECTING:
            return ("Opens", self.opens) if now <= self.opens else ("Closes", self.deadline)
        if now < self.publish_from and not (self.is_derived and self.methodology.publishes[:2] in ("by", "")):
            return "Publishes", self.publish_from
        return ("Late from", self.late_at) if self.late_at else None

    def points(self) -> DataPointQuerySet:
        """Those received in its window, withdrawn ones too."""
        until = self.cutoff or self.deadline
        return DataPoint.objects.filter(
            instrument=self.instrument_id, received_at__gt=self.opens, received_at__lte=until
        )


class Provisional(models.Model):
    """The board's copy of an unfinished session's latest result. No figure is taken from it.

    It goes once the finished session is tallied.
    """

    session = models.OneToOneField(Session, models.PROTECT, primary_key=True, related_name="provisional")
    value = FigureField(null=True)
    low = FigureField(null=True)
    high = FigureField(null=True)
    buys = models.PositiveIntegerField(default=0)
    sells = models.PositiveIntegerField(default=0)
    points = models.PositiveIntegerField(default=0)
    waits_for = models.JSONField(default=list)
    summary = models.JSONField(default=dict)  # what the screen for many prices shows, with the digest that it is of
    entries = models.BigIntegerField(default=0)  # its price's chain's length when its inputs were last gathered
    barred = models.JSONField(default=list)  # who cannot give the next signature


class AveragesDue(models.Model):
    """Periods that ended before `since` are published; the clock looks again at `at`."""

    instrument = models.OneToOneField(Instrument, models.PROTECT, primary_key=True, related_name="averages_due")
    since = models.DateField()
    at = models.DateTimeField(null=True, db_index=True)
