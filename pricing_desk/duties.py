"""The daily backup."""

from collections.abc import Iterable
from datetime import date
from pathlib import Path

from django.conf import settings

from pricing_desk import clock
from pricing_desk.accounts.models import Desk
from pricing_desk.clock.duties import Duty
from pricing_desk.operations.backup import back_up


def _file(day: date) -> Path:
    return settings.DESK_BACKUPS / f"daily-{day}.zip"


def _due() -> Iterable[int]:
    wanted = settings.DESK_BACKUPS_KEPT and not _file(clock.today()).exists()
    return [clock.today().toordinal()] if wanted and Desk.objects.filter(demo=False).exists() else []


def _back_up(ordinal: int) -> None:
    settings.DESK_BACKUPS.mkdir(mode=0o700, parents=True, exist_ok=True)
    if not (path := _file(date.fromordinal(ordinal))).exists():
        back_up(path)
    for old in sorted(settings.DESK_BACKUPS.glob("daily-????-??-??.zip"))[: -settings.DESK_BACKUPS_KEPT]:
        old.unlink()


DUTIES = [Duty("daily backup", _due, _back_up, slow=True)]
