"""How submitters have behaved, from their track records, and who has yet to report."""

from dataclasses import dataclass
from datetime import date, datetime, timedelta
from typing import Any

from django.db.models import Avg, Count, Max, Prefetch, Q, QuerySet

from indices.models import Instrument
from pricing_desk import clock
from pricing_desk.accounts.models import User
from submissions.models import Contact, Submitter, TrackRecord
from submissions.models.submitters import STANDINGS

LOOKBACK = timedelta(days=365)
RECENT_SESSIONS = 12
USUALLY = 1 / 4
TOTALS = {
    "points": Count("pk"),
    "discarded": Count("pk", filter=Q(fate="discarded")),
    "outliers": Count("pk", filter=Q(fate="outlier")),
    "mean_lean_pct": Avg("lean_pct"),
}


@dataclass(frozen=True)
class Tally:
    points: int
    discarded: int
    outliers: int
    mean_lean_pct: float | None
    code: str = ""

    @property
    def discard_pct(self) -> float | None:
        return 100 * self.discarded / self.points if self.points else None

    @property
    def outlier_pct(self) -> float | None:
        return 100 * self.outliers / self.points if self.points else None


class Conduct:
    """A submitter's last year in published prices, within one person's markets."""

    def __init__(self, submitter: Submitter, user: User) -> None:
        since = clock.today() - LOOKBACK
        self.records = submitter.track_record.filter(instrument__market__in=user.market_ids, date__gt=since)

    def overall(self) -> Tally:
        return Tally(**self.records.aggregate(**TOTALS))

    def by_price(self) -> list[Tally]:
        rows: Any = self.records.values("instrument__code").annotate(**TOTALS)
        return [Tally(code=row.pop("instrument__code"), **row) for row in rows.order_by("-points", "instrument__code")]

    def daily_lean(self) -> list[tuple[date, float]]:
        return list(self.records.exclude(lean_pct=None).values_list("date").annotate(Avg("lean_pct")).order_by("date"))


@dataclass(frozen=True)
class Balance:
    side: str
    sources: int
    points: int


@dataclass(frozen=True)
class Call:
    submitter: Submitter
    sessions: int  # of the recent ones, in how many it reported
    last: date | None


class CallList:
    """For one session's window."""

    def __init__(self, instrument: Instrument, opens: datetime, deadline: datetime) -> None:
        points = instrument.points.filter(received_at__gt=opens, received_at__lte=deadline, withdrawn=False)
        rows = list(points.values_list("side", "submitter", "submitter__group").annotate(Count("pk")).order_by())
        self.buyers, self.sellers = (self._balance(side, rows) for side in ("buy", "sell"))
        self.unsided = sum(count for side, *_, count in rows if not side)
        before = TrackRecord.objects.filter(instrument=instrument, date__lte=deadline.date())
        days = list(before.order_by("-date").values_list("date", flat=True).distinct()[:RECENT_SESSIONS])
        self.sessions = len(days)
        self.calls = self._calls(instrument, before.filter(date__in=days), {row[1] for row in rows})

    @property
    def short_side(self) -> str:
        if self.buyers.sources == self.sellers.sources:
            return ""
        return min(self.buyers, self.sellers, key=lambda balance: balance.sources).side

    @staticmethod
    def _balance(side: str, rows: list[Any]) -> Balance:
        own = [row[1:] for row in rows if row[0] == side]
        sources = {("group", group) if group else ("company", pk) for pk, group, _ in own if pk}
        return Balance(side, len(sources), sum(count for *_, count in own))

    def _calls(self, instrument: Instrument, recent: QuerySet[TrackRecord], heard_from: set[int | None]) -> list[Call]:
        """Before a price has a history, everyone in its market is worth a call."""
        habits = recent.values_list("submitter").annotate(Count("date", distinct=True), Max("date")).order_by()
        usual = {pk: (count, last) for pk, count, last in habits if count >= USUALLY * self.sessions}
        here = Submitter.objects.filter(coverage__market=instrument.market_id, coverage__ended=False)
        silent = here.of_status(*STANDINGS).exclude(pk__in=filter(None, heard_from))
        if self.sessions:
            silent = silent.filter(pk__in=usual.keys() - {None})
        contacts = Prefetch("contacts", Contact.objects.filter(departed=False).order_by("-office", "pk"))
        calls = [Call(each, *usual.get(each.pk, (0, None))) for each in silent.prefetch_related(contacts)]
        short = self.short_side
        return sorted(calls, key=lambda c: (bool(short) and c.submitter.side != short, -c.sessions, c.submitter.key))
