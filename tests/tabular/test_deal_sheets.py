from dataclasses import replace
from datetime import UTC, date, datetime
from decimal import Decimal

import pytest

from tests.tabular.forms import refusal, sheet_of

HEADER = "received_at,source,side,kind,price,volume"
ROWS = [
    "2025-06-11 10:00,A,buy,transaction,480.5,2000",
    "2025-06-11 10:05,B,buy,transaction,486,1000",
    "2025-06-11 12:00,C,sell,offer,494,",
]


def points(content, **how):
    return [replace(point, id=0) for point in sheet_of(content, **how).points]


def one(header, cells, **how):
    (point,) = points([f"received_at,source,side,kind,{header}", f"2025-06-11 10:00,A,buy,deal,{cells}"], **how)
    return point


@pytest.mark.parametrize(
    "lines",
    [
        ["Deals, as of Wednesday", "Date:,2025-06-11", "", HEADER, ",,,,,", *ROWS],
        [HEADER, *ROWS, "Total,,,,1460.5,3000", "Source: the back office", "Indicative, not firm", "(3 rows)"],
        [HEADER, ROWS[0], HEADER, *ROWS[1:], "Exported on 2025-06-11 at 10:00"],
        [HEADER, *ROWS[:2], ROWS[2].rstrip(",")],
        [HEADER, "时间,公司,方向,类型,价格,数量（吨）", *ROWS],
        [HEADER, ROWS[0] + ",", *ROWS[1:]],
        [f",{line}," for line in (HEADER, *ROWS)],
        ["sep=;", *(line.replace(",", ";") for line in (HEADER, *ROWS))],
        [line.replace(",", "，") for line in (HEADER, *ROWS)],
        ["Hello,", "", *(line.replace(",", "    ") for line in (HEADER, *ROWS)), "", "Kind regards"],
        [f"| {line.replace(',', ' | ')} |" for line in (HEADER, "---,---,---,---,---,---", *ROWS)],
        [f"> {line}" for line in (HEADER, *ROWS)],
        ["Fecha,Hora,Empresa,Compra/Venta,Tipo,Precio,Toneladas métricas", *(r.replace(" ", ",") for r in ROWS)],
    ],
)
def test_layouts(lines):
    assert [replace(point, volume_unit="") for point in points(lines)] == points([HEADER, *ROWS])


def test_what_is_left_out_is_said():
    notes = sheet_of([f"{HEADER},Desk", f"{ROWS[0]},east", "Total,,,,,2000,"]).notes
    assert notes == ["Column not read: “Desk”.", "Row 3 is a total or a note, and was left out: “Total, 2000”."]


@pytest.mark.parametrize(
    "row",
    [
        "2025-06-11 12:00,D,offer,494,,",
        "2025-06-11 12:00,D,sell,deal,3000",
        "2025-06-11 12:00,D,sell,deal,494,3,000",
        "2025-06-11 12:00,D,sell,deal,,494,3000",
        ",2025-06-11 12:00,D,sell,offer,494",
        ",D,sell,offer,494,",
        "#REF!,D,sell,offer,494 USD,",
        "#####,D,sell,offer,494 USD,",
        "yesterday,D,sell,offer,tbc,",
        "2025-06-11 12:00;D;sell;offer;494;",
        "2025-06-11 12:00",
        '2025-06-11 12:00,"D,sell,offer,494,',
        "D offers 494",
    ],
)
@pytest.mark.parametrize("position", [0, 1, 3])
def test_a_row_that_cannot_be_read_is_never_dropped(row, position):
    rows = [*ROWS[:position], row, *ROWS[position:]]
    if row == "D offers 494" and position == 3:
        assert "Row 5" in sheet_of([HEADER, *rows]).notes[0]
    else:
        assert f"row {position + 2}" in refusal(sheet_of, [HEADER, *rows])


def test_an_unquoted_thousand_is_caught_when_only_a_blank_falls_off_the_end():
    assert "row 2" in refusal(sheet_of, [f"{HEADER},notes", "2025-06-11 12:00,D,sell,deal,494,3,500,"])


def test_data_above_the_header_is_refused():
    assert "row 1: it holds data" in refusal(sheet_of, [ROWS[0], HEADER, ROWS[1]])


def test_a_company_called_total_is_no_footer():
    assert "row 2" in refusal(sheet_of, ["source,received_at,side,kind,price", "Total,,buy,bid,480"])


def test_every_problem_names_its_place_and_value():
    lines = [HEADER, '2025-06-11 10:00,"A\nLtd",both,deal,49O,1', "", "2025-06-11 10:00,A,both,deal,-4,-3000"]
    assert refusal(sheet_of, lines).splitlines() == [
        "s.csv, row 2, column “side”: “both” is not a side: write buy or sell.",
        "s.csv, row 2, column “price”: “49O” is not a number, nor a number with a known unit.",
        "s.csv, row 4, column “side”: “both” is not a side: write buy or sell.",
        "s.csv, row 4, column “price”: “-4” is not above zero.",
        "s.csv, row 4, column “volume”: “-3000” is not above zero.",
    ]


