"""The desk's own changes to the holiday calendars, and people's addresses for the iCalendar feed."""

import secrets
from collections.abc import Iterable
from datetime import date

from django.db import transaction

from indices.actions.notices import issue_notice
from indices.calendars import EDITABLE, calendar_name, is_working_day, prices_on
from indices.lookup import Timetable
from indices.models import CalendarConfirmation, CalendarDay, CalendarLink, Instrument, Notice
from indices.models.calendars import CALENDARS_CHAIN
from indices.readers import ListedDay
from indices.staleness import mark_stale
from pricing_desk import clock
from pricing_desk.accounts.access import require
from pricing_desk.accounts.models import User
from pricing_desk.accounts.roles import DESK, Role
from pricing_desk.accounts.tokens import hashed
from pricing_desk.common.refusals import Refused, required
from pricing_desk.ledger.journal import lock, record
from pricing_desk.ledger.models import DESK_CHAIN

Kind = CalendarDay.Kind
KEEPERS = (Role.EDITOR, Role.SYSTEM)
FURTHEST_MOVE = 31  # days


@transaction.atomic
def set_day(
    actor: User,
    calendar: str,
    *,
    date: date,
    kind: str,
    name: str,
    moved_to: date | None = None,
    instrument: Instrument | None = None,
    announce: bool = False,
) -> CalendarDay:
    """Make a date a holiday or a working day, or move its sessions, for a whole calendar or for one price."""
    _hold(actor, calendar, instrument)
    name = required(name, "the holiday's name, or the reason", "name")
    if instrument and calendar_name(instrument, date) != calendar:
        raise Refused(f"{instrument.code} does not follow the {calendar} calendar.", "instrument")
    day = CalendarDay(calendar=calendar, date=date, kind=kind, name=name, moved_to=moved_to, instrument=instrument)
    if kind == Kind.MOVED:
        _check_move(day)
    elif moved_to:
        raise Refused("Only moved sessions have a date to move to.", "moved_to")
    _store(actor, day)
    affected = _mark_affected(calendar, instrument)
    if announce and affected:
        body = {
            Kind.HOLIDAY: f"{date} is a holiday: {name}.",
            Kind.WORKING: f"{date} is a working day: {name}.",
            Kind.MOVED: f"Prices due on {date} will be published on {moved_to}: {name}.",
        }[Kind(kind)]
        issue_notice(actor, Notice.Kind.HOLIDAY, f"Publication calendar: {date}", body, affected)
    return day


@transaction.atomic
def import_days(actor: User, calendar: str, days: Iterable[ListedDay]) -> list[CalendarDay]:
    """Only the days on which the calendar says otherwise are stored."""
    _hold(actor, calendar)
    works = is_working_day(calendar)
    changed = [
        CalendarDay(calendar=calendar, date=day, kind=Kind.WORKING if worked else Kind.HOLIDAY, name=name)
        for day, name, worked in days
        if works(day) != worked
    ]
    for each in changed:
        _store(actor, each)
    if changed:
        _mark_affected(calendar)
    return changed


@transaction.atomic
def remove_day(actor: User, day: CalendarDay, reason: str) -> CalendarDay:
    """The shipped calendar has its say again."""
    _hold(actor, day.calendar, day.instrument)
    day.refresh_from_db()
    if not day.removed:
        if day.moved_to and min(day.date, day.moved_to) < clock.today():
            raise Refused("One of its two dates has passed, so the move stands.")
        day.removed = True
        record(actor, "calendar.day_removed", day, reason=required(reason, "the reason", "reason"))
        _mark_affected(day.calendar, day.instrument)
    return day


@transaction.atomic
def confirm_calendar(actor: User, calendar: str, through: date) -> CalendarConfirmation:
    _hold(actor, calendar)
    confirmation = CalendarConfirmation.objects.filter(calendar=calendar).first()
    confirmation = confirmation or CalendarConfirmation(calendar=calendar)
    confirmation.through = through
    record(actor, "calendar.confirmed", confirmation, calendar=calendar, through=through)
    return confirmation


@transaction.atomic
def issue_link(actor: User) -> str:
    """The secret of a new feed address, which replaces the actor's last one. It is shown once."""
    revoke_link(actor)
    secret = secrets.token_urlsafe(24)
    record(actor, "calendar_link.issued", CalendarLink(user=actor, secret_hash=hashed(secret), created_at=clock.now()))
    return secret


@transaction.atomic
def revoke_link(actor: User) -> None:
    require(actor, DESK, "subscribe to the calendar")
    lock(DESK_CHAIN)
    for link in actor.calendar_links.filter(revoked=False):
        link.revoked = True
        record(actor, "calendar_link.revoked", link)


def _hold(actor: User, calendar: str, instrument: Instrument | None = None) -> None:
    require(actor, KEEPERS, "change a calendar", instrument.market_id if instrument else None)
    if calendar not in EDITABLE:
        raise Refused(f"“{calendar}” is not a calendar. Choose from {', '.join(EDITABLE)}.", "calendar")
    lock(CALENDARS_CHAIN)


def _check_move(day: CalendarDay) -> None:
    if not day.moved_to or not 0 < abs((day.moved_to - day.date).days) <= FURTHEST_MOVE:
        raise Refused(f"Give another date, within {FURTHEST_MOVE} days, to move the sessions to.", "moved_to")
    today = day.instrument.today if day.instrument else clock.today()
    if min(day.date, day.moved_to) < today:
        raise Refused("A session cannot move from or to a date that has passed.", "date")
    if day.instrument and not _same_matter(day) and not Timetable(day.instrument).on(day.date):
        raise Refused(f"{day.instrument.code} has no session on {day.date}.", "date")


def _same_matter(day: CalendarDay) -> list[CalendarDay]:
    """The edits that this one replaces. A date can be both a holiday and the start of a move."""
    edits = CalendarDay.objects.filter(calendar=day.calendar, date=day.date, instrument=day.instrument, removed=False)
    return list(edits.filter(moved_to__isnull=day.moved_to is None))


def _store(actor: User, day: CalendarDay) -> None:
    replaced = _same_matter(day)
    for each in replaced:
        each.removed = True
    record(actor, "calendar.day_set", *replaced, day, about=day, reason=day.name)


def _mark_affected(calendar: str, instrument: Instrument | None = None) -> list[Instrument]:
    """The prices that a change touches, now marked for the clock to look at."""
    affected = [instrument] if instrument else prices_on(calendar)
    mark_stale(each.pk for each in affected)
    return affected
