"""The clock inside the web server, for a desk with no Redis."""

import logging
import threading

from django.conf import settings
from django.db import close_old_connections

from pricing_desk.clock import duties

log = logging.getLogger(__name__)
_wake = {slow: threading.Event() for slow in (False, True)}


def start() -> None:
    for slow in _wake:
        threading.Thread(target=_keep_time, args=(slow,), name="clock", daemon=True).start()


def wake() -> None:
    for event in _wake.values():
        event.set()


def _keep_time(slow: bool) -> None:
    while True:
        _wake[slow].clear()
        try:
            close_old_connections()
            if not slow:
                duties.beat()
            duties.run_due(slow)
        except Exception:
            log.exception("The clock missed a beat")
        _wake[slow].wait(settings.CLOCK_SECONDS)
