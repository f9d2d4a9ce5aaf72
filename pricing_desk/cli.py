"""The `pricing-desk` command."""

import os
import sys
import textwrap
from pathlib import Path

from pricing_desk import __version__

CHECKOUT = Path(__file__).resolve().parent.parent
PACKAGES = ("compliance", "indices", "pricing_desk", "reviews", "submissions")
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

    if sys.argv[1:] in ([], ["help"], ["--help"], ["-h"]):
        return _list_commands()

    from django.core.management import execute_from_command_line

    execute_from_command_line(["pricing-desk", *sys.argv[1:]])


def _list_commands() -> None:
    """The desk's own, where Django would bury them among its libraries'."""
    import django
    from django.core.management import get_commands, load_command_class

    django.setup()
    for name, app in sorted(get_commands().items()):
        if app.partition(".")[0] in PACKAGES:
            print(
                textwrap.fill(
                    load_command_class(app, name).help, 110, initial_indent=f"{name:20}", subsequent_indent=" " * 20
                )
            )
    print("\nAdd --help to a command for its options. `help --commands` lists Django's too.")


def _run_tests(arguments: list[str]) -> None:
    if not (CHECKOUT / "manage.py").exists():
        sys.exit("The tests run from a checkout only: ./desk test")
    os.chdir(CHECKOUT)
    os.environ["DJANGO_SETTINGS_MODULE"] = "tests.settings"
    os.execv(sys.executable, [sys.executable, "-m", "pytest", *arguments])
