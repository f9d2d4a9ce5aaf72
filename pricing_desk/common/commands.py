import json
from argparse import ArgumentParser, ArgumentTypeError
from collections.abc import Iterable, Sequence
from datetime import date
from decimal import Decimal
from pathlib import Path
from typing import Any

from django.conf import settings
from django.core.management.base import BaseCommand, CommandError
from django.db import OperationalError, connection
from django.db.migrations.executor import MigrationExecutor

from pricing_desk.common.refusals import Refused


def desk_exists() -> bool:
    """Whether `init` has run. Asking creates nothing."""
    if connection.vendor == "sqlite" and not Path(connection.settings_dict["NAME"]).exists():
        return False
    if "accounts_desk" not in connection.introspection.table_names():
        return False
    with connection.cursor() as cursor:
        cursor.execute("SELECT 1 FROM accounts_desk")
        return cursor.fetchone() is not None


def needs_upgrade() -> bool:
    executor = MigrationExecutor(connection)
    return bool(executor.migration_plan(executor.loader.graph.leaf_nodes()))


def iso_date(text: str) -> date:
    try:
        return date.fromisoformat(text)
    except ValueError:
        raise ArgumentTypeError(f"“{text}” is not a date: write it as 2025-06-11") from None


class DeskCommand(BaseCommand):
    """A command that prints for people, takes `--json` for programs, and refuses without a traceback.

    The readers' and the engine's refusals are `ValueError`s whose text is written for people.
    """

    needs_desk = True
    program = "./desk" if settings.IN_CHECKOUT else "pricing-desk"
    requires_system_checks = []
    suppressed_base_arguments = {"--verbosity", "--settings", "--pythonpath", "--traceback", "--force-color"}

    def create_parser(self, prog_name: str, subcommand: str, **kwargs: Any) -> Any:
        parser: ArgumentParser = super().create_parser(prog_name, subcommand, **kwargs)
        parser.add_argument("--json", action="store_true", help="print JSON, with figures as strings")
        return parser

    def execute(self, *args: Any, **options: Any) -> Any:
        try:
            if self.needs_desk:
                _require_desk()
            return super().execute(*args, **options)
        except (Refused, ValueError) as error:
            raise CommandError(str(error)) from error
        except OperationalError as error:
            raise CommandError(f"The database did not answer: {error}") from error
        except OSError as error:
            raise CommandError(f"{error.filename or 'Error'}: {error.strerror or error}") from error

    def print_json(self, data: Any) -> None:
        self.stdout.write(json.dumps(data, default=_text, ensure_ascii=False, indent=1))

    def print_rows(self, rows: Iterable[dict[str, Any]], columns: Sequence[str], as_json: bool, empty: str) -> None:
        rows = list(rows)
        if as_json:
            return self.print_json(rows)
        if not rows:
            return self.stdout.write(empty)
        columns = [column for column in columns if any(row[column] is not None for row in rows)]
        lines = [columns, *(["" if row[c] is None else _text(row[c]) for c in columns] for row in rows)]
        widths = [max(map(len, cells)) for cells in zip(*lines, strict=True)]
        self.stdout.write("\n".join("  ".join(map(str.rjust, line, widths)) for line in lines))


def _text(value: Any) -> str:
    return f"{value:f}" if isinstance(value, Decimal) else str(value)


def _require_desk() -> None:
    if not desk_exists():
        raise Refused(f"There is no desk in {settings.DESK_HOME} yet. Run init, or demo to try one.")
    if needs_upgrade():
        raise Refused("This desk was made by an earlier release. Run init to upgrade it.")
