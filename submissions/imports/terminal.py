"""What the import commands share."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from rich.console import Console
from rich.progress import MofNCompleteColumn
from rich.progress import Progress as Bars

from pricing_desk.accounts.models import User
from pricing_desk.common.commands import DeskCommand
from pricing_desk.common.refusals import Refused
from submissions.imports.reports import Progress, Report


class ImportCommand(DeskCommand):
    def actor(self, username: str | None) -> User:
        if username is None:
            return User.system()
        if found := User.objects.filter(username__iexact=username.strip()).first():
            return found
        raise Refused(f"There is no user called {username}.")

    @contextmanager
    def progress_bar(self) -> Iterator[Progress]:
        """On standard error, and only at a terminal."""
        console = Console(stderr=True)
        columns = (*Bars.get_default_columns(), MofNCompleteColumn())
        with Bars(*columns, console=console, transient=True, disable=not console.is_terminal) as bars:
            task = bars.add_task("Opening", total=None)
            yield lambda stage, done, total: bars.update(task, description=stage, completed=done, total=total)

    def print_report(self, report: Report, what: str, given: dict[str, Any]) -> None:
        trial = given.get("dry_run", False)
        if given["json"]:
            counts = {"rows": report.rows, "added": 0 if trial else report.new, "known": report.known}
            extra = {"late": report.late, "far": report.far, "duplicates": report.duplicates} if trial else {}
            return self.print_json({**counts, **extra, "codes": report.codes, "notes": report.notes})
        things = f"{report.new:,} {what}{'s' * (report.new != 1)}"
        lines = [f"{'Would add' if trial else 'Added'} {things} to {', '.join(report.codes)}."]
        counted = {"Already stored": report.known}
        if trial:
            counted |= {"After their deadline": report.late, "Far from the last price": report.far}
            counted |= {"Likely duplicates": report.duplicates}
        lines += [f"{words}: {count:,}." for words, count in counted.items() if count]
        self.stdout.write("\n".join([*lines, *report.notes]))