@pytest.mark.parametrize(
    ("header", "cells", "expected"),
    [
        ("Price ($/cwt),Volume (st)", "24,100", ("24", "USD/cwt", "100", "short ton")),
        ("price_cny,Qty ('000 t)", "3500,2.5", ("3500", "CNY/tonne", "2500", "tonne")),
        ("价格（元/吨）,数量（万吨）", "3500,0.2", ("3500", "CNY/tonne", "2000", "tonne")),
        ("Price (USD/t),Volume (kt)", "¥3500,500 t", ("3500", "CNY/tonne", "500", "tonne")),
        ("Price,Volume (kt)", "480,5kt", ("480", "", "5000", "tonne")),
        ("USD/t,MT", "480,5k", ("480", "USD/tonne", "5000", "tonne")),
        ("price,currency,volume,unit", "$9000,MXN,10,kg", ("9000", "MXN/tonne", "10", "kg")),
        ("price,unit,volume", "24,cwt,10", ("24", "USD/cwt", "10", "")),
        ("price,unit,volume,unit", "24,$/cwt,10,st", ("24", "USD/cwt", "10", "short ton")),
        ("Price (US cents/lb),volume", "22,10", ("0.22", "USD/lb", "10", "")),
    ],
)
def test_units_are_honoured(header, cells, expected):
    point = one(header, cells)
    assert (str(point.price), point.price_unit, str(point.volume), point.volume_unit) == expected


def test_a_row_of_units_is_honoured():
    (point,) = points([HEADER, "UTC,,,,USD/cwt,kt", "2025-06-11 02:00,A,buy,deal,24,2"])
    assert (point.received_at.hour, point.price_unit, point.volume) == (2, "USD/cwt", 2000)


@pytest.mark.parametrize(
    ("header", "cells", "words"),
    [
        ("Price (USD/bbl)", "70", "not a known unit"),
        ("price,Volume (lots)", "480,5", "not a known unit"),
        ("price,volume", "480,5 lots", "known unit"),
        ("price,volume", "480,$5", "money"),
        ("price,price_unit", "€480,USD/tonne", "not in the unit"),
        ("price,Price", "480,490", "could each be the price"),
        ("price,credit_days", "480,2.5", "whole number"),
        ("price,width_mm", "480,1200-1500", "not a number"),
        ("price,heard", "480,perhaps", "yes or no"),
    ],
)
def test_what_cannot_be_honoured_is_refused(header, cells, words):
    assert words in refusal(one, header, cells)


def test_terms_and_attributes():
    point = one(
        "价格(不含税),计重方式,负差,账期,直径,Length (cm),牌号",
        "3100,过磅,-3%,30天,Φ25mm,1200,HRB400",
        code="MS-SH-REBAR",
    )
    assert (point.vat, point.weight_basis, point.weight_deviation_pct, point.credit_days) == (
        "excluded",
        "actual",
        -3,
        30,
    )
    assert point.attributes == {"diameter_mm": "25", "length_m": "12", "grade": "HRB400"}


def test_the_file_settles_what_one_cell_leaves_open():
    assert one("price,volume", '480.50,"2,000"').volume == 2000
    assert one("price,volume", '"480,50","2,000"').volume == 2
    assert one("price,volume", "480,32.450").volume == Decimal("32.45")
    assert "--decimal" in refusal(one, "price,volume", '480,"2,000"')
    late_evidence = [HEADER, *["11/06/2025 10:00,A,buy,bid,480,"] * 300, "13/06/2025 10:00,A,buy,bid,480,"]
    assert points(late_evidence)[0].received_at == datetime(2025, 6, 11, 2, tzinfo=UTC)
    assert refusal(sheet_of, [*late_evidence, "06/14/2025 10:00,A,buy,bid,480,"]).count("--dates dmy") == 1


def test_a_date_alone_is_refused_only_where_the_time_matters():
    weekly = {"code": "MB-STE-0185", "day": date(2025, 6, 12)}
    assert len(points([HEADER, "2025-06-10,A,,deal,52,100"], **weekly)) == 1
    for day in ("2025-06-05", "2025-06-12"):
        assert "has no time" in refusal(sheet_of, [HEADER, f"{day},A,,deal,52,100"], **weekly)


def test_a_mapping_outranks_the_header():
    point = one("Price,Ours", "1,480", mapping={"ours": "price", "Price": "ignore"})
    assert point.price == 480
    assert "is not a field" in refusal(one, "price", "480", mapping={"price": "cost"})
    assert "no column “Ours”" in sheet_of([HEADER, *ROWS], mapping={"Ours": "volume"}).notes[0]
