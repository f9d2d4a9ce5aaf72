from decimal import Decimal

from playwright.sync_api import expect

from indices.models import ExchangeRate
from submissions.imports import drafts
from submissions.models import DataPoint, Submitter
from tests.desk import HRC
from tests.imports.sheets import HEADER, ROWS, ready

MESSY = """成交日报;;;;;;

When;公司;Buy/Sell;Type;Our px;Tonnage;Desk
11/06/2025 09:00;Source A;买方;成交;US$ 479,50;2.000;east
11/06/2025 09:05;Sourse B;Buyer;Deal;{price};1kt;east
11/06/2025 09:06;Source A;buy;trade;479,50;2.000;east
11/06/2025 09:10;<b>丙钢厂</b>;;Deal;490;3.000;west
11/06/2025 09:20;Source D;{side};Offer;594;n/a;west
Total;;;;;8.000;
"""


def upload(visitor, text):
    page = visitor.go("/imports/")
    page.get_by_label("Price", exact=True).select_option(HRC)
    page.get_by_label("File", exact=True).set_input_files(
        {"name": "back office.csv", "mimeType": "text/csv", "buffer": text.encode("gbk")}
    )
    page.get_by_role("button", name="Preview").click()
    return page


def test_a_messy_sheet_is_mapped_corrected_and_imported(desk, visit):
    ready(desk)
    visitor = visit(desk.reporter)
    visitor.go("/imports/")
    visitor.inspect("imports-empty")
    page = upload(visitor, MESSY.format(price="48O", side="both"))
    expect(page.get_by_text("There is no price column")).to_be_visible()
    visitor.inspect("import-unmapped")

    page.get_by_label("Our px").select_option("price")
    page.get_by_role("button", name="Check again").click()
    expect(page.get_by_text("“48O” is not a number")).to_be_visible()
    expect(page.get_by_text("“both” is not a side")).to_be_visible()
    expect(page.get_by_role("button", name="Import", exact=True)).to_be_disabled()
    visitor.inspect("import-errors")

    page.get_by_role("link", name="Upload a corrected file").click()
    page.get_by_label("Or paste").fill(MESSY.format(price="487", side="Venta"))
    visitor.inspect("import-corrected")
    page.get_by_role("button", name="Preview").click()
    page.get_by_label("The day: 01/02 is 1 February").check()
    page.get_by_role("button", name="Check again").click()
    visitor.inspect("import-sources")
    page.get_by_label("Sourse B").select_option(label="Source B")
    page.get_by_label("<b>丙钢厂</b>").select_option("new:producer")
    page.get_by_role("button", name="Check again").click()
    expect(page.get_by_role("row").filter(has_text="Likely duplicate")).to_contain_text("11 Jun 2025 09:06")
    expect(page.get_by_role("row").filter(has_text="<b>丙钢厂</b>")).to_contain_text("Wed 11 Jun 2025")
    visitor.inspect("import-ready")
    assert not DataPoint.objects.exists()

    page.get_by_role("button", name="Import 5 rows").click()
    expect(page.get_by_text("5 rows added")).to_be_visible()
    visitor.inspect("import-done")
    assert list(DataPoint.objects.order_by("row").values_list("submitter__name", "side", "price", "volume")) == [
        ("Source A", "buy", Decimal("479.5"), 2000),
        ("Source B", "buy", 487, 1000),
        ("Source A", "buy", Decimal("479.5"), 2000),
        ("<b>丙钢厂</b>", "sell", 490, 3000),
        ("Source D", "sell", 594, None),
    ]
    assert Submitter.objects.get(name="<b>丙钢厂</b>").status == "probation"
    assert desk.problems() == []


def test_a_long_import_shows_its_progress_and_then_its_result(desk, visit, monkeypatch):
    monkeypatch.setattr(drafts, "AT_ONCE", 10)
    ready(desk)
    visitor = visit(desk.reporter)
    page = upload(visitor, "\n".join([HEADER, *ROWS]))
    expect(page.get_by_role("progressbar")).to_be_visible()
    visitor.inspect("import-running")
    desk.tick()
    page.get_by_role("button", name="Import 4 rows").click()
    expect(page.get_by_role("progressbar")).to_be_visible()
    desk.tick()
    expect(page.get_by_text("4 rows added")).to_be_visible()


def test_pasted_rates_are_previewed_and_imported(desk, visit):
    ready(desk)
    visitor = visit(desk.editor)
    page = visitor.go("/imports/rates/")
    page.get_by_label("Currency pair").fill("usd/mxn")
    page.get_by_label("Or paste").fill("Fecha\tCompra\tVenta\n14/04/2025\t20.10\t20.15\n16/04/2025\t19.95\t20.0125\n")
    page.get_by_label("dated by determination").check()
    visitor.inspect("import-rates")
    page.get_by_role("button", name="Preview").click()
    visitor.inspect("import-rates-question")
    page.get_by_label("Venta").check()
    page.get_by_role("button", name="Check again").click()
    visitor.inspect("import-rates-ready")
    page.get_by_role("button", name="Import 2 rows").click()
    expect(page.get_by_text("2 rows added")).to_be_visible()
    stored = [(str(rate.date), str(rate.value)) for rate in ExchangeRate.objects.order_by("date")]
    assert stored == [("2025-04-16", "20.15"), ("2025-04-21", "20.0125")]
    visitor.go("/imports/")
    visitor.inspect("imports")
