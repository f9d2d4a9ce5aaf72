from datetime import date, datetime

from django.db import models
from django.db.models.fields.json import KeyTextTransform

from indices.engine import Quote
from indices.models.fields import FigureField, padded
from indices.models.instruments import Instrument, MethodologyVersion, OfInstrument
from pricing_desk.accounts.models import User
from pricing_desk.ledger.models import Record


class Figures(OfInstrument):
    """A published figure or range. It never changes: a correction is a new revision."""

    append_only = True

    value = FigureField()
    low = FigureField(null=True, blank=True)
    high = FigureField(null=True, blank=True)
    places = models.PositiveSmallIntegerField()  # the decimals that it is printed with
    revision = models.PositiveSmallIntegerField(default=0)
    published_at = models.DateTimeField()

    class Meta:
        abstract = True

    @property
    def quote(self) -> Quote:
        """The figures as they are printed. A range's midpoint has two decimals."""
        if self.low is None or self.high is None:
            return Quote(padded(self.value, self.places))
        return Quote(
            padded(self.value, max(self.places, 2)), padded(self.low, self.places), padded(self.high, self.places)
        )


class PublishedPriceQuerySet(models.QuerySet["PublishedPrice"]):
    def newest_first(self) -> "PublishedPriceQuerySet":
        return self.order_by("-date", "-sequence", "-revision")

    def current(self, known_at: datetime | None = None) -> "PublishedPriceQuerySet":
        """Each date's price: its last update, in its latest revision, as it stood at `known_at`."""
        known = models.Q(published_at__lte=known_at) if known_at else models.Q()
        later = models.Q(sequence__gt=models.OuterRef("sequence")) | models.Q(
            sequence=models.OuterRef("sequence"), revision__gt=models.OuterRef("revision")
        )
        same_day = PublishedPrice.objects.filter(instrument=models.OuterRef("instrument"), date=models.OuterRef("date"))
        return self.filter(known, ~models.Exists(same_day.filter(later, known)))

    def with_unit(self) -> "PublishedPriceQuerySet":
        """Adds `unit`: that of the methodology under which each was published."""
        return self.annotate(unit=KeyTextTransform("price_unit", "version__settings"))

    def latest_on_or_before(self, day: date) -> "PublishedPrice | None":
        return self.filter(date__lte=day).newest_first().first()


class PublishedPrice(Figures):
    """All of it may be shown to an entitled subscriber, so nothing here may identify a source."""

    class Origin(models.TextChoices):
        SIGNED = "signed"
        DERIVED = "derived"
        IMPORTED = "imported"

    instrument = models.ForeignKey(Instrument, models.PROTECT, related_name="prices", db_index=False)
    version = models.ForeignKey(MethodologyVersion, models.PROTECT, related_name="+", db_index=False)
    date = models.DateField()
    sequence = models.PositiveSmallIntegerField(default=0)  # counts a day's updates of an intraday price
    effective_from = models.DateField(null=True, blank=True)  # a monthly contract price holds for its whole month
    origin = models.CharField(max_length=10, choices=Origin)
    late = models.BooleanField(default=False)
    appraisal = models.BooleanField(default=False)
    rationale = models.JSONField(default=dict, blank=True)
    correction_reason = models.TextField(blank=True)

    unit: str  # from `with_unit`

    objects = PublishedPriceQuerySet.as_manager()

    class Meta:
        constraints = [
            models.UniqueConstraint(fields=["instrument", "date", "sequence", "revision"], name="published_once")
        ]
        indexes = [models.Index(fields=["published_at"], condition=~models.Q(origin="imported"), name="made_here")]

    def __str__(self) -> str:
        update = f", update {self.sequence + 1}" if self.sequence else ""
        return f"{self.instrument.code} for {self.date}{update}" + (
            f", revision {self.revision}" if self.revision else ""
        )


class PublishedAverage(Figures):
    """The average of a period that has closed."""

    instrument = models.ForeignKey(Instrument, models.PROTECT, related_name="averages", db_index=False)
    period = models.CharField(max_length=5, choices=[(each, each) for each in ("week", "month", "year")])
    method = models.CharField(max_length=7, choices=[(each, each) for each in ("simple", "rolling")])
    start = models.DateField()
    end = models.DateField()
    count = models.PositiveSmallIntegerField()
    basis = models.JSONField()  # {"prices": ids, "working_days": dates}, from which it replays

    class Meta:
        constraints = [
            models.UniqueConstraint(
                fields=["instrument", "period", "method", "start", "revision"], name="averaged_once"
            )
        ]

    def __str__(self) -> str:
        return f"{self.instrument.code}, {self.method} average of the {self.period} from {self.start}"


class Notice(Record):
    """A word to subscribers: to those entitled to any of `codes`, or with no codes to all."""

    append_only = True

    class Kind(models.TextChoices):
        CORRECTION = "correction"
        DELAY = "delay"
        MISSED = "missed", "Missed publication"
        HOLIDAY = "holiday"
        FORCE_MAJEURE = "force_majeure", "Force majeure"
        METHODOLOGY = "methodology"
        GENERAL = "general"

    kind = models.CharField(max_length=15, choices=Kind)
    title = models.CharField(max_length=200)
    body = models.TextField()
    codes = models.JSONField(default=list, blank=True)
    # A correction's figures, each for those entitled to its code: [{"code", "what", "old", "new", "unit"}]
    changes = models.JSONField(default=list, blank=True)
    issued_at = models.DateTimeField()
    issued_by = models.ForeignKey(User, models.PROTECT, related_name="+")

    @property
    def chain(self) -> str:
        return "notices"
