"""Reading a deal sheet's cells, other than its times."""

from collections.abc import Callable
from decimal import Decimal
from functools import lru_cache, partial
from typing import Any

from indices.engine import Methodology
from indices.readers.attributes import DIAMETER_SIGN, measure_of, measured
from indices.readers.units import NO_UNIT, Unit, read_unit, unit_beside, unit_in
from pricing_desk.tabular.files import Row
from pricing_desk.tabular.numbers import storable
from pricing_desk.tabular.problems import BadCell
from pricing_desk.tabular.table import Table, cached
from pricing_desk.tabular.words import CACHED, YES_OR_NO, fold, is_blank, tidy
from submissions.sheets.words import ANONYMOUS, DAYS, KINDS, NO_CREDIT, ROLES, SIDES, VAT, WEIGHT_BASES

LONGEST = {"source": 200, "deal_ref": 100, "counterparty": 200, "side_terms": 500, "notes": 5000, "attribute": 100}
UNIT_FIELDS = ("price_unit", "currency", "volume_unit", "unit")


class Cells:
    def __init__(self, table: Table, fields: dict[str, int]) -> None:
        self.table, self.fields = table, fields
        self.unit_columns = [(name, fields[name]) for name in UNIT_FIELDS if name in fields]
        self.header_units: dict[str, Unit] = {
            name: self._header_unit(name) for name in ("price", "volume") if name in fields
        }
        self._unit = lru_cache(maxsize=CACHED)(self._read_unit)
        self._amount = lru_cache(maxsize=4 * CACHED, typed=True)(self._read_amount)

    def _header_unit(self, name: str) -> Unit:
        words, header = self.table.units[self.fields[name]], self.table.header[self.fields[name]]
        if (unit := unit_in(words)) is None or (name == "volume" and unit.currency):
            raise self.table.refusal(f"the column “{header}” is in “{words}”, which is not a known unit of {name}")
        return unit

    def plain_readers(self) -> list[tuple[str, int, Callable[[str], Any]]]:
        """For the fields that mean the same whatever the price, and whatever else the row holds."""
        readers: dict[str, Callable[[str], Any]] = {
            **{name: partial(_text, name) for name in LONGEST},
            **dict.fromkeys(("heard", "firm", "open_market", "related_party"), _flag),
            "source": lambda cell: "" if ANONYMOUS.get(cell) else " ".join(_text("source", cell).split()),
            "side": lambda cell: SIDES.read(cell) or "",
            "role": ROLES.get,
            "kind": _kind,
            "vat": lambda cell: VAT.read(cell) or "",
            "weight_basis": lambda cell: WEIGHT_BASES.read(cell) or "",
            "weight_deviation_pct": self._deviation,
            "credit_days": self._credit_days,
        }
        return [(name, column, cached(readers[name])) for name, column in self.fields.items() if name in readers]

    def _deviation(self, cell: str) -> Decimal | None:
        figure = self.table.figure(self.fields["weight_deviation_pct"], cell)
        if figure and fold(figure.unit) not in ("", "pct"):
            raise BadCell("is not a percentage")
        return figure and storable(figure.value)

    def _credit_days(self, cell: str) -> int:
        figure = None if NO_CREDIT.get(cell) else self.table.figure(self.fields["credit_days"], cell)
        if figure and (not DAYS.get(figure.unit) or figure.value < 0 or storable(figure.value) % 1):
            raise BadCell("is not a whole number of days")
        return int(figure.value) if figure else 0

    def attribute_reader(self, column: int, name: str, measure: str, ranged: bool) -> Callable[[str], str]:
        def read(cell: str) -> str:
            if is_blank(cell) or not (ranged or measure_of(name)):
                return _text("attribute", cell)
            figure = self.table.figure(column, DIAMETER_SIGN.sub("", cell))
            return measured(figure, measure or self.table.units[column], name) if figure else ""

        return cached(read)

    def combine(self, row: Row, values: dict[str, Any], methodology: Methodology) -> None:
        """Add the price and volume, which take their units from several cells, and what one field says of another."""
        values["kind"], implied = values.get("kind", ("", ""))
        if implied:
            values[implied] = True
        if side := values.pop("role", None):
            values["side"] = values.get("side") or side
        own = methodology.price_unit, methodology.volume_unit, methodology.allow_negative
        stated = tuple([row[1][column] for _, column in self.unit_columns]) if self.unit_columns else ()
        for name, unit_field in (("price", "price_unit"), ("volume", "volume_unit")):
            if (column := self.fields.get(name)) is None:
                continue
            try:
                values[name], values[unit_field], vat = self._amount(name, row[1][column], stated, own)
            except _BadUnit as error:
                self.table.reject(row, error.column, error)
                return
            except BadCell as error:
                self.table.reject(row, column, error)
            else:
                if vat and not values.get("vat"):
                    values["vat"] = vat

    def _read_amount(
        self, name: str, cell: str, stated: tuple[str, ...], own: tuple[str, str, bool]
    ) -> tuple[Decimal | None, str, str]:
        """The figure, its unit and any VAT basis."""
        figure = self.table.figure(self.fields[name], cell)
        if figure is None:
            if name == "price":
                raise BadCell("is not a price" if cell.strip() else "the price is missing")
            return None, "", ""
        unit = self._unit(name, figure.unit, stated)
        value = storable(figure.value * unit.scale)
        price_unit, volume_unit, any_sign = own
        if value <= 0 and not (name == "price" and any_sign):
            raise BadCell("is not above zero")
        if name == "price":
            return value, unit.as_price_unit(price_unit), unit.vat
        if unit.currency or unit.vat:
            raise BadCell("is money, not a volume")
        return value, unit.as_weight(volume_unit), ""

    def _read_unit(self, name: str, words: str, stated: tuple[str, ...]) -> Unit:
        """A figure's own cell outranks a column of units, and that the header."""
        beside, in_columns = unit_beside(words), self._unit_in_columns(name, stated)
        if beside.contradicts(in_columns):
            raise BadCell("is not in the unit that the row gives for it")
        return beside.over(in_columns.over(self.header_units[name]))

    def _unit_in_columns(self, name: str, stated: tuple[str, ...]) -> Unit:
        unit = NO_UNIT
        for (field, column), cell in zip(self.unit_columns, stated, strict=True):
            if is_blank(cell) or (field != "unit" and (field == "volume_unit") != (name == "volume")):
                continue
            try:
                found = read_unit(cell)
            except BadCell as error:
                raise _BadUnit(str(error), column) from None
            if field == "unit" and self._measured_by(found, column) != name:
                continue
            if found.contradicts(unit):
                raise _BadUnit("is at odds with another unit in the row", column)
            unit = found.over(unit)
        return unit

    def _measured_by(self, unit: Unit, column: int) -> str:
        """A column called only `unit` is the price's if it names money. A weight goes with the figure before it."""
        before = [name for name in ("price", "volume") if self.fields.get(name, column) < column]
        if unit.currency or "volume" not in self.fields or "volume_unit" in self.fields:
            return "price"
        if "price_unit" in self.fields or self.header_units["price"].weight:
            return "volume"
        nearest = max(before, key=self.fields.__getitem__, default="")
        if nearest != "volume" and len(before) != 1 and unit.weight != "tonne":
            raise _BadUnit("could be the unit of the price or of the volume. Map its column to one of them", column)
        return nearest or "volume"


class _BadUnit(BadCell):
    def __init__(self, cause: str, column: int) -> None:
        super().__init__(cause)
        self.column = column


def _text(name: str, cell: str) -> str:
    text = "" if is_blank(cell) else tidy(cell)
    if len(text) > LONGEST[name]:
        raise BadCell(f"is longer than {LONGEST[name]:,} characters")
    return text


def _flag(cell: str) -> bool:
    return fold(cell) in ("heard", "firm") or cell.strip() in ("✓", "✔", "√") or bool(YES_OR_NO.read(cell))


def _kind(cell: str) -> tuple[str, str]:
    if kind := KINDS.read(cell):
        return kind
    raise BadCell(f"is not {KINDS.what}" if cell.strip() else "the kind is missing")
