"""The header and columns of a table that has a date on each row."""

import datetime as dt
from collections.abc import Sequence
from dataclasses import dataclass, field

from indices.readers.units import unit_in
from pricing_desk.tabular.asides import LABELS
from pricing_desk.tabular.dates import is_date
from pricing_desk.tabular.files import Row
from pricing_desk.tabular.headers import Heading, is_bare_number, is_wording, split_header
from pricing_desk.tabular.numbers import rough_size
from pricing_desk.tabular.problems import BadCell, Question
from pricing_desk.tabular.table import Table
from pricing_desk.tabular.words import Vocabulary, fold, is_blank, simple

FIELDS = Vocabulary(
    "a column",
    {
        "date": "date,day,time,timestamp,datetime,period,time period,observation date,assessment date,price date,"
        "trade date,publication date,as of,holiday date,日期,时间,交易日期,交易日,fecha,dia,periodo",
        "value": "value,price,prices,mid,midpoint,mid price,average,avg,close,closing price,last,settle,settlement,"
        "index,assessment,rate,exchange rate,fx rate,fix,obs value,价格,数值,均价,平均价,中间价,收盘价,指数,汇率,"
        "precio,valor,promedio,medio,precio promedio,cierre,tipo de cambio,tasa,cotizacion",
        "low": "low,min,minimum,low price,price low,min price,最低,最低价,低价,低端,bajo,minimo,precio minimo,"
        "precio bajo",
        "high": "high,max,maximum,high price,price high,max price,最高,最高价,高价,高端,alto,maximo,precio maximo,"
        "precio alto",
        "code": "code,symbol,ticker,pair,currency pair,series,代码,货币对,codigo,serie",
        "unit": "unit,units,price unit,currency,单位,币种,unidad,moneda",
        "other": "revision,sequence,no,number,row,id,year,month,week,change,change %,volume,序号,涨跌,涨跌幅,"
        "variacion,volumen",
    },
)


def field_of(header: str) -> tuple[str | None, str]:
    """What a header names, and any unit written after the name without brackets."""
    words = split_header(header)[0].replace("_", " ").split()
    for length in range(len(words), 0, -1):
        rest = " ".join(words[length:])
        if (name := FIELDS.get(" ".join(words[:length]))) and unit_in(rest) is not None:
            return name, rest
    return None, header if unit_in(header) else ""


def find_dated_header(head: Sequence[Row]) -> Heading:
    """Of the rows of words above the first dated row: the names of the series, or else the likeliest and nearest."""
    first = next((n for n, (_, cells) in enumerate(head) if _starts_data(cells)), len(head))
    width = sum(map(bool, map(fold, head[first][1]))) if first < len(head) else 2

    def rank(position: int) -> int:
        cells = [cell for cell in head[position][1] if fold(cell)]
        if not cells or not is_wording(cells) or cells[0].strip()[0].isdigit() or cells[0].lstrip().startswith("#"):
            return 0
        if LABELS.get(cells[0]) == "name" and len(cells) > 1:
            return 4
        if {"low", "high"} <= {field_of(cell)[0] for cell in cells}:  # perhaps under a wider heading
            return 4
        if any(field_of(cell)[0] == "date" for cell in cells):
            return 3 if len(cells) > 1 else 2
        names_columns = len(cells) > 1 or (len(head[position][1]) > 1 and not head[position][1][0].strip())
        return 1 if names_columns and width > 1 and not LABELS.get(cells[0]) else 0

    best = max(range(first), key=lambda position: (rank(position), position), default=-1)
    if best >= 0 and rank(best):
        return Heading(first < len(head), rank(best) + (width > 1), best)
    return Heading(first < len(head), int(width > 1), -1)


def _starts_data(cells: Sequence[str]) -> bool:
    """A date beside a label, as in `Updated, 2025-06-11`, is part of a title."""
    filled = [cell for cell in cells if cell.strip()]
    dated = [n for n, cell in enumerate(filled) if is_date(cell)]
    labelled = LABELS.get(filled[0]) or field_of(filled[0])[0] == "date" or filled[0].rstrip().endswith((":", "："))
    return bool(dated) and not labelled and (dated[0] == 0 or any(map(is_bare_number, filled)) or len(filled) == 2)


