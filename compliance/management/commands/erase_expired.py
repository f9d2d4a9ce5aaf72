from argparse import ArgumentParser
from typing import Any

from django.core.management.base import CommandError

from compliance.retention import erase_expired
from pricing_desk.accounts.models import User
from pricing_desk.common.commands import DeskCommand


class Command(DeskCommand):
    help = "List, or with --erase erase for good, the inputs and case files that are past their five years."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("--user", required=True, metavar="NAME", help="the compliance officer who decided it")
        parser.add_argument("--reason", required=True, help="it goes into the audit trail")
        parser.add_argument("--erase", action="store_true", help="really erase them")

    def handle(self, *args: Any, **options: Any) -> None:
        if not (actor := User.objects.filter(username=options["user"]).first()):
            raise CommandError(f"There is no user named {options['user']}.")
        erased = erase_expired(actor, options["reason"], really=options["erase"])
        if options["json"]:
            return self.print_json({"erased": options["erase"], "records": erased.records, "held": erased.held})
        counts = ", ".join(f"{count:,} {name}(s)" for name, count in sorted(erased.records.items())) or "nothing"
        self.stdout.write(f"Erased {counts}." if options["erase"] else f"With --erase, this would erase {counts}.")
        if erased.held:
            self.stdout.write(f"Kept, because something newer or unfinished rests on them: {erased.held:,}.")
