"""The clock inside the web server, for a desk with no Redis."""

import logging
import threading
from collections.abc import Callable

from django.conf import settings
from django.db import close_old_connections, connection

from pricing_desk.clock import duties

log = logging.getLogger(__name__)
_wake = threading.Event()
_busy: dict[str, threading.Thread] = {}


def start() -> None:
    threading.Thread(target=_keep_time, name="clock", daemon=True).start()


def wake() -> None:
    _wake.set()


def _keep_time() -> None:
    while True:
        _wake.clear()
        _carefully(_look)
        _wake.wait(settings.CLOCK_SECONDS)


def _look() -> None:
    close_old_connections()
    duties.beat()
    duties.run_due(slow=False)
    # A thread for each slow duty, so that a long import keeps neither a price nor its delivery waiting.
    for duty, _ in duties.find_due(slow=True):
        if duty.name not in _busy or not _busy[duty.name].is_alive():
            _busy[duty.name] = threading.Thread(target=_perform_slow, args=(duty,), daemon=True)
            _busy[duty.name].start()


def _perform_slow(duty: duties.Duty) -> None:
    _carefully(lambda: duties.perform_alone(duty))
    connection.close()


def _carefully(work: Callable[[], None]) -> None:
    try:
        work()
    except Exception:
        log.exception("The clock missed a beat")
