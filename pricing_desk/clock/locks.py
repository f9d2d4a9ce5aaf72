"""Locks that a dying process lets go of by itself."""

import fcntl
import zlib
from collections.abc import Iterator
from contextlib import contextmanager, suppress

from django.conf import settings
from django.db import Error, connection


@contextmanager
def if_free(name: str) -> Iterator[bool]:
    """Whether this process now holds the lock. It never waits."""
    key = zlib.crc32(name.encode())
    if connection.vendor == "postgresql":
        with connection.cursor() as cursor:
            cursor.execute("SELECT pg_try_advisory_lock(%s)", [key])
            held = cursor.fetchone()[0]
        try:
            yield held
        finally:
            if held:
                with suppress(Error):  # a lost connection has let go already
                    connection.cursor().execute("SELECT pg_advisory_unlock(%s)", [key])
        return
    (folder := settings.DESK_HOME / "locks").mkdir(exist_ok=True)
    with (folder / str(key)).open("w") as file:
        try:
            fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
            held = True
        except BlockingIOError:
            held = False
        yield held
