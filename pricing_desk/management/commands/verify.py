from argparse import ArgumentParser
from itertools import islice
from pathlib import Path
from typing import Any

from django.core.management.base import CommandError

from compliance import signing
from compliance.checkpoints import read_checkpoint
from pricing_desk.common.commands import DeskCommand
from pricing_desk.ledger.models import Entry
from pricing_desk.operations.verification import problems, replayable

MOST_LISTED = 1000


class Command(DeskCommand):
    help = "Check the audit trail, check every record against it, and replay every published price."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument(
            "--checkpoint", type=Path, action="append", metavar="FILE", help="also check against this; repeatable"
        )
        parser.add_argument("--public-key", metavar="HEX", help="the key that must have signed it; default: the desk's")

    def handle(self, *args: Any, **options: Any) -> None:
        files, pinned = options["checkpoint"] or [], options["public_key"]
        if pinned is not None and not files:
            raise CommandError("--public-key checks a checkpoint's signature, so give --checkpoint too.")
        key = signing.checked_key(pinned) if pinned is not None else signing.public_key() if files else ""
        checkpoints = [read_checkpoint(file.read_bytes(), str(file), key) for file in files]
        found = list(islice(problems(checkpoints), MOST_LISTED))
        entries, replayed = Entry.objects.count(), replayable().count()
        if options["json"]:
            self.print_json({"ok": not found, "entries": entries, "replayed": replayed, "problems": found})
        elif not found:
            self.stdout.write(f"The trail holds: {entries:,} ledger entries checked, {replayed:,} prices replayed.")
            for each in checkpoints:
                self.stdout.write(f"It continues the checkpoint of {each.at:%Y-%m-%d %H:%M} UTC, signed by {key}.")
        if found:
            more = f"\nOnly the first {MOST_LISTED:,} are listed." if len(found) == MOST_LISTED else ""
            raise CommandError("The trail does not hold.\n" + "\n".join(found) + more)
