import unicodedata
from datetime import date, datetime
from typing import Any

from dateutil.relativedelta import relativedelta
from django.db import models
from django.urls import reverse

from indices.engine.inputs import Standing
from pricing_desk import clock
from pricing_desk.accounts.models import Market, User
from pricing_desk.ledger.models import Record
from submissions.models.documents import Document

SOURCES_CHAIN = "sources"
LONGEST_PROBATION = relativedelta(months=3)


def name_key(name: str) -> str:
    """One spelling for a company's name, whatever its case, spacing or width."""
    return " ".join(unicodedata.normalize("NFKC", name).casefold().split())


class SourceRecord(Record):
    class Meta:
        abstract = True

    @property
    def chain(self) -> str:
        return SOURCES_CHAIN


class Group(SourceRecord):
    """A corporate group. Its companies count as one source."""

    name = models.CharField(max_length=200)
    key = models.CharField(max_length=400, unique=True)

    def __str__(self) -> str:
        return self.name


class Status(models.TextChoices):
    APPLICANT = "applicant"
    PROBATION = "probation"
    APPROVED = "approved"
    WARNED = "warned"
    EXCLUDED = "excluded"


STANDINGS: dict[str, Standing] = {Status.PROBATION: "probation", Status.APPROVED: "approved", Status.WARNED: "approved"}
TONES: dict[str, str] = {
    Status.PROBATION: "info",
    Status.APPROVED: "good",
    Status.WARNED: "warn",
    Status.EXCLUDED: "bad",
}


class SubmitterQuerySet(models.QuerySet["Submitter"]):
    def visible_to(self, user: User) -> "SubmitterQuerySet":
        covered = Coverage.objects.filter(market_id__in=user.market_ids, ended=False)
        return self.filter(pk__in=covered.values("submitter_id"))

    def of_status(self, *statuses: str) -> "SubmitterQuerySet":
        latest = StatusChange.objects.filter(submitter=models.OuterRef("pk")).order_by("-pk").values("status")[:1]
        return self.alias(latest=models.Subquery(latest)).filter(latest__in=statuses)

    def matching(self, q: str = "", status: str = "", market: Market | None = None) -> "SubmitterQuerySet":
        found: SubmitterQuerySet = self.filter(
            models.Q(key__contains=name_key(q)) | models.Q(group__key__contains=name_key(q))
        )
        found = found.of_status(status) if status else found
        return found.filter(coverage__market=market, coverage__ended=False) if market else found

    def in_full(self, user: User) -> "SubmitterQuerySet":
        """Those that the person sees, with their records, and in `covered` such of their markets as the person sees."""
        own = Coverage.objects.filter(market_id__in=user.market_ids, ended=False).select_related("market")
        covered = models.Prefetch("coverage", own.order_by("market__name"), to_attr="covered")
        found: Any = self.visible_to(user).select_related("group")
        return found.prefetch_related("statuses", "agreements", "diligence", covered)


class Submitter(SourceRecord):
    """A company that gives the desk data. Prefetch `statuses` and `agreements` for a list of them."""

    class MarketRole(models.TextChoices):
        PRODUCER = "producer", "Producer (sells)"
        CONSUMER = "consumer", "Consumer (buys)"
        TRADER = "trader", "Trader (either side)"
        PLATFORM = "platform", "Broker or platform (either side)"

    name = models.CharField(max_length=200)
    key = models.CharField(max_length=400, unique=True)
    group = models.ForeignKey(Group, models.PROTECT, null=True, blank=True, related_name="submitters")
    market_role = models.CharField(max_length=10, choices=MarketRole)

    objects = SubmitterQuerySet.as_manager()
    covered: list["Coverage"]  # when fetched `in_full`

    def __str__(self) -> str:
        return self.name

    def get_absolute_url(self) -> str:
        return reverse("submitter", args=[self.pk])

    @property
    def source(self) -> str:
        """How a calculation knows it: by its group, and never by name."""
        return f"group {self.group_id}" if self.group_id else f"company {self.pk}"

    @property
    def side(self) -> str:
        return {"producer": "sell", "consumer": "buy"}.get(self.market_role, "")

    def status_at(self, moment: datetime) -> str:
        """Its first status also covers what was received before the desk recorded it."""
        changes = sorted(self.statuses.all(), key=lambda change: change.pk)
        return next((change for change in reversed(changes) if change.at < moment), changes[0]).status

    @property
    def status(self) -> str:
        return max(self.statuses.all(), key=lambda change: change.pk).status

    @property
    def tone(self) -> str:
        return TONES.get(self.status, "")

    @property
    def probation_ends(self) -> datetime | None:
        """Counted from its first probation since the desk last decided on it, so a pause does not lengthen it."""
        began = None
        for change in sorted(self.statuses.all(), key=lambda change: change.pk):
            if change.status == Status.PROBATION:
                began = began or change.at
            elif change.status != Status.APPLICANT:
                began = None
        return began + LONGEST_PROBATION if began else None

    def standing_at(self, moment: datetime) -> Standing:
        return STANDINGS.get(self.status_at(moment), "excluded")

    def under_dsa(self, day: date | None = None) -> bool:
        return any(
            each.kind == Agreement.Kind.DSA and each.covers(day or clock.today()) for each in self.agreements.all()
        )


class Coverage(SourceRecord):
    """A market in which a submitter reports. Only that market's people see the submitter."""

    submitter = models.ForeignKey(Submitter, models.PROTECT, related_name="coverage")
    market = models.ForeignKey(Market, models.PROTECT, related_name="+")
    ended = models.BooleanField(default=False)

    class Meta:
        constraints = [models.UniqueConstraint(fields=["submitter", "market"], name="one_coverage_per_market")]


class StatusChange(SourceRecord):
    """It holds for what is received after it is made, so it never alters a past calculation."""

    append_only = True

    submitter = models.ForeignKey(Submitter, models.PROTECT, related_name="statuses")
    status = models.CharField(max_length=10, choices=Status)
    at = models.DateTimeField()
    reason = models.TextField()
    by = models.ForeignKey(User, models.PROTECT, related_name="+")


class Agreement(SourceRecord):
    class Kind(models.TextChoices):
        DSA = "dsa", "Data Submitter Agreement"
        PROVISION = "provision", "Data provision agreement"

    submitter = models.ForeignKey(Submitter, models.PROTECT, related_name="agreements")
    kind = models.CharField(max_length=10, choices=Kind)
    starts = models.DateField(null=True, blank=True)  # empty: it covers everything the company has sent
    ends = models.DateField(null=True, blank=True)
    document = models.ForeignKey(Document, models.PROTECT, null=True, blank=True, related_name="agreements")  # signed

    def covers(self, day: date) -> bool:
        return (self.starts or date.min) <= day <= (self.ends or date.max)
