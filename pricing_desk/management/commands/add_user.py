import secrets
from argparse import ArgumentParser
from typing import Any

from pricing_desk.accounts.models import Market, User
from pricing_desk.accounts.people import add_person, change_person
from pricing_desk.accounts.roles import EVERYONE
from pricing_desk.common.commands import DeskCommand
from pricing_desk.common.refusals import Refused


class Command(DeskCommand):
    help = "Add a person with a generated password, which is shown once."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("username")
        what = parser.add_mutually_exclusive_group(required=True)
        what.add_argument("--role", choices=[role.value for role in EVERYONE])
        what.add_argument("--reset-password", action="store_true", help="for someone who is already there")
        parser.add_argument("--email", default="")
        parser.add_argument("--market", action="append", default=[], metavar="CODE", help="one that a reporter covers")

    def handle(self, *args: Any, **options: Any) -> None:
        username, password, system = options["username"], secrets.token_urlsafe(15), User.system()
        if options["reset_password"]:
            if not (person := User.objects.filter(username=username, role__in=EVERYONE).first()):
                raise Refused(f"Nobody has the username {username}.")
            change_person(system, person, password=password)
        else:
            known = {market.code: market for market in Market.objects.all()}
            if unknown := set(options["market"]) - known.keys():
                raise Refused(f"There is no market {', '.join(sorted(unknown))}. Choose from {', '.join(known)}.")
            markets = [known[code] for code in options["market"]]
            details = {"role": options["role"], "email": options["email"], "markets": markets}
            add_person(system, username=username, password=password, **details)
        if options["json"]:
            return self.print_json({"username": username, "password": password})
        self.stdout.write(f"{username} can sign in with this password, and change it in their profile: {password}")
