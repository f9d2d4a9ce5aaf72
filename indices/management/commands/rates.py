from argparse import ArgumentParser
from typing import Any

from indices.engine.formulas import PAIR
from indices.models import ExchangeRate
from pricing_desk.common.commands import DeskCommand
from pricing_desk.common.refusals import Refused


class Command(DeskCommand):
    help = "List a currency pair's stored rates, oldest first."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("pair", help="such as USDMXN")

    def handle(self, *args: Any, **options: Any) -> None:
        pair = options["pair"].upper()
        if not PAIR.fullmatch(pair):
            raise Refused(f"“{options['pair']}” is not a currency pair: write it as USDMXN.")
        rows = ExchangeRate.objects.filter(pair=pair, value__isnull=False).order_by("date").values("date", "value")
        self.print_rows(map(dict, rows), ["date", "value"], options["json"], f"There are no {pair} rates yet.")
