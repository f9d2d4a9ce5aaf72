from typing import Any

from django.conf import settings

from pricing_desk.accounts.models import User
from pricing_desk.accounts.roles import Role
from pricing_desk.common.commands import DeskCommand
from pricing_desk.operations.setup import set_up


class Command(DeskCommand):
    help = "Make an empty real desk, or upgrade this one. Safe to repeat."
    needs_desk = False

    def handle(self, *args: Any, **options: Any) -> None:
        added = set_up()
        if options["json"]:
            return self.print_json({"home": settings.DESK_HOME, "prices_added": added})
        self.stdout.write(f"The desk in {settings.DESK_HOME} is ready. Catalogue prices added, switched off: {added}.")
        if not User.objects.filter(role=Role.ADMINISTRATOR, is_active=True).exists():
            self.stdout.write(
                "It has no administrator yet. Add one, then serve it:\n"
                f"  {self.program} add_user NAME --role administrator\n  {self.program} serve"
            )
