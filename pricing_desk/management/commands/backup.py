from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from pricing_desk.accounts.models import User
from pricing_desk.common.commands import DeskCommand
from pricing_desk.ledger.journal import record
from pricing_desk.operations.backup import back_up


class Command(DeskCommand):
    help = "Write the whole desk, with its attachments and keys, to one file. The desk can keep running."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("file", type=Path)

    def handle(self, *args: Any, **options: Any) -> None:
        manifest = back_up(options["file"])
        record(User.system(), "backup.made")
        rows = sum(table["rows"] for table in manifest["tables"].values())
        if options["json"]:
            return self.print_json({"file": options["file"], "made_at": manifest["made_at"], "rows": rows})
        self.stdout.write(
            f"Wrote {rows:,} rows to {options['file']}. It holds sources' data and the desk's keys: keep it safe."
        )
