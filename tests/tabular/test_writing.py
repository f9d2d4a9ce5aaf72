import csv
import io
import zipfile
from datetime import date, datetime
from decimal import Decimal
from zoneinfo import ZoneInfo

import pytest
from python_calamine import CalamineWorkbook

from pricing_desk.tabular.writing import csv_chunks, xlsx_bytes

FORMULAS = ["=1+1", "+SUM(A1)", "-2+3", "@cmd", "\t=1", " =1", "-5\n=1"]


def csv_rows(rows):
    data = b"".join(csv_chunks(["a"], rows))
    assert data.startswith(b"\xef\xbb\xbf")
    return list(csv.reader(io.StringIO(data.decode("utf-8-sig"), newline="")))[1:]


@pytest.mark.parametrize("text", FORMULAS)
def test_csv_text_is_never_a_formula(text):
    assert csv_rows([[text]]) == [[f"'{text}"]]


def test_csv_figures_stay_numbers():
    row = [Decimal("-36.98"), "-36.98", Decimal("1E+3"), -4, None, True, date(2025, 6, 11), "螺纹钢"]
    assert csv_rows([row]) == [["-36.98", "-36.98", "1000", "-4", "", "yes", "2025-06-11", "螺纹钢"]]


def test_csv_streams():
    rows = iter([["x" * 100]] * 5000)
    next(csv_chunks(["a"], rows))
    assert len(list(rows)) > 4000


def test_xlsx_cells_have_their_own_types():
    moment = datetime(2025, 6, 11, 16, 30, tzinfo=ZoneInfo("Asia/Shanghai"))
    data = xlsx_bytes(list("abcdef"), [[Decimal("-36.98"), date(2025, 6, 11), moment, None, True, "=1+1"]], "A/B")
    sheet = CalamineWorkbook.from_filelike(io.BytesIO(data)).get_sheet_by_name("A B")
    assert sheet.to_python()[1] == [-36.98, date(2025, 6, 11), datetime(2025, 6, 11, 8, 30), "", True, "=1+1"]
    assert b"<f>" not in zipfile.ZipFile(io.BytesIO(data)).read("xl/worksheets/sheet1.xml")
