import io
import tracemalloc
import zipfile
from datetime import UTC, datetime
from decimal import Decimal
from pathlib import Path

import pytest

from indices.readers import read_spreads
from pricing_desk.tabular import files
from pricing_desk.tabular.files import TableFile
from pricing_desk.tabular.options import Options
from pricing_desk.tabular.workbooks import workbook_grids
from tests.tabular.forms import as_file, as_ods, as_text, as_xlsx, refusal, sheet_of

HEADER = ["received_at", "source", "side", "kind", "price", "volume"]
AT = datetime(2025, 6, 11, 10, 5)
XLS = (Path(__file__).parent / "files/deals.xls").read_bytes()


def named(source):
    return as_text([HEADER, [AT, source, "buy", "bid", 480, ""]])


@pytest.mark.parametrize(
    ("source", "encoding"),
    [
        *(("甲钢贸 é", each) for each in ("utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32")),
        *((name, "gbk") for name in ("甲钢贸", "A厂", "沙钢", "鞍钢", "鑫源钢铁")),
        *((name, "cp1252") for name in ("México", "Compañía", "COMPAÑÍA", "Müller €", "“Acería”")),
    ],
)
def test_encodings(source, encoding):
    assert sheet_of(named(source).encode(encoding)).deals[0].source == source


def test_another_code_page_is_asked_about():
    data = named("Северсталь Череповец").encode("cp1251")
    assert "--encoding" in refusal(sheet_of, data)
    assert sheet_of(data, encoding="cp1251").deals[0].source == "Северсталь Череповец"
    assert "no encoding called" in refusal(sheet_of, data, encoding="zip")


def test_xls():
    deals = sheet_of(XLS).deals
    assert [(deal.row[0], deal.source, str(deal.price)) for deal in deals] == [
        (3, "甲钢贸", "480.1"),
        (4, "Compañía", "1.234"),
    ]
    assert deals[1].received_at == datetime(2025, 6, 11, 2, 5, tzinfo=UTC)


def test_xls_errors_and_percentages():
    cells = next(workbook_grids(as_file(XLS))[2].rows())[1]
    assert cells == ["a", "#DIV/0!", "1.5%", "25%", "50%", "2"]


def test_the_sheet_with_the_table_is_found_or_asked_for():
    table = [HEADER, [AT, "A", "buy", "bid", 0.1 + 0.2, 2000]]
    assert sheet_of(as_xlsx({"Read me": [["Price", "of steel"]], "June": table})).deals[0].price == Decimal("0.3")
    two = as_xlsx({"May": table[:1] + table[1:] * 2, "June": table})
    assert "--sheet May or --sheet June" in refusal(sheet_of, two)
    assert len(sheet_of(two, sheet="june").deals) == 1


@pytest.mark.parametrize(("result", "words"), [("#DIV/0!", "spreadsheet error"), ("", "NOT-CALCULATED")])
def test_a_failed_formula_is_not_a_blank(result, words):
    data = as_xlsx(
        {"S": [HEADER, [AT, "A", "buy", "bid", 480]]}, lambda _, s: s.write_formula(1, 5, "=1/0", None, result)
    )
    assert words in refusal(sheet_of, data)


def test_a_failed_formula_is_not_a_blank_in_ods():
    error = b'<table:table-cell office:value-type="string" office:string-value="" calcext:value-type="error">'
    data = as_ods([HEADER, [AT, "A", "buy", "bid", 480, error + b"<text:p>#REF!</text:p></table:table-cell>"]])
    assert "row 2, column “volume”: “#REF!”" in refusal(sheet_of, data)


def test_a_cell_shown_as_a_percentage_is_read_as_shown():
    rows = [["attribute", "value", "percent"], ["brand", "X"]]
    xlsx = as_xlsx({"S": rows}, lambda book, sheet: sheet.write(1, 2, 0.01125, book.add_format({"num_format": "0.0%"})))
    ods = as_ods([rows[0], [*rows[1], b'<table:table-cell office:value-type="percentage" office:value="0.01125"/>']])
    for data in (xlsx, ods):
        assert read_spreads(as_file(data), Options())[0].percent == Decimal("1.125")


def test_a_cell_merged_down_belongs_to_each_row():
    rows = [HEADER, *[[AT, None, "buy", "bid", 480]] * 3]
    data = as_xlsx({"S": rows}, lambda _, sheet: sheet.merge_range(1, 1, 2, 1, "A"))
    assert [deal.source for deal in sheet_of(data).deals] == ["A", "A", ""]


def packed(megabytes):
    output = io.BytesIO()
    with (
        zipfile.ZipFile(output, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive,
        archive.open("a.xml", "w") as part,
    ):
        for _ in range(megabytes):
            part.write(bytes(files.MEGABYTE))
    return output.getvalue()


@pytest.mark.parametrize(
    ("make", "words"),
    [
        (lambda: b"a,b\n" * (files.MOST_LINES + 1), "more than 1,000,000 rows"),
        (lambda: b"a," * 501 + b"\n", "more than 500 columns"),
        (lambda: b"a" * 30 * files.MEGABYTE, "a line of over a million"),
        (lambda: packed(501), "larger than 500 MB"),
        (lambda: as_xlsx({"S": [HEADER]}, lambda _, sheet: sheet.write(1_048_575, 16_383, 1)), "too large an area"),
        (lambda: as_xlsx({"S": [HEADER]})[:-200], "damaged"),
        (lambda: packed(1), "not a workbook"),
        (lambda: b"%PDF-1.7", "a PDF"),
        (lambda: b"<html><table>", "a web page"),
        (lambda: b" \n,,\n", "empty"),
    ],
)
def test_what_is_too_much_or_no_table_is_refused_in_little_memory(make, words):
    data = make()
    sheet_of(named("A"))
    tracemalloc.start()
    try:
        assert words in refusal(sheet_of, data)
        assert tracemalloc.get_traced_memory()[1] < 20 * files.MEGABYTE
    finally:
        tracemalloc.stop()


def test_a_file_over_the_limit_is_refused_unread(tmp_path):
    with (tmp_path / "big.csv").open("wb") as big:
        big.truncate(files.MOST_BYTES + 1)
    assert "larger than 100 MB" in refusal(TableFile.at, tmp_path / "big.csv")
