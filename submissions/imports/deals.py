"""A deal sheet, read whole and judged before anything is locked, and then stored in one transaction."""

import datetime as dt
from collections.abc import Collection, Iterator
from pathlib import Path
from typing import Any

from indices.models import Instrument
from indices.readers.attributes import attribute_named
from indices.staleness import mark_stale
from pricing_desk.common.refusals import Refused
from pricing_desk.ledger.bulk import insert_many
from pricing_desk.ledger.journal import lock
from pricing_desk.tabular.files import TableFile
from pricing_desk.tabular.problems import Problem, Unreadable, shown
from submissions.imports.models import Import
from submissions.imports.reports import READING, STORING, Progress, Report
from submissions.imports.rules import Rules, likeness, spelt
from submissions.imports.spool import FIELDS, Spool, Spooled
from submissions.models import DataPoint, Document
from submissions.models.points import Channel
from submissions.sheets.columns import TIMES
from submissions.sheets.deals import DealSheet

STEP = 1000  # rows between reports of progress


class DealImport:
    def __init__(self, job: Import, scratch: Path, progress: Progress, only: Collection[Instrument] | None) -> None:
        self.job, self.progress, self.report = job, progress, Report()
        self.rules = Rules(job, only)
        self.spool = Spool.create(scratch)
        self.name = job.name
        self._imports_seen = 0

    @property
    def instruments(self) -> list[Instrument]:
        return [self.rules.instruments[code] for code in sorted(self.rules.sessions)]

    def read(self, file: TableFile) -> None:
        """Fill in the report. Whatever is wrong with the file is in it."""
        report, sheet = self.report, None
        try:
            sheet = DealSheet(file, self.job.options, self.rules.attributes)
            self.name = sheet.table.name
            self._describe_columns(sheet)
            self.spool.fill(self._rows(sheet))
            report.notes = sheet.finish()
        except Unreadable as error:
            report.problems = error.problems
        self._mark_known()
        report.codes, report.unknown = sorted(self.rules.sessions), list(self.rules.unknown.values())
        if not (report.rows or report.problems):
            report.problems = [Problem("it has no deals under its header")]

    def _describe_columns(self, sheet: DealSheet) -> None:
        table, attributes = sheet.table, sorted(self.rules.attributes)
        fields = {column: name for name, column in sheet.columns.fields.items()}
        for column, header in sheet.columns.others.items():
            fields[column] = (attribute_named(header, attributes) or ("",))[0]
        self.report.attributes = attributes
        for column, header in enumerate(table.header):
            cells = (shown(cells[column], 30) for _, cells in table.sample if column < len(cells))
            examples = list(dict.fromkeys(filter(None, cells)))[:3]
            self.report.columns.append({"header": header, "field": fields.get(column, ""), "examples": examples})

    def _rows(self, sheet: DealSheet) -> Iterator[Spooled]:
        rules, length = self.rules, sheet.table.grid.length
        times = [sheet.columns.fields[name] for name in TIMES if name in sheet.columns.fields and rules.contributed]
        deals = sheet.deals(rules.target_of, stamp=rules.stamp(), one_source=bool(self.job.submitter))
        for count, deal in enumerate(deals):
            if not count % STEP:
                self.progress(READING, deal.row[0], length)
            try:
                yield rules.apply(deal, "".join([deal.row[1][column].strip() for column in times]) if times else "")
            except Refused as refusal:
                sheet.reject(deal, refusal)
        self.progress(READING, length, length)

    def _mark_known(self) -> None:
        self._imports_seen = _finished().count()
        # Keys are indexed by who entered them.
        importers = list(_finished().order_by().values_list("by", flat=True).distinct())
        keyed = DataPoint.objects.filter(entered_by__in=importers).exclude(entry_key="")
        if importers:
            self.spool.mark_known(
                lambda keys: keyed.filter(entry_key__in=list(keys)).values_list("entry_key", flat=True)
            )
        self._count()

    def _count(self) -> None:
        counts, report = self.spool.counts(), self.report
        report.rows, report.known = counts["all"], counts["all"] - counts["new"]
        report.late, report.far, report.duplicates = counts["late"], counts["far"], counts["duplicates"]

    def find_duplicates(self) -> None:
        self.spool.mark_duplicates(each for span in self.spool.spans() for each in self._stored_likenesses(*span))
        self._count()

    def _stored_likenesses(self, code: str, first: str, last: str) -> Iterator[str]:
        sessions = self.rules.sessions[code]
        ends = [sessions.timetable.on(dt.date.fromisoformat(day)) for day in (first, last)]
        assert ends[0] and ends[1]
        points = sessions.instrument.points.filter(
            received_at__range=(ends[0].opens, ends[1].deadline), withdrawn=False
        )
        for at, submitter, side, kind, price, volume in points.values_list(
            "received_at", "submitter", "side", "kind", "price", "volume"
        ).iterator():
            yield likeness(code, sessions.of(at).date, submitter, side, kind, spelt(price), spelt(volume))

    def first_rows(self, which: str) -> str:
        """For a refusal: `row 4 (4800), row 9 (30) and 12 more`."""
        rows = self.spool.page(which, 0, 5)
        more = getattr(self.report, which) - len(rows)
        return ", ".join(f"row {row['row']} ({row['price']})" for row in rows) + (f" and {more:,} more" if more else "")

    def hold(self) -> None:
        """Take the prices' locks, and allow for any import that finished while this one was being read."""
        for instrument in self.instruments:
            lock(instrument.chain)
        if _finished().count() != self._imports_seen:
            self._mark_known()

    def store(self, document: Document) -> None:
        job, stored = self.job, 0
        channel = Channel.DIRECT if self.rules.contributed else Channel.EMAIL

        def counted(rows: Iterator[tuple[Any, ...]]) -> Iterator[tuple[Any, ...]]:
            nonlocal stored
            for row in rows:
                if not (stored := stored + 1) % STEP:
                    self.progress(STORING, stored, self.report.new)
                yield row

        changed = [self.rules.instruments[code] for code, _, _ in self.spool.spans()]
        for instrument in changed:
            insert_many(
                job.by,
                "point.imported",
                DataPoint(
                    instrument=instrument,
                    channel=channel,
                    document=document,
                    entered_by=job.by,
                    entered_at=self.rules.now,
                ),
                (*FIELDS, "row", "entry_key"),
                counted(self.spool.new_points(instrument.code)),
                about=document,
                reason=job.note,
                confirmed=job.confirmed,
                **{name: job.answers[name] for name in ("dates", "decimal", "repeated_hour") if job.answers.get(name)},
            )
        self.progress(STORING, stored, stored)
        mark_stale(instrument.pk for instrument in changed)


def _finished() -> Any:
    return Import.objects.filter(kind=Import.Kind.DEALS, state=Import.State.DONE)
