from datetime import date
from functools import cached_property

from django.db import models
from django.urls import reverse

from indices.engine import Methodology
from indices.engine.schedule import EARLIEST
from indices.engine.stored import load_methodology
from indices.models.fields import trimmed
from pricing_desk import clock
from pricing_desk.accounts.models import Market, User
from pricing_desk.ledger.models import Record


class State(models.TextChoices):
    LIVE = "live"
    OFF = "off", "Switched off"
    RETIRED = "retired"


class InstrumentQuerySet(models.QuerySet["Instrument"]):
    def visible_to(self, user: User) -> "InstrumentQuerySet":
        """Those whose source data this person may see."""
        return self.filter(market_id__in=user.market_ids)

    def live(self) -> "InstrumentQuerySet":
        return self.filter(live_since__isnull=False).exclude(retired_on__lte=clock.today())


class Instrument(Record):
    """A price that the desk can run, such as MB-STE-0144."""

    code = models.CharField(max_length=40, unique=True)
    name = models.CharField(max_length=200)
    market = models.ForeignKey(Market, models.PROTECT, related_name="instruments")
    live_since = models.DateField(null=True, blank=True)  # switched on: it has sessions from this date
    retired_on = models.DateField(null=True, blank=True)  # it has none from this date

    objects = InstrumentQuerySet.as_manager()

    class Meta:
        ordering = ["code"]

    def __str__(self) -> str:
        return self.code

    def get_absolute_url(self) -> str:
        return reverse("instrument", args=[self.code])

    @property
    def chain(self) -> str:
        return f"price:{self.code}"

    @cached_property
    def all_versions(self) -> list["MethodologyVersion"]:
        """Oldest first. Prefetch `versions` for a list of instruments."""
        return sorted(self.versions.all(), key=lambda version: (version.effective_from, version.number))

    def version_on(self, day: date) -> "MethodologyVersion":
        return [version for version in self.all_versions if version.effective_from <= max(day, EARLIEST)][-1]

    @property
    def today(self) -> date:
        return clock.today(self.version_on(clock.today()).methodology.zone)

    @property
    def methodology(self) -> Methodology:
        """The one in force today."""
        return self.version_on(self.today).methodology

    @property
    def places(self) -> int:
        return self.version_on(self.today).places

    @property
    def state(self) -> State:
        if self.retired_on and self.retired_on <= self.today:
            return State.RETIRED
        return State.LIVE if self.live_since else State.OFF

    def runs_on(self, day: date) -> bool:
        return self.live_since is not None and self.live_since <= day < (self.retired_on or date.max)


class OfInstrument(Record):
    """A record that goes on its price's chain."""

    instrument: Instrument

    class Meta:
        abstract = True

    @property
    def chain(self) -> str:
        return self.instrument.chain


class MethodologyVersion(OfInstrument):
    append_only = True

    instrument = models.ForeignKey(Instrument, models.PROTECT, related_name="versions")
    number = models.PositiveIntegerField()
    effective_from = models.DateField(default=EARLIEST)
    settings = models.JSONField()
    reason = models.TextField(blank=True)

    class Meta:
        constraints = [models.UniqueConstraint(fields=["instrument", "number"], name="one_version_per_number")]

    @cached_property
    def methodology(self) -> Methodology:
        return load_methodology(self.settings)

    @property
    def places(self) -> int:
        """The decimals of its tick."""
        return -int(trimmed(self.methodology.tick).as_tuple().exponent)


class Dependency(models.Model):
    """An index over the versions: the prices and currency pairs that a price is made from, or refers to."""

    instrument = models.ForeignKey(Instrument, models.PROTECT, related_name="dependencies")
    needs = models.CharField(max_length=40, db_index=True)


class Stale(models.Model):
    """Something that this price's unfinished sessions rest on has changed. The clock looks at them again."""

    instrument = models.ForeignKey(Instrument, models.PROTECT, related_name="+", db_constraint=False)
