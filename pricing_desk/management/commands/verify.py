from itertools import islice
from typing import Any

from django.core.management.base import CommandError

from indices.models import PublishedPrice
from pricing_desk.common.commands import DeskCommand
from pricing_desk.ledger.models import Entry
from pricing_desk.operations.verification import problems

MOST_LISTED = 1000


class Command(DeskCommand):
    help = "Check the audit trail, check every record against it, and replay every published price."

    def handle(self, *args: Any, **options: Any) -> None:
        found = list(islice(problems(), MOST_LISTED))
        entries = Entry.objects.count()
        replayed = PublishedPrice.objects.exclude(origin=PublishedPrice.Origin.IMPORTED).count()
        if options["json"]:
            self.print_json({"ok": not found, "entries": entries, "replayed": replayed, "problems": found})
        elif not found:
            self.stdout.write(f"The trail holds: {entries:,} ledger entries checked, {replayed:,} prices replayed.")
        if found:
            raise CommandError("The trail does not hold.\n" + "\n".join(found))
