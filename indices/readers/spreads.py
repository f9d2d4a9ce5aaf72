"""Tables of spreads: `attribute,value,amount,percent`."""

from collections.abc import Collection
from decimal import Decimal

from indices.engine import Spread
from indices.engine.attributes import key
from indices.readers.attributes import DIAMETER_SIGN, attribute_named, measure_of, measured
from indices.readers.units import in_own_unit, unit_beside, unit_in
from pricing_desk.tabular.files import Row, TableFile
from pricing_desk.tabular.headers import by_known_words, split_header
from pricing_desk.tabular.numbers import storable
from pricing_desk.tabular.options import Options
from pricing_desk.tabular.problems import BadCell
from pricing_desk.tabular.table import Table
from pricing_desk.tabular.words import Vocabulary, fold, is_blank, tidy

FIELDS = Vocabulary(
    "a column",
    {
        "attribute": "attribute,property,characteristic,属性,项目,atributo,caracteristica",
        "value": "value,attribute value,值,取值,属性值,valor",
        "amount": "amount,premium,spread,differential,金额,升贴水,价差,溢价,importe,monto,prima,diferencial",
        "percent": "percent,percentage,%,premium %,spread %,百分比,比例,porcentaje",
    },
)


def read_spreads(
    file: TableFile, options: Options, *, attributes: Collection[str] = (), attribute: str = "", price_unit: str = ""
) -> list[Spread]:
    """`attributes` and `price_unit` are the price's. With `attribute`, the file needs no column of that name."""

    def field_of(header: str) -> str | None:
        named = FIELDS.get(header) or FIELDS.get(split_header(header)[0])
        return named or ("value" if attribute and attribute_named(header, [attribute]) else None)

    def enough(fields: set[str]) -> bool:
        return "value" in fields and bool(attribute or "attribute" in fields) and bool(fields & {"amount", "percent"})

    table = Table(file, options, by_known_words(field_of, enough))
    columns = table.columns_by(field_of)
    if not enough(set(columns)):
        raise table.refusal("a table of spreads needs the columns attribute, value, and amount or percent")
    table.expect([columns[name] for name in ("amount", "percent") if name in columns], None)
    reader = _Reader(table, columns, [*attributes, attribute], attribute, price_unit)
    spreads: dict[tuple[str, str], Spread] = {}
    for row in table.rows(closing_remarks=False):
        if (spread := reader.spread(row)) and spreads.setdefault(
            (spread.attribute, key(spread.value)), spread
        ) != spread:
            table.reject(row, columns["value"], "has another spread in an earlier row")
    table.finish()
    return list(spreads.values())


class _Reader:
    def __init__(self, table: Table, columns: dict[str, int], known: list[str], default: str, price_unit: str) -> None:
        self.table, self.columns, self.known, self.default, self.price_unit = table, columns, known, default, price_unit

    def spread(self, row: Row) -> Spread | None:
        table, problems = self.table, self.table.problems.count
        named = self._cell(row, "attribute") or self.default
        attribute, measure = attribute_named(named, self.known) or (named, "")
        if not attribute:
            table.reject(row, self.columns["attribute"], "the attribute is missing")
        value = table.read(row, self.columns["value"], lambda cell: self._value(cell, attribute, measure))
        amount = table.read(row, self.columns.get("amount"), self._amount)
        percent = table.read(row, self.columns.get("percent"), self._percent)
        if not (self._cell(row, "amount") or self._cell(row, "percent")):
            table.reject(row, self.columns["value"], "has neither an amount nor a percent")
        return Spread(attribute, value, amount, percent) if value and table.problems.count == problems else None

    def _cell(self, row: Row, name: str) -> str:
        cell = row[1][self.columns[name]] if name in self.columns else ""
        return "" if is_blank(cell) else tidy(cell)

    def _value(self, cell: str, attribute: str, measure: str) -> str:
        if is_blank(cell):
            raise BadCell("the value is missing")
        column = self.columns["value"]
        figure = measure_of(attribute) and self.table.figure(column, DIAMETER_SIGN.sub("", cell))
        return measured(figure, measure or self.table.units[column], attribute) if figure else tidy(cell)

    def _amount(self, cell: str) -> Decimal | None:
        column = self.columns["amount"]
        if (figure := self.table.figure(column, cell)) is None:
            return None
        if fold(figure.unit) == "pct":
            raise BadCell("is a percentage. Put it in a column headed “percent”")
        if (stated := unit_in(self.table.units[column])) is None:
            raise BadCell(f"is in “{self.table.units[column]}”, which is not a known unit")
        return storable(in_own_unit(figure.value, unit_beside(figure.unit).over(stated), self.price_unit))

    def _percent(self, cell: str) -> Decimal | None:
        figure = self.table.figure(self.columns["percent"], cell)
        if figure and (fold(figure.unit) not in ("", "pct") or figure.value <= -100):
            raise BadCell("is not a percentage above -100")
        return figure and storable(figure.value)
