from datetime import date
from decimal import Decimal

import pytest

from indices.engine import Spread
from indices.readers import read_holidays, read_prices, read_rates, read_spreads
from pricing_desk.tabular.options import Options
from tests.tabular.forms import as_file, refusal

CLEAN = [("2025-06-13", "3480"), ("2025-06-16", "3500.5")]


def prices(lines, unit="CNY/tonne", **options):
    series = read_prices(as_file(lines), Options(**options), code="X", price_unit=unit)
    return [tuple(str(part) for part in row[:4] if part is not None) for row in series.rows]


@pytest.mark.parametrize(
    "lines",
    [
        ["2025-06-13,3480", "2025-06-16,3500.5"],
        ["Rebar", "2025-06-13 3480", "2025-06-16 3500.5"],
        ["Obs,Rebar", "16/06/2025,3500.5", "14/06/2025,N/E", "13/06/2025,3480"],
        ["Updated,2025-06-17", "No.,Price,Date,Volume,Comment", "1,3480,2025-06-13,9,", "2,3500.5,2025-06-16,8,up"],
        ["Precio;Fecha", "3.480;13-jun-25", "3.500,5;16-jun-25", "Fuente: ejemplo"],
        ["指标名称,螺纹钢", "单位,元/吨", "更新时间,2025-06-17", "指标ID,123", "2025/6/13,3480", "2025/6/16,3500.5"],
        ["date,price", "45821,3480", "45824,3500.5", "45824,3500.50", "Average,3490.25"],
        ["date,code,price", "2025-06-13,X,3480", "2025-06-13,Y,1", "2025-06-16,X,3500.5"],
        ["date,X,Y", "2025-06-13,3480,1", "2025-06-16,3500.5,2"],
        ["date,Price (CNY/kg)", "2025-06-13,3.48", "2025-06-16,3.5005"],
    ],
)
def test_forms_of_a_history(lines):
    assert prices(lines) == CLEAN


def test_ranges():
    assert prices(["Date,Price,,Volume", ",Low,High,", "2025-06-13,5,7,100"]) == [("2025-06-13", "5", "7")]
    assert prices(["date,low,high", "2025-06-13,-5,7"]) == [("2025-06-13", "-5", "7")]
    assert prices(["date,Min,Max,Mid", "2025-06-13,5,7,6"]) == [("2025-06-13", "6", "5", "7")]
    assert prices(["date,price", "2025-06-13,$5-7", "2025-06-16,-5"], "") == [
        ("2025-06-13", "5", "7"),
        ("2025-06-16", "-5"),
    ]


@pytest.mark.parametrize(
    ("lines", "words"),
    [
        (["date,A,B", "2025-06-13,1,"], "--column A or --column B"),
        (["date,price,close", "2025-06-13,1,2"], "--column"),
        (["date,price", "2025-13-45,1", "2025-06-13,1"], "row 2"),
        (["2025-13-45,1", "2025-06-13,1"], "row 1"),
        (["date,price", "June,1", "2025-06-13,1"], "row 2"),
        (["date,price", "2025-06-13,1", ",2"], "row 3"),
        (["date,price", "2025-06-13,1", "June,2"], "row 3"),
        (["date,price", "2025-06-13,1", "2025-06-16,1,5"], "row 3"),
        (["date,price", "2025-06-13,1", "2025-06-13,2"], "another figure in row 2"),
        (["date,low,high", "2025-06-13,7,5"], "low above its high"),
        (["date,low,high", "2025-06-13,7,"], "both its ends"),
        (["date,Price (USD/t)", "2025-06-13,480"], "USD/tonne"),
        (["date,price", "2025-06-13,n/a"], "no figures"),
        (["date,price"], "no figures"),
        (["name,price", "a,1"], "no column of dates"),
    ],
)
def test_what_is_refused(lines, words):
    assert words in refusal(prices, lines)


def test_rates_of_another_pair_are_refused():
    def rates(header):
        return read_rates(as_file([header, "2025-06-13,18.9"]), Options(), pair="USDMXN").rows[0].value

    assert rates("date,USD/MXN") == rates("date,MXN/USD") == Decimal("18.9")
    assert "not USDMXN" in refusal(rates, "date,MXNUSD")
    assert "not USDMXN" in refusal(rates, "date,USD/CNH")


def test_spreads():
    lines = ["属性;值;升贴水;百分比", "品牌;沙钢;+50 元/吨;", "Diameter;25,0 mm;;1,5%"]
    spreads = read_spreads(as_file(lines), Options(), attributes=["brand", "diameter_mm"], price_unit="CNY/tonne")
    assert spreads == [Spread("brand", "沙钢", Decimal(50)), Spread("diameter_mm", "25", None, Decimal("1.5"))]
    assert read_spreads(as_file(["Port,Premium", "Bayuquan,-4"]), Options(), attribute="port")[0].amount == -4


@pytest.mark.parametrize(
    "row", ["brand,X,,", "brand,,5,", ",X,5,", "brand,X,5%,", "brand,X,,-100", "brand,y,6,", "brand,X,tbc,"]
)
def test_a_bad_spread_is_refused(row):
    assert "row 3" in refusal(read_spreads, as_file(["attribute,value,amount,percent", "brand,Y,5,", row]), Options())


def test_holidays():
    def days(*lines):
        return [tuple(day) for day in read_holidays(as_file(list(lines)), Options())]

    first, second = date(2026, 1, 1), date(2026, 1, 2)
    assert days("2 Jan 2026", "2026-01-01") == [(first, "", False), (second, "", False)]
    assert days("New Year,2026-01-01,holiday") == [(first, "New Year", False)]
    assert days("Holiday,Date", "New Year,2026-01-01") == [(first, "New Year", False)]
    assert days("name,date,isOffDay", "元旦,2026-01-01,true", "元旦,2026-01-02,false") == [
        (first, "元旦", False),
        (second, "元旦", True),
    ]
    assert [day for day, *_ in days("From,To,Name", "2026-01-01,2026-01-02,x")] == [first, second]
    assert "row 3" in refusal(days, "date,name", "2026-01-01,x", "Easter,y")
    assert "row 2" in refusal(days, "date,name", "2026-02-30,x", "2026-01-01,y")
