from argparse import ArgumentParser
from typing import Any

from indices.models import Instrument
from pricing_desk.common.refusals import Refused
from pricing_desk.tabular.files import TableFile
from pricing_desk.tabular.options import Options, add_series_arguments
from submissions.imports.actions import import_file, new_import
from submissions.imports.models import Import
from submissions.imports.terminal import ImportCommand


class Command(ImportCommand):
    help = "Import a price history: a date, and a value or a low and a high, on each row. It never changes a price."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("code", metavar="CODE")
        parser.add_argument("file", metavar="FILE")
        parser.add_argument("--create", action="store_true", help="add a history-only price if the code is new")
        parser.add_argument("--user", metavar="NAME", help="who the trail says did it; otherwise the system")
        add_series_arguments(parser)

    def handle(self, *args: Any, **given: Any) -> None:
        code, file = given["code"].strip().upper(), TableFile.at(given["file"])
        if not (given["create"] or Instrument.objects.filter(code=code).exists()):
            raise Refused(f"There is no price with the code {code}. To add it as a history only, use --create.")
        job = new_import(self.actor(given["user"]), Import.Kind.PRICES, file, Options.of(given), code=code)
        self.print_report(import_file(job, file, create=given["create"]), "price", given)
