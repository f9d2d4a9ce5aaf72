"""Which column of a deal sheet holds which field."""

import re
from collections.abc import Collection, Mapping
from dataclasses import dataclass

from indices.readers.units import NO_UNIT, unit_in
from pricing_desk.tabular.dates import is_zone
from pricing_desk.tabular.headers import FindHeader, by_known_words, split_header
from pricing_desk.tabular.options import IGNORE
from pricing_desk.tabular.problems import Problem, shown
from pricing_desk.tabular.table import Table
from pricing_desk.tabular.words import fold, simple
from submissions.sheets.words import FIELDS, HEADERS

TIMES = ("received_at", "date", "time")
REQUIRED = ("received_at", "source", "kind", "price")
UNITS_OF = {"price": "price_unit", "volume": "volume_unit"}  # where each figure is followed by a `unit`
RANKS = {word: rank for rank, word in enumerate(HEADERS.meanings)}
# Where a name may end and its unit begin: `Price USD/t`, `price_usd`, `价格元/吨`.
BREAKS = re.compile(r"[\s_,:/-]+|(?=[$€£¥元吨万美])")


def field_of(header: str) -> tuple[str, str]:
    """The field that a header names, if any, and the unit or zone that it gives without brackets."""
    name = split_header(header)[0]
    if known := HEADERS.get(name):
        return known, "$" if "$" in name else ""
    for gap in reversed(list(BREAKS.finditer(name[:100]))):
        before, after = name[: gap.start()], name[gap.end() :]
        for words, rest in ((before, after), (after, before)):
            known = HEADERS.get(words) or ""
            if (known in ("price", "volume") and unit_in(rest)) or (known in TIMES and is_zone(rest)):
                return known, rest
    unit = unit_in(name) or NO_UNIT
    if unit.weight:
        return "price" if unit.currency else "volume", name
    return "", ""


def header_finder(mapping: Mapping[str, str]) -> FindHeader:
    chosen = {simple(header): name for header, name in mapping.items()}
    return by_known_words(
        lambda header: chosen.get(simple(header)) or field_of(header)[0], lambda fields: {"price", "kind"} <= fields
    )


@dataclass(frozen=True)
class Columns:
    fields: dict[str, int]
    others: dict[int, str]  # the rest, each by the name under which it may be an attribute


def map_columns(table: Table, attributes: Collection[str]) -> Columns:
    """The person's word for a column comes first, then its header's."""
    chosen = {simple(header): name for header, name in table.options.mapping.items()}
    claims: dict[str, list[tuple[int, int]]] = {}
    others = {}
    for header in table.options.mapping:
        if simple(header) not in map(simple, table.header):
            table.note(f"There is no column “{shown(header)}” to map.")
    for column, header in enumerate(table.header):
        plain = header.partition(" #")[0] if header.partition(" #")[0] in table.header else header
        guess, unit = field_of(plain)
        if guess == "unit" and any(other.startswith(f"{plain} #") for other in table.header):
            guess = UNITS_OF.get(field_of(table.header[column - 1])[0], guess)
        table.units[column] = f"{unit} {table.units[column]}".strip()
        name = chosen.get(simple(header), guess)
        if name in FIELDS:
            rank = -1 if simple(header) in chosen else 0 if fold(split_header(plain)[0]) == fold(name) else 1
            # Of two names for a text column, the likelier wins. A figure's column is never chosen so.
            likelihood = RANKS.get(fold(plain), 0) if name in ("notes", "deal_ref") else 0
            claims.setdefault(name, []).append((rank * len(RANKS) + likelihood, column))
        elif name and name != IGNORE and name not in attributes:
            known = ", ".join([*FIELDS, *sorted(attributes), IGNORE])
            table.problems.add(Problem(f"is not a field. Choose from {known}", table.header_row, header, name))
        elif name != IGNORE:
            others[column] = name or header
    fields = {}
    for name, claimants in claims.items():
        (best, fields[name]), *rest = sorted(claimants)
        others |= {column: table.header[column] for _, column in rest}
        if rest and rest[0][0] == best:
            headers = " and ".join(f"“{table.header[column]}”" for rank, column in claimants if rank == best)
            cause = f"the columns {headers} could each be the {name}. Rename one, or map one to “{IGNORE}”"
            table.problems.add(Problem(cause, table.header_row))
    return Columns(fields, others)


def require_columns(table: Table, columns: Columns, required: Collection[str]) -> None:
    for name in required:
        if not any(each in columns.fields for each in (TIMES if name in TIMES else [name])):
            headers = ", ".join(f"“{header}”" for header in table.header[:12])
            cause = f"there is no {name} column among {headers}. Add one, or map a header to {name}"
            table.problems.add(Problem(cause, table.header_row))
