from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from datetime import UTC, date, datetime, timedelta
from functools import cache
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
    _has_own_time.cache_clear()


def _offset_file() -> Path:
    return settings.DESK_HOME / "demo_clock"


@cache
def _has_own_time() -> bool:
    return _offset_file().exists()


def _demo_offset() -> timedelta:
    return timedelta(seconds=float(_offset_file().read_text()) if _has_own_time() else 0)
