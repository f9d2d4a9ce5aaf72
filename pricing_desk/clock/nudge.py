"""Asking the clock to look now, rather than at its next beat."""

import logging
import threading
import time

from django.conf import settings
from django.db import transaction

from pricing_desk.clock import embedded

log = logging.getLogger(__name__)
PAUSE = 0.5  # seconds in which further nudges are dropped, so that a rush does not flood the queue
_sending = threading.Lock()


def nudge() -> None:
    transaction.on_commit(_through_redis if settings.REDIS_URL else embedded.wake)


def _through_redis() -> None:
    # In the background and one at a time, so that a dead broker keeps nobody waiting.
    if _sending.acquire(blocking=False):
        threading.Thread(target=_send, daemon=True).start()


def _send() -> None:
    try:
        from pricing_desk.clock.tasks import tick

        tick.apply_async(expires=5 * settings.CLOCK_SECONDS)
    except Exception:
        log.warning("Redis did not take a nudge; the next beat will find the work")
    finally:
        time.sleep(PAUSE)
        _sending.release()
