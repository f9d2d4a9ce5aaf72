"""Which exchange rates the desk waits for, and how a stored one came to be."""

from dataclasses import dataclass
from datetime import date, datetime, timedelta
from decimal import Decimal

from indices.derivation import rates_awaited
from indices.engine.calendars import DAY
from indices.engine.formulas import PAIR, rate_pair
from indices.lookup import Timetable
from indices.models import Dependency, ExchangeRate, Instrument
from pricing_desk.accounts.models import User
from pricing_desk.ledger.models import Entry

LOOK_BACK = timedelta(days=31)


@dataclass(frozen=True)
class Awaited:
    pair: str
    date: date
    codes: list[str]


@dataclass(frozen=True)
class RateChange:
    at: datetime
    by: User
    value: Decimal | None
    reason: str


def known_pairs() -> list[str]:
    """Those with a stored rate, and those that a price converts at."""
    needed = Dependency.objects.exclude(needs__in=Instrument.objects.values("code")).values_list("needs", flat=True)
    return sorted({*ExchangeRate.objects.values_list("pair", flat=True).distinct(), *filter(PAIR.fullmatch, needed)})


def awaited() -> list[Awaited]:
    """The rates up to today that a converted price lacks, for its next session or one that is not published."""
    found: dict[tuple[str, date], Awaited] = {}
    for instrument in Instrument.objects.live().filter(dependencies__needs__in=known_pairs()).distinct():
        today, timetable = instrument.today, Timetable(instrument)
        slots = timetable.between(today - LOOK_BACK, timetable.after(today - DAY).date)
        published = set(instrument.prices.filter(date__gte=today - LOOK_BACK).values_list("date", flat=True))
        for day in (slot.date for slot in slots if instrument.runs_on(slot.date) and slot.date not in published):
            methodology = instrument.version_on(day).methodology
            pair = rate_pair(methodology) or ""
            for wanted in rates_awaited(methodology, day):
                if wanted <= today:
                    found.setdefault((pair, wanted), Awaited(pair, wanted, [])).codes.append(instrument.code)
    return [found[key] for key in sorted(found)]


def changes(rate: ExchangeRate) -> list[RateChange]:
    """Oldest first. Each saved state has one history row and one sealing entry."""
    entries = Entry.objects.filter(seals__model=rate._meta.label_lower, seals__object_id=rate.pk).order_by("id")
    states = zip(entries.select_related("actor"), rate.history.order_by("history_id"), strict=False)
    return [RateChange(entry.at, entry.actor, state.value, entry.reason) for entry, state in states]
