"""Saving a table in each form that people use, and reading it back."""

import csv
import datetime as dt
import io
import zipfile
from xml.sax.saxutils import escape

import pytest
import xlsxwriter

from indices.catalogue import shipped
from indices.engine.schedule import slot_on
from indices.holidays import shipped_calendar
from pricing_desk.tabular.files import TableFile
from pricing_desk.tabular.options import Options
from pricing_desk.tabular.problems import Unreadable
from submissions.sheets.trial import read_trial_sheet

ODS = (
    '<office:document-content xmlns:office="urn:oasis:names:tc:opendocument:xmlns:office:1.0" '
    'xmlns:table="urn:oasis:names:tc:opendocument:xmlns:table:1.0" '
    'xmlns:calcext="urn:org:documentfoundation:names:experimental:calc:xmlns:calcext:1.0" '
    'xmlns:text="urn:oasis:names:tc:opendocument:xmlns:text:1.0"><office:body><office:spreadsheet>'
    '<table:table table:name="Data">{}</table:table></office:spreadsheet></office:body></office:document-content>'
)


def as_file(content):
    if isinstance(content, list):
        content = "\n".join(content) + "\n"
    return TableFile.of_bytes("s.csv", content.encode() if isinstance(content, str) else content)


def as_text(rows, separator=",", line_end="\n", quoting=csv.QUOTE_MINIMAL):
    text = io.StringIO()
    csv.writer(text, delimiter=separator, lineterminator=line_end, quoting=quoting).writerows(rows)
    return text.getvalue()


def as_xlsx(sheets, touch=lambda book, sheet: None):
    output = io.BytesIO()
    with xlsxwriter.Workbook(output, {"default_date_format": "yyyy-mm-dd hh:mm", "strings_to_urls": False}) as book:
        for name, rows in sheets.items():
            sheet = book.add_worksheet(name)
            for number, row in enumerate(rows):
                sheet.write_row(number, 0, row)
        touch(book, sheet)
    return output.getvalue()


def as_ods(rows):
    """A cell given as bytes is its own XML."""

    def cell(value):
        if isinstance(value, bytes):
            return value.decode()
        if isinstance(value, dt.date):
            return f'<table:table-cell office:value-type="date" office:date-value="{value.isoformat()}"/>'
        if isinstance(value, str):
            return f'<table:table-cell office:value-type="string"><text:p>{escape(value)}</text:p></table:table-cell>'
        return f'<table:table-cell office:value-type="float" office:value="{value}"/>'

    body = "".join(f"<table:table-row>{''.join(map(cell, row))}</table:table-row>" for row in rows)
    output = io.BytesIO()
    with zipfile.ZipFile(output, "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr("META-INF/manifest.xml", "<manifest/>")
        archive.writestr("content.xml", ODS.format(body))
    return output.getvalue()


def sheet_of(content, code="MB-STE-0144", day=dt.date(2025, 6, 11), **options):
    methodology = shipped()[code].methodology
    slot = slot_on(methodology, shipped_calendar(methodology.calendar), day)
    return read_trial_sheet(as_file(content), Options(**options), code, methodology, slot)


def refusal(read, *args, **kwargs):
    with pytest.raises(Unreadable) as refused:
        read(*args, **kwargs)
    return str(refused.value)
