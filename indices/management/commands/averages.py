from argparse import ArgumentParser
from typing import Any

from indices.averaging import METHODS, PERIODS, current_averages
from indices.lookup import instrument_by_code
from pricing_desk.common.commands import DeskCommand


class Command(DeskCommand):
    help = "List a price's averages, oldest first."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("code")
        parser.add_argument("--period", choices=PERIODS, required=True)
        parser.add_argument("--method", choices=METHODS, default="simple")

    def handle(self, *args: Any, **options: Any) -> None:
        instrument = instrument_by_code(options["code"])
        rows = (
            {"start": each.start, "end": each.end, **vars(each.quote), "count": each.count, "provisional": provisional}
            for each, provisional in current_averages(instrument, options["period"], options["method"])
        )
        columns = ["start", "end", "low", "value", "high", "count", "provisional"]
        self.print_rows(rows, columns, options["json"], f"{instrument.code} has no prices yet.")
