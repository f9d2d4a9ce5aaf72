from argparse import ArgumentParser
from typing import Any

from indices.actions.series import currency_pair
from pricing_desk.tabular.files import TableFile
from pricing_desk.tabular.options import Options, add_series_arguments
from submissions.imports.actions import import_file, new_import
from submissions.imports.models import Import
from submissions.imports.terminal import ImportCommand


class Command(ImportCommand):
    help = "Import exchange rates: a date and a rate on each row. It never changes a stored rate."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("pair", metavar="PAIR", help="such as USDMXN: pesos for one dollar")
        parser.add_argument("file", metavar="FILE")
        parser.add_argument(
            "--determined",
            action="store_true",
            help="the file is dated by determination, so each rate moves to the next banking day",
        )
        parser.add_argument("--user", metavar="NAME", help="who the trail says did it; otherwise the system")
        add_series_arguments(parser)

    def handle(self, *args: Any, **given: Any) -> None:
        how = {"code": currency_pair(given["pair"]), "determined": given["determined"]}
        file = TableFile.at(given["file"])
        job = new_import(self.actor(given["user"]), Import.Kind.RATES, file, Options.of(given), **how)
        self.print_report(import_file(job, file), "rate", given)
