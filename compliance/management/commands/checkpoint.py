from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from compliance.checkpoints import folder, make_checkpoint
from pricing_desk.accounts.models import User
from pricing_desk.common.commands import DeskCommand


class Command(DeskCommand):
    help = "Sign where every chain of the audit trail stands. Keep the file away from the desk."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("file", nargs="?", type=Path, help="also write it here")

    def handle(self, *args: Any, **options: Any) -> None:
        checkpoint = make_checkpoint(User.system())
        if options["file"]:
            options["file"].write_bytes(checkpoint.content)
        file, key = options["file"] or folder() / checkpoint.file_name, checkpoint.signed["public_key"]
        chains = len(checkpoint.signed["chains"])
        if options["json"]:
            return self.print_json({"file": file, "chains": chains, "public_key": key})
        self.stdout.write(f"{file} covers {chains:,} chains. Store it, and its public key, elsewhere:\n{key}")
