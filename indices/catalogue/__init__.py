"""The prices that ship with the product, read from the TOML files beside this module.

A file holds `[families.NAME]` and `[prices.CODE]` tables of `Methodology` settings, plus `name` and `market`. With
`like`, a table starts from one or more families or prices, in order. Its own settings replace theirs, except
`assumptions`, which add up.
"""

import tomllib
from collections.abc import Iterable
from dataclasses import dataclass, fields
from decimal import Decimal
from functools import cache
from pathlib import Path
from typing import Any

from pydantic import ValidationError

from indices.engine.errors import RuleError
from indices.engine.formulas import CODE, find_cycle, input_codes
from indices.engine.methodology import Methodology
from indices.engine.stored import load_methodology
from indices.engine.validation import check
from indices.holidays import CALENDARS

MARKETS = {
    "china-export": "China export indices",
    "us-scrap-export": "US scrap export",
    "us-steel": "US steel",
    "mexico-scrap": "Mexican scrap",
    "china-domestic": "China domestic indices",
    "china-regions": "China regional indices",
    "china-special": "China special steel",
    "china-spot": "China spot prices",
    "china-ports": "China port trade",
}
KEYS = {"like", "name", "market", *(each.name for each in fields(Methodology))}

Table = dict[str, Any]


@dataclass(frozen=True)
class Listing:
    code: str
    name: str
    market: str
    methodology: Methodology


@cache
def shipped() -> dict[str, Listing]:
    return read(sorted(Path(__file__).parent.glob("*.toml")))


def read(paths: Iterable[Path]) -> dict[str, Listing]:
    """The prices of a set of files, by code. Anything wrong is a `RuleError` that names the file and the table."""
    tables: dict[str, Table] = {}
    places: dict[str, str] = {}
    codes: list[str] = []
    for path in paths:
        for section, found in _sections(path).items():
            for name, table in found.items():
                if name in tables:
                    raise RuleError(f"{path.name}: {name} is defined twice")
                tables[name], places[name] = table, f"{path.name}: {name}"
                if unknown := _unknown_keys(table):
                    raise RuleError(f"{places[name]}: unknown key {', '.join(unknown)}")
            codes += found if section == "prices" else ()
    listings = {}
    for code in codes:
        try:
            listings[code] = _listing(code, _settings(code, tables))
        except RuleError as error:
            raise RuleError(f"{places[code]}: {error}") from None
    made_from = {code: input_codes(listing.methodology) for code, listing in listings.items()}
    for code, inputs in made_from.items():
        if missing := [each for each in inputs if each not in listings]:
            raise RuleError(f"{places[code]}: inputs: there is no price {', '.join(missing)}")
        if cycle := find_cycle(code, made_from):
            raise RuleError(f"{places[code]}: inputs: it is made from itself ({' → '.join(cycle)})")
    return listings


def _sections(path: Path) -> dict[str, dict[str, Table]]:
    try:
        sections = tomllib.loads(path.read_text(encoding="utf-8"), parse_float=Decimal)
    except tomllib.TOMLDecodeError as error:
        raise RuleError(f"{path.name}: {error}") from None
    if unknown := sorted(set(sections) - {"families", "prices"}):
        raise RuleError(f"{path.name}: unknown key {', '.join(unknown)}")
    return sections


def _unknown_keys(table: Table) -> list[str]:
    ends = {end for allowed in table.get("ranges", {}).values() for end in allowed}
    return sorted((set(table) - KEYS) | (ends - {"low", "high"}))


def _settings(name: str, tables: dict[str, Table], through: tuple[str, ...] = ()) -> Table:
    if name not in tables or name in through:
        raise RuleError(f"like: {name} {'is like itself' if name in through else 'is not a family or a price'}")
    own = dict(tables[name])
    like = own.pop("like", [])
    layers = [_settings(each, tables, (*through, name)) for each in ([like] if isinstance(like, str) else like)]
    settings: Table = {}
    for layer in (*layers, own):
        settings |= {**layer, "assumptions": [*settings.get("assumptions", ()), *layer.get("assumptions", ())]}
    return settings


def _listing(code: str, settings: Table) -> Listing:
    name, market = settings.pop("name", ""), settings.pop("market", "")
    if not (CODE.fullmatch(code) and name and market in MARKETS):
        raise RuleError(f"a price needs a code in capitals, a name, and a market among {', '.join(MARKETS)}")
    try:
        methodology = load_methodology(settings)
    except ValidationError as error:
        first = error.errors()[0]
        raise RuleError(f"{'.'.join(map(str, first['loc']))}: {first['msg']}") from None
    check(methodology)
    if methodology.calendar not in CALENDARS:
        raise RuleError(f"calendar: “{methodology.calendar}” is not one of {', '.join(CALENDARS)}")
    return Listing(code, name, market, methodology)
