"""A price history or a file of rates, from the file to the action that stores it."""

from django.db import transaction

from indices.actions.series import Imported, as_gazetted, create_history, import_prices, import_rates
from indices.lookup import instrument_by_code
from indices.models import Instrument
from indices.readers import Series, read_prices, read_rates
from pricing_desk.tabular.files import TableFile
from submissions.imports.models import Import
from submissions.imports.reports import Report

ENDS = 15  # rows shown from each end


class SeriesImport:
    def __init__(self, job: Import, file: TableFile, *, create: bool = False) -> None:
        self.job, self.instrument = job, None
        if job.kind == Import.Kind.RATES:
            self.series: Series = read_rates(file, job.options, pair=job.code)
        else:
            if not create or Instrument.objects.filter(code=job.code).exists():
                self.instrument = instrument_by_code(job.code)
            unit = self.instrument.methodology.price_unit if self.instrument else ""
            self.series = read_prices(file, job.options, code=job.code, price_unit=unit)
        self.rows = as_gazetted(self.series.rows, job.code) if job.determined else self.series.rows

    @transaction.atomic
    def run(self, *, trial: bool) -> Report:
        job, series = self.job, self.series
        if job.kind == Import.Kind.RATES:
            return self._report(
                import_rates(job.by, job.code, self.rows, file=series.file, column=series.column, trial=trial)
            )
        self.instrument = self.instrument or create_history(job.by, job.code, series.unit)
        return self._report(
            import_prices(job.by, self.instrument, self.rows, file=series.file, column=series.column, trial=trial)
        )

    def _report(self, imported: Imported) -> Report:
        new, rows = set(imported.added), self.rows
        ends = rows if len(rows) <= 2 * ENDS else [*rows[:ENDS], *rows[-ENDS:]]
        shown = [
            [row.row, row.date.isoformat(), *(None if f is None else f"{f:f}" for f in row[1:4]), row.date in new]
            for row in ends
        ]
        unit = self.instrument.methodology.price_unit if self.instrument else ""
        return Report(
            len(rows), imported.known, codes=[self.job.code], notes=self.series.notes, series=shown, unit=unit
        )
