import csv
from datetime import datetime
from decimal import Decimal
from zoneinfo import ZoneInfo

from hypothesis import assume, given, settings
from hypothesis import strategies as st

from indices.readers import read_holidays, read_prices, read_rates, read_spreads
from pricing_desk.tabular.options import Options
from pricing_desk.tabular.problems import Unreadable
from tests.tabular.forms import as_file, as_ods, as_text, as_xlsx, sheet_of

LANGUAGES = [
    ("received_at source side kind price volume", "buy sell", "transaction bid", "A,B;Ltd", ("utf-8", "utf-16")),
    ("Received Company Buy/Sell TYPE Price Tonnage", "Buyer SELLER", "Deal Bid", 'The "Mill"', ("utf-8-sig", "cp1252")),
    ("时间 公司 买卖方向 类型 价格 数量", "买方 卖方", "成交 递盘", "甲钢贸", ("gbk", "utf-16", "utf-8")),
    ("Recibido Compañía Lado Tipo Precio Volumen", "compra venta", "operación puja", "Acería", ("cp1252", "utf-8")),
]
TIMES = {
    "%Y-%m-%d %H:%M": "",
    "%d %b %Y %I:%M %p": "",
    "%Y/%m/%d %H:%M:%S": "",
    "%d/%m/%Y %H:%M": "dmy",
    "%m/%d/%y %I:%M %p": "mdy",
}
MARKS = [("", "."), (",", "."), (" ", "."), ("", ","), (".", ","), (" ", ",")]

minutes = st.datetimes(datetime(2000, 1, 1), datetime(2060, 1, 1)).map(lambda t: t.replace(second=0, microsecond=0))
figures = st.builds(lambda n, places: Decimal(n).scaleb(-places), st.integers(1, 10**9 - 1), st.integers(0, 6))
deals = st.lists(
    st.tuples(minutes, st.integers(0, 1), st.integers(0, 1), figures, st.none() | figures), min_size=1, max_size=6
)


def expected(rows, source):
    return [
        (
            at.replace(tzinfo=ZoneInfo("Asia/Shanghai")),
            source,
            ("buy", "sell")[side],
            ("transaction", "bid")[kind],
            *rest,
        )
        for at, side, kind, *rest in rows
    ]


def read_back(content, **options):
    return [(d.received_at, d.source, d.side, d.kind, d.price, d.volume) for d in sheet_of(content, **options).deals]


def table(draw, rows, language, time, figure):
    header, sides, kinds, source, _ = language
    order, blank = draw(st.permutations(range(6))), draw(st.sampled_from(["", "n/a", "-", "N/E", "."]))
    body = [
        [time(at), source, sides.split()[side], kinds.split()[kind], figure(price), figure(volume) if volume else blank]
        for at, side, kind, price, volume in rows
    ]
    lines = [[line[column] for column in order] for line in (header.split(), *body)]
    lines.insert(draw(st.integers(0, len(lines))), [""] * 6)
    return [["Deals for June"]] * draw(st.integers(0, 2)) + lines + [["Source: us"]] * draw(st.integers(0, 1))


@settings(max_examples=300)
@given(deals, st.sampled_from(LANGUAGES), st.sampled_from(list(TIMES)), st.sampled_from(MARKS), st.data())
def test_any_dialect_gives_the_same_deals_or_asks(rows, language, pattern, marks, data):
    def figure(value):
        return f"{value:,f}".translate({ord(","): marks[0], ord("."): marks[1]})

    lines = table(data.draw, rows, language, lambda at: at.strftime(pattern), figure)
    separator, line_end = data.draw(st.sampled_from(",;\t|")), data.draw(st.sampled_from(["\n", "\r\n", "\r"]))
    text = as_text(lines, separator, line_end, data.draw(st.sampled_from([csv.QUOTE_MINIMAL, csv.QUOTE_ALL])))
    content = text.encode(data.draw(st.sampled_from(language[4])))
    answers = {"dates": TIMES[pattern], "decimal": "point" if marks[1] == "." else "comma"}
    assert read_back(content, **answers) == expected(rows, language[3])
    # Between commas a lone 1.234 is taken as a decimal: a file that means a thousand by it has to say so.
    told = {"decimal": "comma"} if (separator, *marks) == (",", ".", ",") else {}
    try:
        assert read_back(content, **told) == expected(rows, language[3])
    except Unreadable as refused:
        assert all(problem.question and problem.question.option in answers for problem in refused.problems)


@settings(max_examples=20)
@given(
    deals, st.sampled_from(LANGUAGES), st.sampled_from([as_ods, lambda rows: as_xlsx({"A": [], "B": rows})]), st.data()
)
def test_a_workbook_gives_the_decimals_that_were_typed(rows, language, save, data):
    assume(all(at.hour or at.minute for at, *_ in rows))  # to a workbook, midnight is a date without a time
    assert read_back(save(table(data.draw, rows, language, lambda at: at, float))) == expected(rows, language[3])


READERS = [
    sheet_of,
    lambda content: read_prices(as_file(content), Options(), price_unit="USD/tonne"),
    lambda content: read_rates(as_file(content), Options(), pair="USDMXN"),
    lambda content: read_spreads(as_file(content), Options(), attributes=["width_mm"]),
    lambda content: read_holidays(as_file(content), Options()),
]
WORDS = [
    *("date", "price", "low", "high", "unit", "source", "kind", "side", "volume", "attribute", "value", "amount", "to"),
    *(
        "2025-06-11",
        "1/2/25",
        "10:00",
        "45821",
        "1,234",
        "-5",
        "5kt",
        "1e99",
        "$",
        "buy",
        "bid",
        "Total",
        "指标名称",
        "²",
    ),
    *("width_mm", "credit_days", "", " ", '"', "\0", "-", "%"),
]
cells = st.sampled_from(WORDS) | st.text(max_size=6) | st.lists(st.sampled_from(WORDS), max_size=3).map(" ".join)
headers = st.sampled_from(
    ["", "date,price\n", "attribute,value,amount\n", "date,source,side,kind,price,width_mm,credit\n"]
)
near_tables = st.builds(
    lambda header, rows: (header + "\n".join(map(",".join, rows))).encode(),
    headers,
    st.lists(st.lists(cells, max_size=7), max_size=5),
)


def result_or_refusal(content, readers=READERS):
    for read in readers:
        try:
            assert read(content) is not None
        except Unreadable as refused:
            assert str(refused).startswith("s.csv")


@settings(max_examples=500)
@given(st.binary(max_size=200) | near_tables)
def test_arbitrary_bytes_give_a_result_or_a_clean_refusal(content):
    result_or_refusal(content)


@settings(max_examples=15)
@given(
    st.sampled_from([as_ods, lambda rows: as_xlsx({"S": rows})]),
    st.integers(0, 10**6),
    st.binary(min_size=1, max_size=8),
)
def test_a_damaged_workbook_gives_a_result_or_a_clean_refusal(save, at, damage):
    content = save([["date", "price"], ["2025-06-11", 5]])
    at %= len(content)
    result_or_refusal(content[:at] + damage + content[at + len(damage) :], READERS[1:2])
