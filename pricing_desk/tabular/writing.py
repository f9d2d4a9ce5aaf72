"""Tables for people to open in a spreadsheet. Their text never becomes a formula."""

import csv
import io
import re
from collections.abc import Iterable, Iterator, Sequence
from datetime import UTC, date, datetime
from decimal import Decimal
from itertools import chain

Value = str | Decimal | int | date | bool | None

CHUNK = 64 * 1024
XLSX_ROWS = 1_048_576
# What a spreadsheet would run. A signed figure is only ever a number.
FORMULA = re.compile(r"(?![-+]\d+(?:\.\d+)?\Z)(?:\s*[-+=@＝＋－＠]|[\t\r\n])", re.ASCII)


def csv_chunks(header: Sequence[str], rows: Iterable[Sequence[Value]]) -> Iterator[bytes]:
    """UTF-8 with a byte-order mark, without which Excel assumes the local code page."""
    text = io.StringIO()
    text.write("\ufeff")
    writer = csv.writer(text)
    for row in chain([header], rows):
        writer.writerow(map(_as_text, row))
        if text.tell() >= CHUNK:
            yield text.getvalue().encode()
            text.seek(0)
            text.truncate()
    yield text.getvalue().encode()


def _as_text(value: Value) -> str:
    if isinstance(value, str):
        return f"'{value}" if FORMULA.match(value) else value
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, date):
        return value.isoformat()
    if isinstance(value, Decimal):
        return f"{value:f}"
    return "" if value is None else _as_text(str(value))


def xlsx_bytes(header: Sequence[str], rows: Iterable[Sequence[Value]], title: str = "") -> bytes:
    """One sheet, named `title`. A workbook has no time zones, so a time that has one is shown in UTC and says so."""
    import xlsxwriter  # slow to load, and most commands never need it

    output = io.BytesIO()
    with xlsxwriter.Workbook(output, {"constant_memory": True}) as book:
        sheet = book.add_worksheet(re.sub(r"[\[\]:*?/\\'\x00-\x1f]", " ", title)[:31].strip() or None)
        sheet.freeze_panes(1, 0)
        bold = book.add_format({"bold": True})
        styles: dict[str, object] = {}
        widths = [len(name) for name in header]

        def style(pattern: str) -> object:
            if pattern not in styles:
                styles[pattern] = book.add_format({"num_format": pattern})
            return styles[pattern]

        for column, name in enumerate(header):
            sheet.write_string(0, column, name, bold)
        for number, row in enumerate(rows, 1):
            if number == XLSX_ROWS:
                raise ValueError(f"A workbook holds at most {XLSX_ROWS:,} rows. Ask for CSV instead.")
            for column, value in enumerate(row):
                if value is None:
                    continue
                widths[column] = max(widths[column], len(str(value)))
                if isinstance(value, bool):
                    sheet.write_boolean(number, column, value)
                elif isinstance(value, Decimal | int):
                    places = len(f"{Decimal(value):f}".partition(".")[2])
                    sheet.write_number(number, column, value, style(f"0.{'0' * places}".rstrip(".")))
                elif isinstance(value, datetime):
                    moment, zone = (value.astimezone(UTC), ' "UTC"') if value.tzinfo else (value, "")
                    pattern = f"yyyy-mm-dd hh:mm:ss{zone}"
                    sheet.write_datetime(number, column, moment.replace(tzinfo=None), style(pattern))
                elif isinstance(value, date):
                    sheet.write_datetime(number, column, value, style("yyyy-mm-dd"))
                else:
                    sheet.write_string(number, column, str(value))
        for column, width in enumerate(widths):
            sheet.set_column(column, column, min(width, 60) + 2)
    return output.getvalue()
