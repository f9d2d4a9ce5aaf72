"""The `pricing-desk` command."""

import os
import sys
from pathlib import Path

from pricing_desk import __version__

CHECKOUT = Path(__file__).resolve().parent.parent
# Django's own commands that would change a desk around its ledger.
WITHHELD = ("createsuperuser", "flush", "loaddata")


def main() -> None:
    os.environ.setdefault("DJANGO_SETTINGS_MODULE", "pricing_desk.settings")
    command = sys.argv[1] if len(sys.argv) > 1 else "help"
    if command == "test":
        _run_tests(sys.argv[2:])
    if command in ("version", "--version"):
        print(f"Pricing Desk {__version__}")
        return
    if command in WITHHELD:
        sys.exit(f"{command} would go round the audit trail. See add_user, backup and restore.")

    from django.core.management import execute_from_command_line

    execute_from_command_line(["pricing-desk", *sys.argv[1:]])


def _run_tests(arguments: list[str]) -> None:
    if not (CHECKOUT / "manage.py").exists():
        sys.exit("The tests run from a checkout only: ./desk test")
    os.chdir(CHECKOUT)
    os.environ["DJANGO_SETTINGS_MODULE"] = "tests.settings"
    os.execv(sys.executable, [sys.executable, "-m", "pytest", *arguments])
