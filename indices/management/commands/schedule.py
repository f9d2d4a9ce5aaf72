from argparse import ArgumentParser
from datetime import datetime
from typing import Any
from zoneinfo import ZoneInfo

from indices.engine import slots
from indices.holidays import confirmed_through
from indices.lookup import Timetable, instrument_by_code, rules_for
from indices.models import CalendarConfirmation
from pricing_desk.common.commands import DeskCommand, desk_exists, iso_date
from pricing_desk.common.refusals import Refused

TIMES = ("opens", "deadline", "publish_from", "late_at")


class Command(DeskCommand):
    help = "List a price's sessions and their times. It needs no desk."
    needs_desk = False

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("code")
        parser.add_argument("--from", dest="first", type=iso_date, required=True, metavar="DATE")
        parser.add_argument("--to", dest="last", type=iso_date, required=True, metavar="DATE")

    def handle(self, *args: Any, **options: Any) -> None:
        first, last = options["first"], options["last"]
        if first > last:
            raise Refused(f"--from {first} is after --to {last}.")
        methodology, calendar = rules_for(options["code"], first)
        confirmed = confirmed_through(methodology.calendar)
        if desk_exists():
            found = Timetable(instrument_by_code(options["code"])).between(first, last)
            own = CalendarConfirmation.objects.filter(calendar=methodology.calendar.partition("+")[0]).first()
            confirmed = own.through if own else confirmed
        else:
            found = slots(methodology, calendar, first, last)
        if confirmed and last > confirmed:
            self.stderr.write(f"The {methodology.calendar} calendar is confirmed only through {confirmed}.")

        def told(moment: datetime) -> str:
            if options["json"]:
                return f"{moment:%Y-%m-%dT%H:%M:%SZ}"
            return f"{moment.astimezone(ZoneInfo(methodology.zone)):%a %d %b %H:%M}"

        if found and not options["json"]:
            self.stdout.write(f"Times are in {methodology.zone}.")
        rows = ({"date": slot.date, **{name: told(getattr(slot, name)) for name in TIMES}} for slot in found)
        self.print_rows(rows, ["date", *TIMES], options["json"], "No session falls between those dates.")
