from decimal import Decimal
from typing import ClassVar

from django.db import models

from indices.engine import Rate, Spread
from indices.models.fields import FigureField
from indices.models.instruments import Instrument, OfInstrument
from pricing_desk.accounts.models import User
from pricing_desk.ledger.models import Record


class Proposal(OfInstrument):
    """A dated adjustment: one senior person proposes it, and it counts once another has approved it."""

    class Status(models.TextChoices):
        PROPOSED = "proposed"
        APPROVED = "approved"
        REJECTED = "rejected"

    instrument = models.ForeignKey(Instrument, models.PROTECT, related_name="%(class)ss")
    effective_from = models.DateField()
    note = models.TextField()
    status = models.CharField(max_length=10, choices=Status, default=Status.PROPOSED)
    proposed_by = models.ForeignKey(User, models.PROTECT, related_name="+")
    proposed_at = models.DateTimeField()
    decided_by = models.ForeignKey(User, models.PROTECT, null=True, blank=True, related_name="+")
    decided_at = models.DateTimeField(null=True, blank=True)
    decision_note = models.TextField(blank=True)

    kind: ClassVar[str]  # in addresses

    class Meta:
        abstract = True


class SpreadTable(Proposal):
    """The premiums over the base for one attribute. It replaces the attribute's earlier table whole."""

    class Basis(models.TextChoices):
        BROKER = "broker"
        SURVEY = "survey"
        REGRESSION = "regression"

    kind = "table"

    attribute = models.CharField(max_length=60)
    rows = models.JSONField()  # [{"value", "amount", "percent", "curve"}]
    basis = models.CharField(max_length=12, choices=Basis)
    fit = models.JSONField(default=dict, blank=True)  # a regression's sample and errors
    observed_since = models.DateField(null=True, blank=True)
    committee_review = models.TextField(blank=True)

    def __str__(self) -> str:
        return f"Spreads for {self.attribute} from {self.effective_from}"

    @property
    def spreads(self) -> list[Spread]:
        def figure(text: str | None) -> Decimal | None:
            return None if text is None else Decimal(text)

        return [
            Spread(self.attribute, row["value"], figure(row["amount"]), figure(row["percent"]), row["curve"])
            for row in self.rows
        ]


class InterestRate(Proposal):
    """The yearly rate at which credit is discounted to sight."""

    kind = "interest"

    percent = FigureField()

    def __str__(self) -> str:
        return f"Interest rate from {self.effective_from}"


PROPOSALS: dict[str, type[SpreadTable] | type[InterestRate]] = {each.kind: each for each in (SpreadTable, InterestRate)}


class SpreadStudy(OfInstrument):
    """A month's look at whether the spreads still hold, for a methodology that asks for one."""

    instrument = models.ForeignKey(Instrument, models.PROTECT, related_name="studies")
    month = models.DateField()  # its first day
    finding = models.TextField()
    changed = models.JSONField(default=list, blank=True)  # the attributes whose spreads have moved
    fits = models.JSONField(default=dict, blank=True)  # by attribute: what the month's deals showed
    filed_by = models.ForeignKey(User, models.PROTECT, related_name="+")
    filed_at = models.DateTimeField()
    committee_review = models.TextField(blank=True)
    reviewed_by = models.ForeignKey(User, models.PROTECT, null=True, blank=True, related_name="+")
    reviewed_at = models.DateTimeField(null=True, blank=True)

    class Meta:
        constraints = [models.UniqueConstraint(fields=["instrument", "month"], name="one_study_per_month")]


class ExchangeRate(Record):
    pair = models.CharField(max_length=6)
    date = models.DateField()
    value = FigureField(null=True, blank=True)  # empty: someone has confirmed that the day has no rate
    imported = models.BooleanField(default=False)

    class Meta:
        constraints = [models.UniqueConstraint(fields=["pair", "date"], name="one_rate_per_day")]

    @property
    def chain(self) -> str:
        return f"rates:{self.pair}"

    @property
    def rate(self) -> Rate:
        assert self.value is not None
        return Rate(self.pair, self.value, self.date)
