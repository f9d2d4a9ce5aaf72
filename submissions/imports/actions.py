"""Importing a file. The commands, the pages, the API and the contributor portal all come here."""

import tempfile
from collections.abc import Callable, Collection, Iterator
from contextlib import closing, contextmanager
from dataclasses import asdict, dataclass
from pathlib import Path

from django.db import transaction
from django.db.models import QuerySet

from indices.models import Instrument
from indices.readers.refusals import FileRefused, as_refusal
from pricing_desk import clock
from pricing_desk.accounts.access import require
from pricing_desk.accounts.models import User
from pricing_desk.accounts.roles import PRICING, SENIORS, Role
from pricing_desk.common.refusals import Conflict, NeedsConfirmation, Refused
from pricing_desk.tabular.files import TableFile
from pricing_desk.tabular.options import Options
from pricing_desk.tabular.problems import Unreadable, shown
from submissions.actions.documents import store_document
from submissions.imports.deals import DealImport
from submissions.imports.models import Import
from submissions.imports.reports import Progress, Report, unwatched
from submissions.imports.series import SeriesImport
from submissions.imports.sources import unknown_sources
from submissions.models import DataPoint, Document, Submitter

ROLES = {
    Import.Kind.DEALS: PRICING,
    Import.Kind.PRICES: (*SENIORS, Role.SYSTEM),
    Import.Kind.RATES: (*PRICING, Role.SYSTEM),
}


def new_import(
    actor: User, kind: Import.Kind, file: TableFile, options: Options | None = None, **how: object
) -> Import:
    """Not yet saved. `how` is any of its other fields, such as `code` or `note`."""
    answers = {name: answer for name, answer in asdict(options or Options()).items() if answer}
    name = shown(Path(file.name).name, 190) or "unnamed"
    return Import(kind=kind, by=actor, name=name, answers=answers, started_at=clock.now(), **how)


def check_file(job: Import, file: TableFile, progress: Progress = unwatched, preview: Path | None = None) -> Report:
    """What importing it would do, and what is wrong with it. A deal sheet's rows can be left in `preview`."""
    require_importer(job)
    if job.kind != Import.Kind.DEALS:
        try:
            return SeriesImport(job, file).run(trial=True)
        except (Unreadable, FileRefused) as error:
            return Report(codes=[job.code], problems=error.problems)
    with _read(job, file, progress, keep=preview) as deals:
        deals.find_duplicates()
        return deals.report


def import_file(job: Import, file: TableFile, progress: Progress = unwatched, *, create: bool = False) -> Report:
    """Store all of it, with the file as evidence, or refuse and store nothing. `create` adds a history-only price."""
    require_importer(job)
    if job.kind == Import.Kind.DEALS:
        return _import_deals(job, file, progress, None)
    with as_refusal():
        series = SeriesImport(job, file, create=create)
    with transaction.atomic():
        _hold(job)
        report = series.run(trial=False)
        _finish(job, file, report, [series.instrument] if series.instrument else [])
    return report


@dataclass(frozen=True)
class Contribution:
    document: Document | None  # none if the sheet added nothing
    points: QuerySet[DataPoint]  # those that it added
    known: int  # rows that had been sent before
    notes: list[str]


def import_contribution(
    actor: User,
    submitter: Submitter,
    instruments: Collection[Instrument],
    file: TableFile,
    *,
    code: str = "",
    options: Options | None = None,
) -> Contribution:
    """A contributor's own sheet. The caller has established that the actor speaks for the submitter in these prices.

    Every row is received now, by the server's clock, on the direct channel. `code` is for rows that name no price.
    A refusal tells nothing about other sources or published prices.
    """
    require(actor, (Role.CONTRIBUTOR,), "submit a sheet")
    code = code.strip().upper()[:40] or (next(iter(instruments)).code if len(instruments) == 1 else "")
    job = new_import(actor, Import.Kind.DEALS, file, options, code=code, submitter=submitter)
    report = _import_deals(job, file, unwatched, instruments)
    points = job.document.points.order_by("row") if job.document else DataPoint.objects.none()
    return Contribution(job.document, points, report.known, report.notes)


def require_importer(job: Import) -> None:
    require(job.by, ROLES[Import.Kind(job.kind)], f"import {job.kind}")


@contextmanager
def _read(
    job: Import,
    file: TableFile,
    progress: Progress,
    only: Collection[Instrument] | None = None,
    keep: Path | None = None,
) -> Iterator[DealImport]:
    with tempfile.TemporaryDirectory(prefix="import-", dir=keep.parent if keep else None) as folder:
        deals = DealImport(job, Path(folder, "rows"), progress, only)
        with closing(deals.spool):
            deals.read(file)
            yield deals
        if keep:
            Path(folder, "rows").replace(keep)


def _import_deals(job: Import, file: TableFile, progress: Progress, only: Collection[Instrument] | None) -> Report:
    with _read(job, file, progress, only) as deals:
        report = deals.report
        if problems := [*report.problems, *unknown_sources(report)]:
            raise FileRefused(Unreadable(deals.name, sorted(problems, key=lambda problem: problem.row or 0)))
        if report.late and not job.note.strip():
            rows = deals.first_rows("late")
            raise Refused(f"{deals.name}: the deadline has passed for {rows}. Say why they come now (--note).", "note")
        # What was confirmed in a preview does not cover a price that has become far since.
        if report.far > (job.report.get("far", report.far) if job.confirmed else 0):
            raise NeedsConfirmation(
                f"{deals.name}: far from the last published price: {deals.first_rows('far')}. "
                "Check them, then confirm (--confirm).",
                "confirmed",
            )
        with transaction.atomic():
            _hold(job)
            deals.hold()
            _finish(job, file, report, deals.instruments, deals.store)
        return report


def _hold(job: Import) -> None:
    if job.pk and not Import.objects.select_for_update().filter(pk=job.pk, state=Import.State.IMPORTING):
        raise Conflict("This import has already finished, or was discarded.")


def _finish(
    job: Import,
    file: TableFile,
    report: Report,
    instruments: list[Instrument],
    store: Callable[[Document], None] | None = None,
) -> None:
    if report.new:
        with file.open() as content:
            job.document = store_document(job.by, job.name, content)
        if store:
            store(job.document)
    elif not job.pk:
        return
    report.columns = [column | {"examples": []} for column in report.columns]  # the data is kept in its document
    job.state, job.report, job.finished_at = Import.State.DONE, report.as_json(), clock.now()
    job.save()
    job.markets.set({instrument.market_id for instrument in instruments})
