import os
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from datetime import UTC, date, datetime, timedelta
from functools import cache, lru_cache
from pathlib import Path
from zoneinfo import ZoneInfo

from django.conf import settings

_stopped: ContextVar[datetime | None] = ContextVar("stopped", default=None)


def now() -> datetime:
    return _stopped.get() or datetime.now(UTC) + _demo_offset()


def today(zone: str = "UTC") -> date:
    return now().astimezone(ZoneInfo(zone)).date()


@contextmanager
def stopped_at(moment: datetime) -> Iterator[None]:
    """For simulations: within the block, this thread's time is the given one."""
    token = _stopped.set(moment.astimezone(UTC))
    try:
        yield
    finally:
        _stopped.reset(token)


def set_demo_time(moment: datetime) -> None:
    """A demonstration desk keeps a time of its own, so that it is always just before publication."""
    draft = _offset_file().with_suffix(".new")
    draft.write_text(str((moment - datetime.now(UTC)).total_seconds()))
    draft.replace(_offset_file())
    _own_time.cache_clear()


def _offset_file() -> Path:
    return settings.DESK_HOME / "demo_clock"


@cache
def _own_time() -> str | None:
    return str(_offset_file()) if _offset_file().exists() else None


def _demo_offset() -> timedelta:
    if not (path := _own_time()):
        return timedelta()
    status = os.stat(path)
    return _read_offset(path, status.st_ino, status.st_mtime_ns)


@lru_cache(maxsize=1)
def _read_offset(path: str, *version: int) -> timedelta:
    return timedelta(seconds=float(Path(path).read_text()))
