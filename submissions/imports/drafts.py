"""An import that waits for its owner's answers, or for the clock.

Its file lies in a folder of its own until it is committed or discarded. Storing is one transaction, so work that a
killed process leaves unfinished is simply done again.
"""

import fcntl
import json
import shutil
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from datetime import timedelta
from functools import partial
from typing import Any

from django.db import transaction

from pricing_desk import clock
from pricing_desk.accounts.models import Market
from pricing_desk.clock.nudge import nudge
from pricing_desk.common.refusals import Conflict, Refused
from pricing_desk.tabular.files import TableFile
from pricing_desk.tabular.problems import Problem
from submissions.imports.actions import check_file, import_file, require_importer
from submissions.imports.models import Import
from submissions.imports.reports import Report

AT_ONCE = 200_000  # bytes; a larger file is left to the clock
KEPT_FOR = timedelta(days=7)
MAPPINGS_RECALLED = 200


def start(job: Import, file: TableFile) -> Import:
    """Keep the file, and check it or, if that is the job's state, import it."""
    require_importer(job)
    job.folder.parent.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
    job.folder.mkdir(parents=True)
    with file.open() as content, (job.folder / "file").open("wb") as copy:
        shutil.copyfileobj(content, copy)
    job.save()
    return _set_going(job)


def revise(job: Import, **changes: Any) -> Import:
    """Check it again, with new answers. What was confirmed was confirmed of another reading."""
    return _move(job, state=Import.State.CHECKING, confirmed=False, **changes)


def commit(job: Import, *, note: str = "", confirmed: bool = False) -> Import:
    return _move(job, state=Import.State.IMPORTING, note=note, confirmed=confirmed)


def _move(job: Import, **changes: Any) -> Import:
    if not Import.objects.filter(pk=job.pk, state=Import.State.CHECKED).update(**changes):
        raise Conflict("This import has moved on since you looked. Load its page again.")
    return _set_going(job)


def _set_going(job: Import) -> Import:
    path = job.folder / "file"
    if path.exists() and path.stat().st_size > AT_ONCE:
        nudge()
    else:
        advance(job.pk)
    return Import.objects.get(pk=job.pk)


def discard(job: Import) -> None:
    with transaction.atomic():
        draft = Import.objects.select_for_update().filter(pk=job.pk).exclude(state=Import.State.DONE).first()
        if not draft:
            raise Conflict("It has been imported, or discarded already. Withdraw any point that is wrong.")
        draft.delete()
    shutil.rmtree(job.folder, ignore_errors=True)


def unattended() -> Iterator[int]:
    """Those that have work to do, and no process doing it."""
    for job in Import.objects.filter(state__in=Import.RUNNING).only("draft"):
        with _attending(job) as free:
            pass
        if free:
            yield job.pk


@contextmanager
def _attending(job: Import) -> Iterator[bool]:
    """The system drops this lock when its process dies, so nobody waits for a timeout."""
    job.folder.mkdir(parents=True, exist_ok=True)
    with (job.folder / "lock").open("a") as lock:
        try:
            fcntl.flock(lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            yield False
        else:
            yield True


def advance(pk: int) -> None:
    running = Import.objects.filter(pk=pk, state__in=Import.RUNNING)
    if not (job := running.first()):
        return
    with _attending(job) as free:
        if free and (job := running.first()):
            _work_on(job)
    if job and not Import.objects.filter(pk=pk).exclude(state=Import.State.DONE).exists():
        shutil.rmtree(job.folder, ignore_errors=True)


def _work_on(job: Import) -> None:
    if not (job.folder / "file").exists():
        return _checked(job, Report(problems=[Problem("the file is no longer here. Upload it again")]))
    file, progress, refusal = TableFile.at(job.folder / "file", job.name), partial(_tell_progress, job), ""
    if job.state == Import.State.IMPORTING:
        try:
            import_file(job, file, progress)
            return None
        except Refused as error:
            refusal = str(error)
    try:
        report = check_file(job, file, progress, job.folder / "preview")
        if not (refusal or job.report or job.answers.get("mapping")) and (mapping := _recalled_mapping(job, report)):
            job.answers |= {"mapping": mapping}
            report = check_file(job, file, progress, job.folder / "preview")
            report.notes.append("Its columns are mapped as they were the last time.")
    except Refused as error:  # its owner has lost the role or the market
        report = Report(problems=[Problem(str(error))])
    report.refusal = refusal
    return _checked(job, report)


@transaction.atomic
def _checked(job: Import, report: Report) -> None:
    changes = {"state": Import.State.CHECKED, "report": report.as_json(), "answers": job.answers}
    if Import.objects.filter(pk=job.pk, state__in=Import.RUNNING).update(**changes):
        job.markets.set(Market.objects.filter(instruments__code__in=report.codes))
    (job.folder / "progress").unlink(missing_ok=True)


def _recalled_mapping(job: Import, report: Report) -> dict[str, str]:
    """The last one used for this submitter or, where no submitter is named, for the very same headers."""
    headers = [column["header"] for column in report.columns]
    earlier = Import.objects.visible_to(job.by).filter(state=Import.State.DONE, answers__has_key="mapping")
    if job.submitter:
        earlier = earlier.filter(submitter=job.submitter)
    for each in earlier.order_by("-id")[:MAPPINGS_RECALLED]:
        if job.submitter or headers == [column["header"] for column in each.report["columns"]]:
            return {header: field for header, field in each.answers["mapping"].items() if header in headers}
    return {}


def _tell_progress(job: Import, stage: str, done: int, total: int) -> None:
    """In a file, because nothing written to the database shows until the import's transaction ends."""
    with suppress(OSError):
        (job.folder / "progress").write_text(json.dumps({"stage": stage, "done": min(done, total), "total": total}))


def progress_of(job: Import) -> dict[str, Any] | None:
    try:
        return json.loads((job.folder / "progress").read_text()) if job.is_running else None
    except (OSError, ValueError):  # not begun, or being rewritten
        return None


def abandoned() -> list[int]:
    stale = Import.objects.filter(state=Import.State.CHECKED, started_at__lt=clock.now() - KEPT_FOR)
    return list(stale.values_list("pk", flat=True))


def clear_away(pk: int) -> None:
    for job in Import.objects.filter(pk=pk):
        with suppress(Conflict):
            discard(job)
