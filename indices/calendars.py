"""The calendars as the desk sees them: its holidays, how far they are confirmed, and the sessions on each date."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from datetime import date, timedelta

from indices import holidays
from indices.engine import Slot
from indices.engine.calendars import DAY
from indices.engine.methodology import DERIVED
from indices.lookup import MAKEUP, Timetable, calendar_of, standing_edits
from indices.models import CalendarConfirmation, CalendarDay, Instrument, MethodologyVersion
from pricing_desk import clock
from pricing_desk.accounts.models import Market

EDITABLE = {name: words for name, words in holidays.CALENDARS.items() if not name.endswith(MAKEUP)}
NEAR = timedelta(days=45)


@dataclass(frozen=True)
class Sitting:
    """The sessions of one market that share their date and times."""

    market: Market
    slot: Slot
    derived: bool
    instruments: list[Instrument]

    @property
    def title(self) -> str:
        count = len(self.instruments)
        many = f"{self.market.name} ({count}{' derived' if self.derived else ''})"
        return many if count > 1 else self.instruments[0].code


def is_working_day(name: str) -> Callable[[date], bool]:
    """Make-up days included, for a calendar that has them."""
    return calendar_of(name + MAKEUP if name + MAKEUP in holidays.CALENDARS else name).works


def prices_on(name: str) -> list[Instrument]:
    """The live prices that follow a calendar, or will under a version to come."""
    return [
        instrument
        for instrument in Instrument.objects.live().prefetch_related("versions")
        if name in {calendar_name(instrument, day) for day in (instrument.today, date.max)}
    ]


def calendar_name(instrument: Instrument, day: date) -> str:
    return instrument.version_on(day).methodology.calendar.removesuffix(MAKEUP)


def confirmed_through(name: str) -> date | None:
    """An editor's word, or else how far the shipped calendar is announced. None: its rules fix it for good."""
    own = CalendarConfirmation.objects.filter(calendar=name.removesuffix(MAKEUP)).first()
    return own.through if own else holidays.confirmed_through(name)


def calendar_warnings() -> list[str]:
    """For each calendar in use whose sessions are near, or past, the last confirmed date."""
    today, warnings = clock.today(), []
    confirmed = dict(CalendarConfirmation.objects.values_list("calendar", "through"))
    live = MethodologyVersion.objects.filter(instrument__in=Instrument.objects.live())
    for name in EDITABLE:
        through = confirmed.get(name) or holidays.confirmed_through(name)
        if through and through < today + NEAR and live.filter(settings__calendar__in=(name, name + MAKEUP)).exists():
            tense = "was" if through < today else "is"
            warnings.append(
                f"The {name} calendar {tense} confirmed only through {through}, so later sessions may fall on "
                "holidays. An editor should check the official notice and confirm it."
            )
    return warnings


def unusual_days(name: str, first: date, last: date) -> dict[date, tuple[bool, str]]:
    """The weekdays that are not worked and the weekend days that are: whether each is worked, and its name."""
    works = is_working_day(name)
    edits = CalendarDay.objects.filter(calendar=name, instrument=None, moved_to=None, removed=False)
    own = dict(edits.filter(date__range=(first, last)).values_list("date", "name"))
    return {
        day: (works(day), own.get(day) or ("Make-up day" if works(day) else holidays.holiday_name(name, day)))
        for day in (first + DAY * n for n in range((last - first).days + 1))
        if works(day) != (day.weekday() < 5)
    }


def sittings(instruments: Iterable[Instrument], first: date, last: date) -> list[Sitting]:
    """Earliest first. A price has sessions only while it is switched on."""
    found: dict[tuple, Sitting] = {}
    edits = list(standing_edits())
    for instrument in instruments:
        for slot in Timetable(instrument, edits).between(first, last):
            if instrument.runs_on(slot.date):
                derived = instrument.version_on(slot.date).methodology.method in DERIVED
                key = (slot.date, slot.deadline, slot.late_at, instrument.market_id, derived)
                found.setdefault(key, Sitting(instrument.market, slot, derived, [])).instruments.append(instrument)
    return [found[key] for key in sorted(found)]
