from argparse import ArgumentParser
from typing import Any

from django.conf import settings
from rich.console import Console
from rich.progress import Progress

from pricing_desk.accounts.models import Desk
from pricing_desk.common.commands import DeskCommand, desk_exists
from pricing_desk.common.refusals import Refused
from pricing_desk.demo import staging
from pricing_desk.demo.cast import PASSWORD, Cast
from pricing_desk.operations.server import add_port_argument, claim_port, default_address, serve
from pricing_desk.operations.setup import prepare_storage

LOOPBACK = "127.0.0.1"


class Command(DeskCommand):
    help = "Set up a demonstration desk with synthetic data, fill it once, and serve it on loopback."
    needs_desk = False

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("--no-serve", action="store_true", help="only set it up")
        add_port_argument(parser)

    def handle(self, *args: Any, **options: Any) -> None:
        if desk_exists() and Desk.objects.filter(demo=False).exists():
            raise Refused(
                f"{settings.DESK_HOME} belongs to a real desk, which demo never touches. "
                "Set DESK_HOME to another folder, and leave DATABASE_URL unset."
            )
        if not options["no_serve"]:
            claim_port(LOOPBACK, options["port"])
        default_address(options["port"])
        prepare_storage()
        if Desk.objects.exists():
            staging.resume()
        else:
            self.stderr.write("Making ten weeks of synthetic prices through the real workflow: about a minute.", str)
            with Progress(console=Console(stderr=True), transient=True) as bar:
                task = bar.add_task("Pricing", total=1)
                staging.fill(lambda share: bar.update(task, completed=share))
        self.introduce(f"http://{LOOPBACK}:{options['port']}/", options)
        if not options["no_serve"]:
            serve(LOOPBACK, options["port"])

    def introduce(self, url: str, options: dict[str, Any]) -> None:
        if options["json"]:
            return self.print_json({"url": url, "usernames": Cast.usernames(), "password": PASSWORD})
        where = f"is ready: run {self.program} demo to serve it" if options["no_serve"] else f"is at {url}"
        self.stdout.write(
            f"The demonstration desk {where}\n"
            f"  Usernames: {', '.join(Cast.usernames())}\n"
            f"  Password:  {PASSWORD}\n"
            f"Start as reporter: {staging.FLAGSHIP} waits for you. Approve it as reviewer, then sign it off as editor."
        )
