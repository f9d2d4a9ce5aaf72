"""Handing the process over to granian."""

import os
import socket
import sys
from argparse import ArgumentParser, ArgumentTypeError
from typing import NoReturn

from django.conf import settings
from django.db import connections

from pricing_desk.common.refusals import Refused

THREADS = 8  # each holds a database connection


def add_port_argument(parser: ArgumentParser) -> None:
    def port(text: str) -> int:
        if not (text.isascii() and text.isdigit() and 0 < int(text) < 2**16):
            raise ArgumentTypeError(f"“{text}” is not a port from 1 to 65535")
        return int(text)

    parser.add_argument("--port", type=port, default=8000)


def claim_port(host: str, port: int) -> None:
    """granian would share a port that another desk is using, and each would get half of the requests."""
    try:
        socket.create_server((host, port), family=socket.AF_INET6 if ":" in host else socket.AF_INET).close()
    except OSError as error:
        raise Refused(f"Cannot listen on {host} port {port}: {error.strerror}. Choose another with --port.") from error


def default_address(port: int) -> None:
    """Without DESK_URL, links lead to this port: those written now, and those written by the server."""
    settings.DESK_URL = os.environ.setdefault("DESK_URL", f"http://127.0.0.1:{port}").rstrip("/")


def serve(host: str, port: int, workers: int = 1) -> NoReturn:
    connections.close_all()
    sys.stdout.flush()
    default_address(port)
    os.environ["DESK_HOME"] = str(settings.DESK_HOME)
    options = {
        "interface": "wsgi",
        "host": host,
        "port": port,
        "workers": workers,
        "blocking-threads": THREADS,
        "workers-kill-timeout": 10,
        "log-level": "error",
        "working-dir": settings.PACKAGE.parent,
    }
    flags = [f"--{name}={value}" for name, value in options.items()]
    os.execv(
        sys.executable,
        [sys.executable, "-m", "granian", *flags, "--respawn-failed-workers", "pricing_desk.wsgi:application"],
    )
