from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from django.core.management import call_command

from pricing_desk.common.commands import DeskCommand
from pricing_desk.operations.restore import restore


class Command(DeskCommand):
    help = "Load a backup into an empty desk, on either database, and verify it. It never overwrites."
    needs_desk = False

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("file", type=Path)

    def handle(self, *args: Any, **options: Any) -> None:
        manifest = restore(options["file"])
        if not options["json"]:
            self.stdout.write(f"Restored the desk as it stood at {manifest['made_at']}.")
        call_command("verify", json=options["json"], stdout=self.stdout)
