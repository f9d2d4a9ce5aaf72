"""Finding each row's session and judging its price, a month at a time rather than with a query for each row."""

import datetime as dt
from bisect import bisect_left, bisect_right
from collections.abc import Iterable
from decimal import Decimal
from fractions import Fraction
from functools import lru_cache
from zoneinfo import ZoneInfo

from indices.engine import Methodology, Quote, Slot
from indices.engine.units import convert_price, split_unit
from indices.lookup import Timetable
from indices.models import CalendarDay, Instrument, PublishedPrice
from indices.moves import is_large_move
from pricing_desk.tabular.words import CACHED

MONTHS_KEPT = 240


@lru_cache(maxsize=CACHED)
def _shared(slot: Slot) -> tuple[Slot, str]:
    """With its date as text. A market's prices keep the same times, so one copy serves them all."""
    return slot, slot.date.isoformat()


class Session:
    __slots__ = ("_near", "date", "last", "methodology", "slot")

    def __init__(self, slot: Slot, methodology: Methodology, last: Quote | None) -> None:
        self.slot, self.date = _shared(slot)
        self.methodology, self.last = methodology, last
        self._near: tuple[str, Decimal, Decimal] | None = None  # a unit, and the lowest and highest found near in it

    def is_far(self, price: Decimal, unit: str) -> bool:
        """Whether entry by hand would query it. What lies between two near prices is near too."""
        if self.last is None:
            return False
        near = self._near[1:] if self._near and self._near[0] == unit else None
        if near and near[0] <= price <= near[1]:
            return False
        currency, weight = split_unit(unit or self.methodology.price_unit)
        own_currency, own_weight = split_unit(self.methodology.price_unit)
        if currency != own_currency:
            return False
        if is_large_move(convert_price(Fraction(price), weight, own_weight), self.last, self.methodology):
            return True
        self._near = (unit, min(price, near[0]), max(price, near[1])) if near else (unit, price, price)
        return False


class Sessions:
    """One price's."""

    def __init__(self, instrument: Instrument, edits: Iterable[CalendarDay] | None = None) -> None:
        self.instrument, self.timetable = instrument, Timetable(instrument, edits)
        self.zone = ZoneInfo(instrument.methodology.zone)
        self.first_published = instrument.prices.order_by("date").values_list("date", flat=True).first() or dt.date.max
        self._month = lru_cache(maxsize=MONTHS_KEPT)(self._load)

    def of(self, moment: dt.datetime) -> Session:
        """The first whose deadline is at or after the moment, which is in UTC."""
        deadlines, sessions = self._month(moment.year, moment.month)
        return sessions[bisect_left(deadlines, moment)]

    def splits(self, day: dt.date) -> bool:
        """Whether it matters at what time of this day something was received."""
        start, end = (
            dt.datetime.combine(day, time, self.zone).astimezone(dt.UTC) for time in (dt.time.min, dt.time.max)
        )
        slot = self.of(start).slot
        return slot.deadline < end or start <= slot.opens < end

    def _load(self, year: int, month: int) -> tuple[list[dt.datetime], list[Session]]:
        first = dt.date(year, month, 1) - dt.timedelta(days=2)
        last = first + dt.timedelta(days=35)
        slots = [*self.timetable.between(first, last), self.timetable.after(last)]
        published = self._published(first, slots[-1].date) if self.first_published <= slots[-1].date else []
        sessions = []
        for slot in slots:
            count = bisect_right(published, slot.date, key=lambda price: price.date)
            methodology = self.instrument.version_on(slot.date).methodology
            sessions.append(Session(slot, methodology, published[count - 1].quote if count else None))
        return [session.slot.deadline for session in sessions], sessions

    def _published(self, first: dt.date, last: dt.date) -> list[PublishedPrice]:
        prices = self.instrument.prices.defer("rationale")
        before = prices.latest_on_or_before(first)
        during = prices.filter(date__gt=first, date__lte=last).order_by("date", "sequence", "revision")
        return [before, *during] if before else list(during)