def date_column(table: Table, other_than: int | None = None) -> int:
    """The column that its header calls the date, or else the one that holds dates."""
    named = [n for n, header in enumerate(table.header) if field_of(header)[0] == "date"]
    dated = [n for n in range(len(table.header)) if n != other_than and any(map(is_date, sample_of(table, n)))]
    # A spreadsheet's count of days looks like a price.
    written = [n for n in dated if not all(map(str.isdigit, sample_of(table, n)))]
    likely = [n for n in named if n in dated] or named or written or dated[:1]
    if len(likely) > 1:
        plainly = [n for n in likely if fold(table.header[n]) in ("date", "日期", "fecha")]
        if len(plainly) != 1:
            raise table.refusal(f"it has several columns of dates: {_listed(table, likely)}. Remove all but one")
        return plainly[0]
    if not likely:
        raise table.refusal("it has no column of dates, such as “date” over 2025-06-11")
    return likely[0]


def sample_of(table: Table, column: int) -> list[str]:
    cells = (cells[column] for _, cells in table.sample if column < len(cells) and not LABELS.get(cells[0]))
    return [cell for cell in cells if not is_blank(cell)]


def day_in(table: Table, row: Row, column: int) -> dt.date | None:
    """None after reporting why not."""
    try:
        moment = table.moment(column, row[1][column])
        if moment is None or moment.day is None:
            raise BadCell("has no date" if row[1][column].strip() else "the date is missing")
    except BadCell as error:
        table.reject(row, column, error)
        return None
    return moment.day


@dataclass(frozen=True)
class SeriesColumns:
    date: int
    figures: dict[str, int]  # value, low and high
    takes_range: bool  # whether one cell may hold both ends
    wanted: str
    code: int | None = None  # where rows of several series are mixed
    units: dict[int, str] = field(default_factory=dict)
    unit_columns: tuple[int, ...] = ()


def series_columns(table: Table, wanted: str, *, ranges: bool) -> SeriesColumns:
    date = date_column(table)
    fields = {n: field_of(header)[0] for n, header in enumerate(table.header) if n != date}
    named = {name: [n for n in fields if fields[n] == name] for name in ("value", "low", "high", "code", "unit")}
    unnamed = [n for n in fields if fields[n] is None]
    numeric = [n for n in unnamed if any(rough_size(cell) is not None for cell in sample_of(table, n))]
    # A series that is empty near the top of the file may have figures further down.
    late = [n for n in unnamed if not sample_of(table, n) and table.header[n] != f"column {n + 1}"]
    ends = {end: named[end][0] for end in ("low", "high") if ranges and len(named["low"]) == len(named["high"]) == 1}
    if table.options.column:
        figures = {"value": _chosen(table, list(fields))}
    elif own := [n for n in fields if wanted and fold(table.header[n]) == fold(wanted)]:
        figures = {"value": own[0]}
    else:
        values = named["value"] or ([] if ends else sorted(numeric + late + named["low"] + named["high"]) or unnamed)
        if len(values) > 1 or (values and fields[values[0]] in ("low", "high")):
            question = Question("column", tuple(table.header[n] for n in values))
            raise table.refusal(f"it is not clear which column holds the values: {_listed(table, values)}", question)
        figures = ({"value": values[0]} if values else {}) | ends
    if not figures:
        raise table.refusal("it has no column of values beside its dates, such as “price”, or “low” and “high”")
    code = next((n for n in named["code"] if _is_mixed(table, n)), None)
    units = {n: field_of(table.header[n])[1] for n in figures.values()}
    takes_range = ranges and "low" not in figures
    return SeriesColumns(date, figures, takes_range, wanted, code, units, tuple(named["unit"]))


def _chosen(table: Table, columns: list[int]) -> int:
    wanted = table.options.column
    for spelling in (simple, fold, lambda header: fold(split_header(header)[0])):
        if len(found := [n for n in columns if spelling(table.header[n]) == spelling(wanted)]) == 1:
            return found[0]
    question = Question("column", tuple(table.header[n] for n in columns))
    raise table.refusal(f"it has no one column called “{wanted}”", question)


def _is_mixed(table: Table, column: int) -> bool:
    rows = (cells for number, cells in table.grid.rows() if number > table.header_row and column < len(cells))
    return len({fold(cells[column]) for cells in rows if any(map(is_date, cells))} - {""}) > 1


def _listed(table: Table, columns: list[int]) -> str:
    return ", ".join(f"“{table.header[n]}”" for n in columns)
