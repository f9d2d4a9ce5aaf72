from django.db import models
from django.urls import reverse

from indices.models import Instrument, Notice, PublishedAverage, PublishedPrice
from pricing_desk.accounts.models import Market, User
from pricing_desk.ledger.models import Record

SUBSCRIBERS_CHAIN = "subscribers"


class SubscriberRecord(Record):
    class Meta:
        abstract = True

    @property
    def chain(self) -> str:
        return SUBSCRIBERS_CHAIN


class Subscriber(SubscriberRecord):
    """An organisation that takes prices. While it is not active, its people read nothing and are sent nothing."""

    name = models.CharField(max_length=200, unique=True)
    active = models.BooleanField(default=True)

    class Meta:
        ordering = ["name"]

    def __str__(self) -> str:
        return self.name

    def get_absolute_url(self) -> str:
        return reverse("subscriber", args=[self.pk])


class Seat(SubscriberRecord):
    """A person's place at a subscriber."""

    subscriber = models.ForeignKey(Subscriber, models.PROTECT, related_name="seats")
    user = models.ForeignKey(User, models.PROTECT, related_name="seats")
    ended = models.BooleanField(default=False)

    class Meta:
        constraints = [models.UniqueConstraint(fields=["user"], condition=models.Q(ended=False), name="one_seat")]


class Entitlement(SubscriberRecord):
    """To one price, or to all of a market's, later additions too. Either includes the whole history."""

    subscriber = models.ForeignKey(Subscriber, models.PROTECT, related_name="entitlements")
    market = models.ForeignKey(Market, models.PROTECT, null=True, blank=True, related_name="+")
    instrument = models.ForeignKey(Instrument, models.PROTECT, null=True, blank=True, related_name="+")
    ended = models.BooleanField(default=False)


class Endpoint(SubscriberRecord):
    """An address to which a subscriber's events go. Every one gets notices."""

    class Kind(models.TextChoices):
        EMAIL = "email"
        WEBHOOK = "webhook"

    subscriber = models.ForeignKey(Subscriber, models.PROTECT, related_name="endpoints")
    kind = models.CharField(max_length=7, choices=Kind)
    address = models.CharField(max_length=500)
    wants_prices = models.BooleanField(default=True)
    wants_averages = models.BooleanField(default=False)
    salt = models.CharField(max_length=32)  # with the desk's own key it gives the signing secret, which is not stored
    removed = models.BooleanField(default=False)


class Audience(models.Model):
    """An index over the notices' codes."""

    notice = models.ForeignKey(Notice, models.PROTECT, related_name="+")
    instrument = models.ForeignKey(Instrument, models.PROTECT, related_name="+", db_index=False)


class Event(models.Model):
    """The outbox: written in the transaction that publishes."""

    instrument = models.ForeignKey(Instrument, models.PROTECT, null=True, related_name="+", db_index=False)
    price = models.ForeignKey(PublishedPrice, models.PROTECT, null=True, related_name="+", db_index=False)
    average = models.ForeignKey(PublishedAverage, models.PROTECT, null=True, related_name="+", db_index=False)
    notice = models.ForeignKey(Notice, models.PROTECT, null=True, related_name="+", db_index=False)
    position = models.BigIntegerField(null=True, unique=True)  # in the changes feed, given after its commit
    to_send = models.BooleanField(default=True)  # its deliveries are not made yet

    class Meta:
        indexes = [models.Index(fields=["id"], condition=models.Q(to_send=True), name="events_to_send")]

    def __str__(self) -> str:
        return self.notice.title if self.notice else str(self.price or self.average)

    @property
    def type(self) -> str:
        return "price" if self.price_id else "average" if self.average_id else "notice"


class Delivery(models.Model):
    """One event on its way to one endpoint, or a notice to one of a subscriber's people."""

    class State(models.TextChoices):
        WAITING = "waiting"
        DELIVERED = "delivered"
        FAILED = "failed", "Given up"
        CANCELLED = "cancelled"

    event = models.ForeignKey(Event, models.PROTECT, related_name="+", db_index=False)
    subscriber = models.ForeignKey(Subscriber, models.PROTECT, related_name="+", db_index=False)
    endpoint = models.ForeignKey(Endpoint, models.PROTECT, null=True, related_name="+", db_index=False)
    user = models.ForeignKey(User, models.PROTECT, null=True, related_name="+", db_index=False)
    state = models.CharField(max_length=9, choices=State, default=State.WAITING)
    tries = models.PositiveSmallIntegerField(default=0)  # since it was made, or last resent
    due_at = models.DateTimeField(null=True, db_index=True)  # empty unless it is waiting

    class Meta:
        indexes = [models.Index(fields=["subscriber", "id"])]
        constraints = [
            models.UniqueConstraint(fields=["event", "endpoint"], name="once_to_an_endpoint"),
            models.UniqueConstraint(fields=["event", "user"], name="once_to_a_person"),
        ]

    @property
    def address(self) -> str:
        return self.user.email if self.user else self.endpoint.address if self.endpoint else ""

    @property
    def tone(self) -> str:
        return {"delivered": "good", "failed": "bad", "waiting": "warn" if self.tries else "info"}.get(self.state, "")


class Attempt(models.Model):
    """Written before sending, so one that a dying worker cut short is seen too: it has no outcome."""

    delivery = models.ForeignKey(Delivery, models.PROTECT, related_name="attempts")
    at = models.DateTimeField()
    outcome = models.CharField(max_length=200, blank=True)

    class Meta:
        ordering = ["id"]
