from argparse import ArgumentParser
from dataclasses import asdict
from pathlib import Path
from typing import Any

from django.core.management.base import CommandError

from compliance.packs.checking import Checked, check_pack
from compliance.signing import checked_key
from pricing_desk.common.commands import DeskCommand


class Command(DeskCommand):
    help = "Check an audit pack and recalculate each price in it. It needs no desk and no database."
    needs_desk = False

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("file", type=Path)
        parser.add_argument("--public-key", metavar="HEX", help="the key that must have signed it")

    def handle(self, *args: Any, **options: Any) -> None:
        pinned = None if options["public_key"] is None else checked_key(options["public_key"])
        with options["file"].open("rb") as file:
            key, prices = check_pack(file, str(options["file"]), pinned)
        problems = [f"{each.price}: {problem}" for each in prices for problem in each.problems]
        if options["json"]:
            signer = {"public_key": key, "pinned": bool(pinned)}
            self.print_json({"ok": not problems, **signer, "prices": [asdict(each) for each in prices]})
        elif not problems:
            self.stdout.write("\n".join(map(_line, prices)))
            self.stdout.write(f"The pack holds. It was signed by {key}.")
            if not pinned:
                self.stdout.write("Anyone can sign with a key of their own: give the agency's with --public-key.")
        if problems:
            raise CommandError("The pack does not hold.\n" + "\n".join(problems))


def _line(price: Checked) -> str:
    notes = [
        "recalculated" if price.replayed else "sealed, with no inputs to recalculate",
        price.checkpoint and f"in the checkpoint of {price.checkpoint[:10]}",
        price.redacted and f"{price.redacted} redacted item(s) rest on the pack's signature alone",
    ]
    return f"{price.price}: {price.figure}, {', '.join(str(note) for note in notes if note)}"
