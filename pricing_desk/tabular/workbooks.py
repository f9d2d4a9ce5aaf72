"""XLSX, XLS and ODS files, as rows of cells.

A workbook is unpacked in a process of its own, under a memory limit. A small file can describe billions of cells, and
the parser's native code ends its process when it cannot have them.
"""

import marshal
import shutil
import subprocess
import sys
import tempfile
import zipfile
from collections.abc import Iterator
from functools import partial
from pathlib import Path

from pricing_desk.tabular.files import MEGABYTE, MOST_UNPACKED_BYTES, Grid, Row, Stored, TableFile
from pricing_desk.tabular.problems import Unreadable

ZIP, COMPOUND_FILE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1"
DAMAGED = "it is damaged, or is not a workbook. Open it and save it again, as XLSX or CSV"
SECONDS = 180
PACKAGES = Path(__file__).resolve().parents[2]


def is_workbook(file: TableFile) -> bool:
    with file.open() as stream:
        return stream.read(8).startswith((ZIP, COMPOUND_FILE))


def workbook_grids(file: TableFile) -> list[Grid]:
    memory = 256 * MEGABYTE + 6 * _unpacked_size(file)
    folder = tempfile.TemporaryDirectory(prefix="workbook-")
    with file.open() as stream, Path(folder.name, "workbook").open("wb") as copy:
        shutil.copyfileobj(stream, copy)
    command = [sys.executable, "-m", "pricing_desk.tabular.unpacking", folder.name, str(memory)]
    try:
        done = subprocess.run(command, cwd=PACKAGES, capture_output=True, timeout=SECONDS, stdin=subprocess.DEVNULL)
    except subprocess.TimeoutExpired:
        raise Unreadable(file.name, f"it did not open within {SECONDS} seconds. Save it as CSV") from None
    if any(sign in done.stderr for sign in (b"memory allocation", b"MemoryError", b"Cell limit")):
        raise Unreadable(file.name, "its cells spread over too large an area. Delete what lies far outside the table")
    if done.returncode:
        raise Unreadable(file.name, DAMAGED)
    return [
        Grid(partial(_rows, file.name, folder, index, refusal), length, sheet=name, hidden=hidden)
        for index, (name, hidden, length, refusal) in enumerate(marshal.loads(done.stdout))
    ]


def _unpacked_size(file: TableFile) -> int:
    with file.open() as stream:
        if stream.read(4) != ZIP:
            return 3 * file.size
        try:
            size = sum(member.file_size for member in zipfile.ZipFile(stream).infolist())
        except (zipfile.BadZipFile, ValueError, OSError, NotImplementedError):
            raise Unreadable(file.name, DAMAGED) from None
    if size > MOST_UNPACKED_BYTES:
        raise Unreadable(file.name, f"unpacked, it is larger than {MOST_UNPACKED_BYTES // MEGABYTE} MB. Save it as CSV")
    return size


def _rows(name: str, folder: tempfile.TemporaryDirectory[str], index: int, refusal: str) -> Iterator[Row]:
    """The folder lasts as long as a grid refers to it."""
    if refusal:
        raise Unreadable(name, refusal)
    with Path(folder.name, str(index)).open("rb") as batches:
        while length := int.from_bytes(batches.read(8)):
            for number, cells in marshal.loads(batches.read(length)):
                yield number, [cell if type(cell) is str else Stored(f"{cell:.15g}") for cell in cells]
