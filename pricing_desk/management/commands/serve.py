from argparse import ArgumentParser
from typing import Any

from pricing_desk.common.commands import DeskCommand
from pricing_desk.operations.server import add_port_argument, claim_port, serve


class Command(DeskCommand):
    help = "Run the web server. With no REDIS_URL it also runs the clock and the tasks."

    def add_arguments(self, parser: ArgumentParser) -> None:
        add_port_argument(parser)
        parser.add_argument("--host", default="127.0.0.1", help="the address to listen on (default: loopback)")
        parser.add_argument("--workers", type=int, choices=range(1, 65), default=1, metavar="N", help="web processes")

    def handle(self, *args: Any, **options: Any) -> None:
        host, port = options["host"], options["port"]
        claim_port(host, port)
        if options["json"]:
            self.print_json({"url": f"http://{host}:{port}/"})
        else:
            self.stdout.write(f"Serving on http://{host}:{port}/. Stop with Ctrl-C.")
        serve(host, port, options["workers"])
