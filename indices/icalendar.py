"""A person's sessions and holidays as an iCalendar file (RFC 5545). It holds no figure and no source."""

from collections.abc import Iterator
from datetime import datetime, timedelta

from indices.calendars import calendar_name, sittings, unusual_days
from indices.models import Instrument
from pricing_desk import clock
from pricing_desk.accounts.models import Desk, User

BEHIND, AHEAD = timedelta(days=7), timedelta(days=90)
LINE = 75  # octets


def calendar_for(person: User) -> str:
    head = ["BEGIN:VCALENDAR", "VERSION:2.0", "PRODID:-//Pricing Desk//Sessions//EN", "X-WR-CALNAME:Pricing Desk"]
    lines, desk = [*head, "REFRESH-INTERVAL;VALUE=DURATION:PT1H"], Desk.objects.get().identity
    for uid, summary, *rest in _events(person):
        stamp = f"DTSTAMP:{_utc(clock.now())}"
        lines += ["BEGIN:VEVENT", f"UID:{uid}@{desk}", stamp, f"SUMMARY:{_text(summary)}", *rest]
        lines += ["TRANSP:TRANSPARENT", "END:VEVENT"]
    return "".join(map(_folded, [*lines, "END:VCALENDAR"]))


def _events(person: User) -> Iterator[list[str]]:
    today = clock.today()
    first, last = today - BEHIND, today + AHEAD
    prices = list(Instrument.objects.live().visible_to(person).select_related("market").prefetch_related("versions"))
    for sitting in sittings(prices, first, last):
        slot = sitting.slot
        start = slot.late_at if sitting.derived else slot.deadline
        yield [
            f"{slot.date}-{sitting.instruments[0].code}",
            f"{'Due' if sitting.derived else 'Deadline'}: {sitting.title}",
            f"DTSTART:{_utc(start)}",
            *([f"DTEND:{_utc(slot.late_at)}"] if slot.late_at > start else []),
            "DESCRIPTION:" + _text("\n".join(f"{each.code} {each.name}" for each in sitting.instruments)),
        ]
    for name in sorted({calendar_name(price, today) for price in prices}):
        for day, (worked, words) in unusual_days(name, first, last).items():
            summary = f"{name} {'working day' if worked else 'holiday'}: {words}"
            yield [f"{day}-calendar-{name}", summary, f"DTSTART;VALUE=DATE:{day:%Y%m%d}"]


def _utc(moment: datetime) -> str:
    return f"{moment:%Y%m%dT%H%M%SZ}"


def _text(text: str) -> str:
    for mark in "\\;,":
        text = text.replace(mark, "\\" + mark)
    return "\\n".join("".join(filter(str.isprintable, line)) for line in text.splitlines())


def _folded(line: str) -> str:
    parts, size = [], 0
    for character in line:
        width = len(character.encode())
        if size + width > LINE:
            parts.append("\r\n ")
            size = 1
        parts.append(character)
        size += width
    return "".join(parts) + "\r\n"
