import csv
import io
from datetime import date
from decimal import Decimal

from python_calamine import CalamineWorkbook

from indices.actions.series import import_prices
from indices.readers import Dated


def content(response):
    assert response.status_code == 200
    return response.getvalue()


def rows_in(response):
    """Of a CSV file or a workbook."""
    data = content(response)
    if data.startswith(b"PK"):
        header, *rows = CalamineWorkbook.from_filelike(io.BytesIO(data)).get_sheet_by_index(0).to_python()
        return [dict(zip(header, row, strict=True)) for row in rows]
    return list(csv.DictReader(io.StringIO(data.decode("utf-8-sig"))))


def results(api, route, **query):
    response = api.get(f"/api/v1/{route}/", query)
    assert response.status_code == 200, response.content
    return response.json()["results"]


def give_history(desk, code, days=range(2, 7), level=470):
    """Imported prices for these days of June 2025, each one more than the day before."""
    rows = [Dated(date(2025, 6, day), Decimal(level + day)) for day in days]
    import_prices(desk.editor, desk.price(code), rows)
    desk.tick()
