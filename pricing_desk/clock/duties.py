"""The database is the queue of record: each duty asks it what is due, and doing a thing twice is harmless.

An app lists its duties as `DUTIES` in its own `duties` module.
"""

import logging
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from datetime import timedelta
from functools import cache
from importlib import import_module
from importlib.util import find_spec

from django.apps import apps
from django.conf import settings

from pricing_desk.clock.locks import if_free
from pricing_desk.clock.models import Beat, Fault
from pricing_desk.clock.time import now

log = logging.getLogger(__name__)
LONGEST_WAIT = 60  # seconds between retries
ROUNDS = 20


@dataclass(frozen=True)
class Duty:
    name: str
    due: Callable[[], Iterable[int]]  # keys, usually primary keys
    run: Callable[[int], object]  # after which the key is no longer due
    slow: bool = False  # mail, imports, backups: kept out of publication's way


@cache
def all_duties() -> dict[str, Duty]:
    modules = (f"{config.name}.duties" for config in apps.get_app_configs() if config.label != "clock")
    return {duty.name: duty for name in modules if find_spec(name) for duty in import_module(name).DUTIES}


def due_for(duty: Duty) -> list[int]:
    """Less whatever failed a moment ago and is resting."""
    if not (keys := list(duty.due())):
        return []
    resting = set(Fault.objects.filter(duty=duty.name, retry_at__gt=now()).values_list("key", flat=True))
    return [key for key in keys if key not in resting]


def find_due(slow: bool | None = None) -> list[tuple[Duty, list[int]]]:
    found = []
    for duty in all_duties().values():
        try:
            if slow in (None, duty.slow) and (keys := due_for(duty)):
                found.append((duty, keys))
        except Exception:
            log.exception("Could not find what is due for %s", duty.name)
    return found


def perform_alone(duty: Duty) -> None:
    """All that is due of a slow duty, unless another process is already at it."""
    with if_free(f"duty {duty.name}") as free:
        for _ in range(ROUNDS if free else 0):
            if not (keys := due_for(duty)):
                return
            perform(duty, keys)


def perform(duty: Duty, keys: list[int]) -> None:
    """One key's failure holds up no other."""
    done = []
    for key in keys:
        try:
            duty.run(key)
            done.append(key)
        except Exception as error:
            log.exception("Duty %s failed for %s", duty.name, key)
            fault, _ = Fault.objects.get_or_create(duty=duty.name, key=key, defaults={"retry_at": now()})
            fault.attempts += 1
            fault.error = type(error).__name__
            fault.retry_at = now() + timedelta(seconds=min(2**fault.attempts, LONGEST_WAIT))
            fault.save()
    mended = Fault.objects.filter(duty=duty.name, key__in=done)
    if mended.exists():
        mended.delete()


def run_due(slow: bool | None = None) -> None:
    """Do everything that is due in this thread, and whatever that makes due in turn."""
    for _ in range(ROUNDS):
        if not (due := find_due(slow)):
            return
        for duty, keys in due:
            perform(duty, keys)


def beat() -> None:
    if not Beat.objects.filter(pk=1).update(at=now()):
        Beat.objects.get_or_create(pk=1, defaults={"at": now()})


def is_beating() -> bool:
    return Beat.objects.filter(at__gt=now() - timedelta(seconds=max(60, 5 * settings.CLOCK_SECONDS))).exists()
