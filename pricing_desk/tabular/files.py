"""A file to read, wherever it came from, and the limits on its size."""

import hashlib
import io
import os
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import IO, Self

from pricing_desk.tabular.problems import Unreadable

MEGABYTE = 1024 * 1024
MOST_BYTES = 100 * MEGABYTE
MOST_UNPACKED_BYTES = 500 * MEGABYTE
MOST_ROWS = 1_000_000
MOST_COLUMNS = 500
# Titles, the header and footers do not count against the rows.
MOST_LINES = MOST_ROWS + 200
TOO_LONG = f"it has more than {MOST_ROWS:,} rows. Split it"
TOO_WIDE = f"it has more than {MOST_COLUMNS} columns"

Row = tuple[int, list[str]]  # its number in a spreadsheet, and its cells


@dataclass(frozen=True)
class TableFile:
    """`open` gives the bytes from the start each time, because a file is read more than once."""

    name: str
    size: int
    open: Callable[[], IO[bytes]]

    def __post_init__(self) -> None:
        if self.size > MOST_BYTES:
            raise Unreadable(self.name, f"it is larger than {MOST_BYTES // MEGABYTE} MB. Split it")

    @classmethod
    def at(cls, path: str | os.PathLike[str], name: str = "") -> Self:
        file = Path(path)
        name = name or os.fsencode(file).decode(errors="replace")
        if file.is_file():
            return cls(name, file.stat().st_size, lambda: file.open("rb"))
        with file.open("rb") as pipe:  # it can be read only once
            return cls.of_bytes(name, pipe.read(MOST_BYTES + 1))

    @classmethod
    def of_bytes(cls, name: str, data: bytes) -> Self:
        return cls(name, len(data), lambda: io.BytesIO(data))

    @classmethod
    def of_text(cls, text: str, name: str = "pasted text") -> Self:
        return cls.of_bytes(name, text.encode(errors="replace"))

    def chunks(self) -> Iterator[bytes]:
        with self.open() as stream:
            while chunk := stream.read(MEGABYTE):
                yield chunk

    def sha256(self) -> str:
        digest = hashlib.sha256()
        for chunk in self.chunks():
            digest.update(chunk)
        return digest.hexdigest()


@dataclass(frozen=True)
class Grid:
    """One way to see a file as cells: a workbook's sheet, or text split at one separator."""

    rows: Callable[[], Iterator[Row]]
    length: int  # about how many rows
    sheet: str = ""
    hidden: bool = False
    separator: str = ""
    encoding: str = ""


class Stored(str):
    """A number that a workbook holds as a number, so that its point is always the decimal point."""

    __slots__ = ()
