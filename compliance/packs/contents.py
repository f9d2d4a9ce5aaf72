"""Reading one price's file in a pack. It needs no database, and must read format 1 for ever."""

from dataclasses import dataclass
from decimal import Decimal
from typing import Any

from indices.engine import Quote

PRICE, CALCULATION = "indices.publishedprice", "reviews.calculation"


@dataclass(frozen=True)
class Contents:
    data: dict[str, Any]

    def records(self, model: str, earlier: bool = False) -> list[dict[str, Any]]:
        return [each for each in self.data["records"] if (each["model"], "earlier" in each) == (model, earlier)]

    def rows(self, model: str, earlier: bool = False) -> list[dict[str, Any]]:
        return [each["fields"] | {"id": each["id"]} for each in self.records(model, earlier)]

    def row(self, model: str) -> dict[str, Any]:
        return next(iter(self.rows(model)), {})

    @property
    def quote(self) -> Quote:
        return quote_of(self.row(PRICE))

    @property
    def name(self) -> str:
        price = self.row(PRICE)
        update = f", update {price['sequence'] + 1}" if price["sequence"] else ""
        revision = f", revision {price['revision']}" if price["revision"] else ""
        return f"{self.row('indices.instrument')['code']} for {price['date']}{update}{revision}"


def quote_of(figures: dict[str, Any]) -> Quote:
    low, high = (None if figures[end] is None else Decimal(figures[end]) for end in ("low", "high"))
    return Quote(Decimal(figures["value"]), low, high)
