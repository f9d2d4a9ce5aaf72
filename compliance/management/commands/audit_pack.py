import tempfile
from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from django.core.management.base import CommandError

from compliance import signing
from compliance.packs.making import make_pack
from indices.lookup import instrument_by_code
from pricing_desk.accounts.models import User
from pricing_desk.common.commands import DeskCommand, iso_date


class Command(DeskCommand):
    help = "Write a signed archive of how a price came about, which verify_pack checks anywhere."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("code")
        parser.add_argument("file", type=Path, help="the ZIP archive to write")
        parser.add_argument("--from", dest="first", type=iso_date, metavar="DATE", help="default: its latest date")
        parser.add_argument("--to", dest="last", type=iso_date, metavar="DATE", help="default: the same as --from")
        parser.add_argument("--pseudonyms", action="store_true", help="name no source, in free text either")

    def handle(self, *args: Any, **options: Any) -> None:
        price, path = instrument_by_code(options["code"]), options["file"]
        if path.exists() or not path.parent.is_dir():
            raise CommandError(f"{path} is already there." if path.exists() else f"{path.parent} is not a folder.")
        if not (latest := price.prices.newest_first().first()):
            raise CommandError(f"{price.code} has no published price.")
        first = options["first"] or options["last"] or latest.date
        span = {"first": first, "last": options["last"] or first}
        with tempfile.TemporaryDirectory(dir=path.parent) as folder:
            with Path(folder, "pack").open("w+b") as file:
                count = make_pack(User.system(), file, price=price, pseudonyms=options["pseudonyms"], **span)
            Path(folder, "pack").replace(path)
        if options["json"]:
            return self.print_json({"file": path, "prices": count, "public_key": signing.public_key()})
        self.stdout.write(f"{path} holds {count:,} price(s). Check it anywhere with:")
        self.stdout.write(f"  {self.program} verify_pack {path} --public-key {signing.public_key()}")
