from collections.abc import Iterable, Sequence

from django.http import HttpResponse, HttpResponseBase, StreamingHttpResponse
from django.utils.http import content_disposition_header

from pricing_desk.common.refusals import Refused
from pricing_desk.tabular.writing import Value, csv_chunks, xlsx_bytes

CSV = "text/csv; charset=utf-8"
XLSX = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"


def table_file(name: str, kind: str, header: Sequence[str], rows: Iterable[Sequence[Value]] = ()) -> HttpResponseBase:
    """A `csv` file, streamed, or else a workbook."""
    filename = f"{name}.{'csv' if kind == 'csv' else 'xlsx'}"
    headers = {"Content-Disposition": content_disposition_header(True, filename) or ""}
    if kind == "csv":
        return StreamingHttpResponse(csv_chunks(header, rows), CSV, headers=headers)
    try:
        return HttpResponse(xlsx_bytes(header, rows, name), XLSX, headers=headers)
    except ValueError as error:
        raise Refused(str(error)) from error
