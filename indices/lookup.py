"""Finding a price, its calendar and its sessions' times."""

from collections.abc import Iterable
from dataclasses import replace
from datetime import date, datetime
from zoneinfo import ZoneInfo

from django.db.models import Q, QuerySet

from indices.catalogue import shipped
from indices.engine import Calendar, Methodology, Slot
from indices.engine.calendars import DAY
from indices.engine.schedule import slot_after, slots
from indices.holidays import CALENDARS, shipped_calendar
from indices.models import CalendarDay, Instrument, MethodologyVersion
from pricing_desk.common.commands import desk_exists
from pricing_desk.common.refusals import Refused

MAKEUP = "+makeup"


def instrument_by_code(code: str) -> Instrument:
    if found := Instrument.objects.filter(code=code.strip().upper()).first():
        return found
    raise Refused(f"There is no price with the code {code}.", "code")


def rules_for(code: str, day: date) -> tuple[Methodology, Calendar]:
    """From the desk if there is one, or else from the shipped catalogue."""
    if desk_exists():
        instrument = instrument_by_code(code)
        methodology = instrument.version_on(day).methodology
        return methodology, calendar_of(methodology.calendar, instrument)
    if listing := shipped().get(code.strip().upper()):
        return listing.methodology, shipped_calendar(listing.methodology.calendar)
    raise Refused(f"There is no price with the code {code} in the catalogue.", "code")


def standing_edits() -> QuerySet[CalendarDay]:
    return CalendarDay.objects.filter(removed=False).order_by("id")


def calendar_of(
    name: str, instrument: Instrument | None = None, fetched: Iterable[CalendarDay] | None = None
) -> Calendar:
    """A shipped calendar with the desk's edits, which `CN` and `CN+makeup` share. For many prices, fetch them once."""
    base, shared = shipped_calendar(name), name.removesuffix(MAKEUP)
    if fetched is None:
        fetched = standing_edits().filter(Q(instrument=None) | Q(instrument=instrument), calendar=shared)
    owners = (None, instrument and instrument.pk)
    edits = [edit for edit in fetched if edit.calendar == shared and edit.instrument_id in owners]
    if not edits:
        return base
    works = {edit.date: edit.kind == CalendarDay.Kind.WORKING for edit in edits if not edit.moved_to}
    # A calendar that has a make-up twin leaves weekend work to the twin.
    weekends = name.endswith(MAKEUP) or name + MAKEUP not in CALENDARS
    return replace(
        base,
        is_holiday=lambda day: not works[day] if day in works else base.is_holiday(day),
        is_makeup_day=lambda day: weekends and works[day] if day in works else base.is_makeup_day(day),
        moves={edit.date: edit.moved_to for edit in edits if edit.moved_to},
    )


class Timetable:
    """A price's sessions across its methodology versions: each date follows the version in force on it."""

    def __init__(self, instrument: Instrument, edits: Iterable[CalendarDay] | None = None) -> None:
        self.instrument, self._edits = instrument, edits
        self._calendars: dict[str, Calendar] = {}

    def calendar(self, version: MethodologyVersion) -> Calendar:
        name = version.methodology.calendar
        if name not in self._calendars:
            self._calendars[name] = calendar_of(name, self.instrument, self._edits)
        return self._calendars[name]

    def between(self, first: date, last: date) -> list[Slot]:
        found = []
        for version in self.instrument.all_versions:
            start = max(first, version.effective_from)
            if start <= last and self.instrument.version_on(start) == version:
                own = slots(version.methodology, self.calendar(version), start, last)
                found += [slot for slot in own if self.instrument.version_on(slot.date) == version]
        return found

    def on(self, day: date) -> Slot | None:
        return next(iter(self.between(day, day)), None)

    def after(self, day: date) -> Slot:
        version = self.instrument.version_on(day + DAY)
        slot = slot_after(version.methodology, self.calendar(version), day)
        changes = [each.effective_from for each in self.instrument.all_versions if day + DAY < each.effective_from]
        return self.after(changes[0] - DAY) if changes and changes[0] <= slot.date else slot

    def next_from(self, moment: datetime) -> Slot:
        """The first session whose deadline is at or after the moment. Its window may not have opened by then."""
        zone = self.instrument.version_on(moment.date()).methodology.zone
        slot = self.after(moment.astimezone(ZoneInfo(zone)).date() - DAY)
        return slot if slot.deadline >= moment else self.after(slot.date)
