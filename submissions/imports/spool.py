"""A sheet's rows between reading and storing. They wait in a scratch SQLite file, so that memory stays flat."""

import marshal
import sqlite3
from collections.abc import Callable, Collection, Iterable, Iterator
from pathlib import Path
from typing import Any, NamedTuple

# The fields of a data point that differ from row to row.
FIELDS = (
    *("submitter_id", "received_at", "side", "kind", "price", "price_unit", "volume", "volume_unit", "heard", "firm"),
    *("open_market", "vat", "weight_basis", "weight_deviation_pct", "credit_days", "attributes", "deal_ref"),
    *("counterparty", "related_party", "side_terms", "notes", "entered_late"),
)
BATCH = 2000
FILTERS = {
    "all": "1",
    "new": "NOT known",
    "late": "late AND NOT known",
    "far": "far AND NOT known",
    "duplicates": "duplicate AND NOT known",
}


class Spooled(NamedTuple):
    """Its flags are 0 or 1, which SQLite binds much faster than a bool."""

    row: int
    code: str
    key: str  # the same for the same report, in whatever file it comes
    likeness: str  # the same for reports that are probably of one deal
    source: str
    session: str
    outside: int  # received before its session's window opened
    late: int  # and without a note of its own
    far: int
    fields: bytes  # FIELDS, marshalled


class Spool:
    def __init__(self, path: Path) -> None:
        self.db = sqlite3.connect(path)

    @classmethod
    def create(cls, path: Path) -> "Spool":
        spool = cls(path)
        spool.db.executescript(
            f"""PRAGMA journal_mode = OFF; PRAGMA synchronous = OFF;
            CREATE TABLE rows (row INTEGER PRIMARY KEY, {", ".join(Spooled._fields[1:])},
                               known DEFAULT 0, duplicate DEFAULT 0)"""
        )
        return spool

    def fill(self, rows: Iterable[Spooled]) -> None:
        marks = ", ".join("?" * len(Spooled._fields))
        self.db.executemany(f"INSERT INTO rows ({', '.join(Spooled._fields)}) VALUES ({marks})", rows)
        # Two rows alike in one file are two reports. Numbering them lets a later file be matched one for one.
        self.db.executescript(
            """CREATE INDEX by_code ON rows (code);
            UPDATE rows SET key = rows.key || '-' || twins.n FROM (
                SELECT row, row_number() OVER (PARTITION BY key ORDER BY row) AS n FROM rows
                WHERE key IN (SELECT key FROM rows GROUP BY key HAVING count(*) > 1)
            ) AS twins WHERE twins.row = rows.row AND twins.n > 1"""
        )

    def mark_known(self, stored_among: Callable[[Collection[str]], Iterable[str]]) -> None:
        last = 0
        while rows := dict(
            self.db.execute("SELECT key, row FROM rows WHERE row > ? ORDER BY row LIMIT ?", (last, BATCH))
        ):
            self.db.executemany("UPDATE rows SET known = 1 WHERE row = ?", [(rows[key],) for key in stored_among(rows)])
            last = max(rows.values())

    def mark_duplicates(self, stored: Iterable[str]) -> None:
        """Those that are like an earlier row, or like one of these stored points."""
        self.db.execute("CREATE TEMP TABLE stored (likeness)")
        self.db.executemany("INSERT INTO stored VALUES (?)", zip(stored, strict=False))
        self.db.execute(
            """UPDATE rows SET duplicate = 1 WHERE likeness <> '' AND (
                likeness IN stored OR row NOT IN (SELECT min(row) FROM rows WHERE NOT known GROUP BY likeness))"""
        )

    def counts(self) -> dict[str, int]:
        totals = self.db.execute(f"SELECT {', '.join(f'total({where})' for where in FILTERS.values())} FROM rows")
        return dict(zip(FILTERS, map(int, totals.fetchone()), strict=True))

    def spans(self) -> list[tuple[str, str, str]]:
        """Each price that has new rows, with the first and last of their sessions."""
        return list(self.db.execute("SELECT code, min(session), max(session) FROM rows WHERE NOT known GROUP BY code"))

    def new_points(self, code: str) -> Iterator[tuple[Any, ...]]:
        """FIELDS, then the row's number and its key."""
        query = "SELECT fields, row, key FROM rows WHERE code = ? AND NOT known ORDER BY row"
        return ((*marshal.loads(fields), row, key) for fields, row, key in self.db.execute(query, (code,)))

    def page(self, which: str, start: int, count: int) -> list[dict[str, Any]]:
        found = self.db.execute(
            f"SELECT * FROM rows WHERE {FILTERS[which]} ORDER BY row LIMIT ? OFFSET ?", (count, start)
        )
        rows = [dict(zip((column[0] for column in found.description), row, strict=True)) for row in found]
        return [row | dict(zip(FIELDS, marshal.loads(row["fields"]), strict=True)) for row in rows]

    def close(self) -> None:
        self.db.commit()
        self.db.close()
