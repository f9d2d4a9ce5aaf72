"""Averages of the stored prices: worked out at any time, and published when their period closes."""

from dataclasses import dataclass
from datetime import date, datetime
from itertools import product
from typing import get_args
from zoneinfo import ZoneInfo

from indices.engine import Average, Calendar, averages
from indices.engine.averages import AverageMethod, Period, period_of
from indices.feed.outbox import announce
from indices.lookup import calendar_of
from indices.models import Instrument, PublishedAverage, PublishedPrice
from pricing_desk import clock
from pricing_desk.accounts.models import User
from pricing_desk.ledger.journal import record

PERIODS: tuple[Period, ...] = get_args(Period)
METHODS: tuple[AverageMethod, ...] = get_args(AverageMethod)
# Enough to average, without each price's rationale.
FIGURES = ("instrument", "date", "effective_from", "value", "low", "high", "places")


@dataclass(frozen=True)
class Quotations:
    """A price's current quotations, oldest first, with the calendar that rolling averages count by."""

    prices: list[PublishedPrice]
    calendar: Calendar

    @classmethod
    def of(
        cls,
        instrument: Instrument,
        since: date | None = None,
        known_at: datetime | None = None,
        periods: tuple[Period, ...] = PERIODS,
    ) -> "Quotations":
        """With `since`, only what the periods that hold that date, and later ones, need."""
        prices = instrument.prices.current(known_at).only(*FIGURES)
        if since:
            start = min(period_of(since, period)[0] for period in periods)
            before = prices.filter(date__lt=start).order_by("-date").first()
            prices = prices.filter(date__gte=before.date if before else start)
        return cls(list(prices.order_by("date")), calendar_of(instrument.methodology.calendar, instrument))

    def averages(self, period: Period, method: AverageMethod, through: date | None = None) -> list[Average]:
        quotes = {counts_from(price, method): price.quote for price in self.prices}
        return averages(quotes, period, method, self.calendar, through)

    def basis(self, average: Average, method: AverageMethod) -> dict[str, list]:
        inside = [price.pk for price in self.prices if average.start <= counts_from(price, method) <= average.end]
        if method == "simple":
            return {"prices": inside}
        before = [price.pk for price in self.prices if counts_from(price, method) < average.start]
        return {
            "prices": before[-1:] + inside,
            "working_days": list(self.calendar.working_days(average.start, average.end)),
        }


def counts_from(price: PublishedPrice, method: str) -> date:
    return price.effective_from if method == "rolling" and price.effective_from else price.date


@dataclass(frozen=True)
class KnownAverage:
    """An average as a reader has it: as published, or else worked out, with no `published_at`."""

    average: Average
    period: str
    method: str
    provisional: bool = False
    revision: int = 0
    published_at: datetime | None = None

    @classmethod
    def published(cls, stored: PublishedAverage) -> "KnownAverage":
        average = Average(stored.start, stored.end, stored.quote, stored.count)
        return cls(average, stored.period, stored.method, False, stored.revision, stored.published_at)


def known_averages(
    instrument: Instrument,
    period: Period,
    method: AverageMethod,
    known_at: datetime | None = None,
    since: date | None = None,
) -> list[KnownAverage]:
    """Every period's average, oldest first; with `since`, from the period that holds that date.

    A published one stands as published. Any other is worked out from the prices known at the time.
    """
    first = period_of(since, period)[0] if since else date.min
    quotations = Quotations.of(instrument, since and first, known_at, (period,))
    if not quotations.prices:
        return []
    today = known_at.astimezone(ZoneInfo(instrument.methodology.zone)).date() if known_at else instrument.today
    last = quotations.prices[-1].date
    through = min(today if instrument.runs_on(today) else period_of(last, period)[1], max(today, last))
    found = {
        each.start: KnownAverage(each, period, method, each.end >= today or _awaits_publication(instrument, each))
        for each in quotations.averages(period, method, through)
        if each.start >= first
    }
    stored = instrument.averages.filter(period=period, method=method, start__gte=first)
    stored = stored.filter(published_at__lte=known_at) if known_at else stored
    found |= {each.start: KnownAverage.published(each) for each in stored.defer("basis").order_by("revision")}
    return [found[start] for start in sorted(found)]


def current_averages(instrument: Instrument, period: Period, method: AverageMethod) -> list[tuple[Average, bool]]:
    """Every period's average, oldest first, and whether it is provisional."""
    return [(each.average, each.provisional) for each in known_averages(instrument, period, method)]


def publish_averages(actor: User, instrument: Instrument, since: date, before: date) -> None:
    """Publish the periods that end in this span and are not out yet. The caller holds the price's lock."""
    quotations = Quotations.of(instrument, since)
    out = set(instrument.averages.filter(end__gte=since).values_list("period", "method", "start"))
    fresh = [
        _published(instrument, average, period, method, quotations.basis(average, method))
        for period, method in product(PERIODS, METHODS)
        for average in quotations.averages(period, method, before)
        if since <= average.end < before and _awaits_publication(instrument, average)
        if (period, method, average.start) not in out
    ]
    if fresh:
        record(actor, "averages.published", *fresh, about=instrument)
        announce(fresh)


def revise_averages(
    actor: User, instrument: Instrument, since: date
) -> list[tuple[PublishedAverage, PublishedAverage]]:
    """After a correction: a new revision of each published average that it changes, as (old, new)."""
    stored = instrument.averages.filter(end__gte=period_of(since, "month")[0]).order_by("start", "revision")
    standing = {(each.period, each.method, each.start): each for each in stored}
    prices = Quotations.of(instrument, period_of(since, "month")[0]).prices
    revised = []
    for old in standing.values():
        quotations = Quotations(prices, _calendar_then(old))
        if (average := _average_like(old, quotations)) and average.quote != old.quote:
            new = _published(instrument, average, old.period, old.method, quotations.basis(average, old.method))  # type: ignore[arg-type]
            new.revision = old.revision + 1
            revised.append((old, new))
    if revised:
        record(actor, "averages.revised", *(new for _, new in revised), about=instrument)
        announce([new for _, new in revised])
    return revised


def replay_average(stored: PublishedAverage) -> Average | None:
    prices = PublishedPrice.objects.filter(pk__in=stored.basis["prices"]).only(*FIGURES).order_by("date")
    return _average_like(stored, Quotations(list(prices), _calendar_then(stored)))


def _average_like(stored: PublishedAverage, quotations: Quotations) -> Average | None:
    found = quotations.averages(stored.period, stored.method, stored.end)  # type: ignore[arg-type]
    return next((average for average in found if average.start == stored.start), None)


def _calendar_then(stored: PublishedAverage) -> Calendar:
    days = {date.fromisoformat(day) for day in stored.basis.get("working_days", ())}
    return Calendar(is_holiday=lambda day: day not in days, is_makeup_day=days.__contains__)


def _awaits_publication(instrument: Instrument, average: Average) -> bool:
    """The desk publishes the periods in which it ran the price. Earlier ones are imported history."""
    live, retired = instrument.live_since, instrument.retired_on or date.max
    return live is not None and live <= average.end and average.start < retired


def _published(instrument: Instrument, average: Average, period: str, method: str, basis: dict) -> PublishedAverage:
    return PublishedAverage(
        instrument=instrument,
        period=period,
        method=method,
        start=average.start,
        end=average.end,
        count=average.count,
        basis=basis,
        places=2,
        published_at=clock.now(),
        **vars(average.quote),
    )
