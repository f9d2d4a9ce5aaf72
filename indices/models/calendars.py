from django.db import models

from indices.models.instruments import Instrument
from pricing_desk.accounts.models import User
from pricing_desk.ledger.models import Record

CALENDARS_CHAIN = "calendars"


class CalendarDay(Record):
    """The desk's own word on one date, over what the shipped calendar says."""

    class Kind(models.TextChoices):
        HOLIDAY = "holiday", "Holiday"
        WORKING = "working", "Working or make-up day"
        MOVED = "moved", "Sessions moved to another date"

    calendar = models.CharField(max_length=20)
    date = models.DateField()
    kind = models.CharField(max_length=10, choices=Kind)
    name = models.CharField(max_length=100, blank=True)
    moved_to = models.DateField(null=True, blank=True)
    instrument = models.ForeignKey(
        Instrument, models.PROTECT, null=True, blank=True, related_name="+"
    )  # one price's move
    removed = models.BooleanField(default=False)

    class Meta:
        indexes = [models.Index(fields=["calendar"])]

    @property
    def chain(self) -> str:
        return CALENDARS_CHAIN


class CalendarConfirmation(Record):
    """An editor has checked the calendar against the official notices up to this date."""

    calendar = models.CharField(max_length=20, unique=True)
    through = models.DateField()

    @property
    def chain(self) -> str:
        return CALENDARS_CHAIN


class CalendarLink(Record):
    """A person's address for the iCalendar feed. It opens nothing else, and only its hash is kept."""

    user = models.ForeignKey(User, models.PROTECT, related_name="calendar_links")
    secret_hash = models.CharField(max_length=64, unique=True)
    created_at = models.DateTimeField()
    revoked = models.BooleanField(default=False)
