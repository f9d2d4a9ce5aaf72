from typing import Any

from django.db import models

from indices.engine import Point
from indices.engine.units import KILOGRAMS
from indices.models import Instrument
from indices.models.fields import FigureField
from indices.models.instruments import OfInstrument
from pricing_desk.accounts.models import User
from submissions.models.documents import Document
from submissions.models.submitters import Submitter


class Side(models.TextChoices):
    BUY = "buy"
    SELL = "sell"


class Kind(models.TextChoices):
    TRANSACTION = "transaction"
    BID = "bid"
    OFFER = "offer"
    INDICATION = "indication"
    AGGREGATE = "aggregate"


class Channel(models.TextChoices):
    PHONE = "phone"
    EMAIL = "email"
    MESSENGER = "messenger"
    IN_PERSON = "in_person", "In person"
    DIRECT = "direct"


class Vat(models.TextChoices):
    INCLUDED = "included"
    EXCLUDED = "excluded"


class WeightBasis(models.TextChoices):
    THEORETICAL = "theoretical"
    ACTUAL = "actual"


class DataPointQuerySet(models.QuerySet["DataPoint"]):
    def visible_to(self, user: User) -> "DataPointQuerySet":
        return self.filter(instrument__market_id__in=user.market_ids)

    def with_sources(self) -> "DataPointQuerySet":
        """Ready for `as_point`."""
        return self.select_related("submitter").prefetch_related("submitter__statuses", "submitter__agreements")


class DataPoint(OfInstrument):
    """A deal, bid, offer or indication. It is never deleted: it is amended or withdrawn, with a reason."""

    instrument = models.ForeignKey(Instrument, models.PROTECT, related_name="points", db_index=False)
    submitter = models.ForeignKey(
        Submitter, models.PROTECT, null=True, blank=True, related_name="points"
    )  # or anonymous
    received_at = models.DateTimeField()
    channel = models.CharField(max_length=10, choices=Channel, default=Channel.PHONE)

    side = models.CharField(max_length=4, choices=Side, blank=True)
    kind = models.CharField(max_length=11, choices=Kind)
    price = FigureField()
    price_unit = models.CharField(max_length=20, blank=True)
    volume = FigureField(null=True, blank=True)
    volume_unit = models.CharField(max_length=10, choices=[(unit, unit) for unit in KILOGRAMS], blank=True)
    heard = models.BooleanField(default=False)
    firm = models.BooleanField(default=False)
    open_market = models.BooleanField(default=False)
    vat = models.CharField("VAT", max_length=8, choices=Vat, blank=True)
    weight_basis = models.CharField(max_length=11, choices=WeightBasis, blank=True)
    weight_deviation_pct = FigureField(null=True, blank=True)
    credit_days = models.PositiveSmallIntegerField(default=0)
    attributes = models.JSONField(default=dict, blank=True)

    deal_ref = models.CharField(max_length=100, blank=True)
    counterparty = models.CharField(max_length=200, blank=True)
    related_party = models.BooleanField(default=False)
    side_terms = models.CharField(max_length=500, blank=True)
    notes = models.TextField(blank=True)

    entered_at = models.DateTimeField()
    entered_by = models.ForeignKey(User, models.PROTECT, related_name="+", db_index=False)
    entered_late = models.BooleanField(default=False)  # typed in after its session's deadline
    entry_key = models.CharField(max_length=100, blank=True)  # the same key twice is one entry
    document = models.ForeignKey(Document, models.PROTECT, null=True, blank=True, related_name="points")  # its sheet
    row = models.PositiveIntegerField(null=True, blank=True)
    withdrawn = models.BooleanField(default=False)
    change_reason = models.TextField(blank=True)  # for its latest amendment, or its withdrawal

    objects = DataPointQuerySet.as_manager()

    class Meta:
        indexes = [models.Index(fields=["instrument", "received_at"])]
        constraints = [
            models.UniqueConstraint(
                fields=["entered_by", "entry_key"], condition=~models.Q(entry_key=""), name="entered_once"
            )
        ]

    def __str__(self) -> str:
        return f"data point {self.pk}"

    def as_point(self, **decisions: Any) -> Point:
        """The engine's view of it."""
        submitter = self.submitter
        return Point(
            id=self.pk,
            received_at=self.received_at,
            source=submitter.source if submitter else "",
            standing=submitter.standing_at(self.received_at) if submitter else "anonymous",
            dsa=bool(submitter and submitter.under_dsa(self.received_at.date())),
            side=self.side or None,  # type: ignore[arg-type]
            **{field: getattr(self, field) for field in PRICED},
            **decisions,
        )


# What a source reports, and so what an amendment may change. The engine reads the first group.
PRICED = (
    *("kind", "price", "price_unit", "volume", "volume_unit", "heard", "firm", "open_market"),
    *("vat", "weight_basis", "weight_deviation_pct", "credit_days", "attributes"),
)
REPORTED = (
    *("submitter", "received_at", "channel", "side"),
    *PRICED,
    *("deal_ref", "counterparty", "related_party", "side_terms", "notes"),
)
