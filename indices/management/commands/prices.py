from argparse import ArgumentParser
from typing import Any

from indices.lookup import instrument_by_code
from pricing_desk.common.commands import DeskCommand


class Command(DeskCommand):
    help = "List a price's stored history, oldest first, each date in its latest revision."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("code")

    def handle(self, *args: Any, **options: Any) -> None:
        instrument = instrument_by_code(options["code"])
        rows = (
            {"date": price.date, **vars(price.quote), "revision": price.revision, "origin": price.origin}
            for price in instrument.prices.current().defer("rationale").order_by("date").iterator()
        )
        columns = ["date", "low", "value", "high", "revision", "origin"]
        self.print_rows(rows, columns, options["json"], f"{instrument.code} has no prices yet.")
