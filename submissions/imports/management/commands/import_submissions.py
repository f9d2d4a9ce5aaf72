from argparse import ArgumentParser
from contextlib import ExitStack
from typing import Any

from django.db import transaction

from pricing_desk.tabular.files import TableFile
from pricing_desk.tabular.options import Options, add_deal_sheet_arguments
from pricing_desk.tabular.problems import Unreadable
from submissions.imports.actions import check_file, import_file, new_import
from submissions.imports.models import Import
from submissions.imports.sources import add_all_sources, submitter_named, unknown_sources
from submissions.imports.terminal import ImportCommand


class Command(ImportCommand):
    help = "Import a deal sheet, all or nothing. Rows that were imported before are passed over."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("file", metavar="FILE")
        parser.add_argument("--user", metavar="NAME", required=True, help="the reporter who enters it")
        parser.add_argument("--code", default="", help="the price, for rows that name none")
        parser.add_argument("--source", metavar="NAME", help="the submitter, for rows that name none")
        parser.add_argument("--note", default="", metavar="TEXT", help="why rows come after their session's deadline")
        parser.add_argument("--confirm", action="store_true", help="accept prices far from the last published one")
        parser.add_argument("--add-sources", action="store_true", help="add unknown sources, as traders on probation")
        parser.add_argument("--dry-run", action="store_true", help="say what it would do, and store nothing")
        add_deal_sheet_arguments(parser)

    def handle(self, *args: Any, **given: Any) -> None:
        actor, file = self.actor(given["user"]), TableFile.at(given["file"])
        job = new_import(
            actor,
            Import.Kind.DEALS,
            file,
            Options.of(given),
            code=given["code"].strip().upper()[:40],
            submitter=submitter_named(actor, given["source"]) if given["source"] else None,
            note=given["note"].strip(),
            confirmed=given["confirm"],
        )
        with self.progress_bar() as progress, ExitStack() as together:
            if given["add_sources"] and (checked := check_file(job, file, progress)).unknown:
                # New sources stand or fall with the sheet that names them.
                together.enter_context(transaction.atomic())
                add_all_sources(actor, checked)
                if given["dry_run"]:
                    together.callback(transaction.set_rollback, True)
            report = check_file(job, file, progress) if given["dry_run"] else import_file(job, file, progress)
            if problems := [*report.problems, *unknown_sources(report)]:
                raise Unreadable(file.name, problems)
        self.print_report(report, "data point", given)
