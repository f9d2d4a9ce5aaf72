"""Sending deliveries: at least once, with back-off, and outside any transaction."""

import json
import ssl
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import timedelta
from http.client import HTTPException
from smtplib import SMTPDataError, SMTPRecipientsRefused
from typing import Any

from django.conf import settings
from django.db import transaction
from django.db.models import F

from indices.feed import webhooks
from indices.feed.emails import email_about
from indices.feed.entitlements import entitled_codes, subscriber_of
from indices.feed.models import Attempt, Delivery, Endpoint
from indices.feed.outbox import concerns
from indices.feed.rows import as_json, event_row
from pricing_desk import clock
from pricing_desk.common.refusals import Refused

FIRST_WAIT, LONGEST_WAIT = timedelta(seconds=30), timedelta(hours=1)
MOST_TRIES = 200  # about eight days
LEASE = timedelta(minutes=2)  # if its worker dies, a delivery falls due again after this
BUSY = (429, 502, 503, 504)


@dataclass(frozen=True)
class Outcome:
    words: str  # never the receiver's own text
    delivered: bool = False
    down: bool = False  # the fault is the receiver's as a whole, not this event's


def deliveries_due() -> Iterable[int]:
    return Delivery.objects.filter(due_at__lte=clock.now()).order_by("id").values_list("id", flat=True)[:500]


def deliver(delivery_id: int) -> None:
    row, now = Delivery.objects.filter(pk=delivery_id), clock.now()
    with transaction.atomic():
        # Of two workers, only one moves the due time.
        if not row.filter(due_at__lte=now).update(due_at=now + LEASE, tries=F("tries") + 1):
            return
        attempt = Attempt.objects.create(delivery_id=delivery_id, at=now)
    delivery = row.select_related("event", "subscriber", "endpoint", "user").get()
    why_not = obstacle(delivery)
    outcome = Outcome(why_not) if why_not else _send(delivery)
    retry_at = clock.now() + wait_after(delivery.tries)
    with transaction.atomic():
        Attempt.objects.filter(pk=attempt.pk).update(outcome=outcome.words)
        claimed = row.filter(due_at=now + LEASE)  # unless someone has resent or cancelled it meanwhile
        if outcome.delivered or why_not:
            claimed.update(state=Delivery.State.CANCELLED if why_not else Delivery.State.DELIVERED, due_at=None)
        elif delivery.tries >= MOST_TRIES:
            claimed.update(state=Delivery.State.FAILED, due_at=None)
        else:
            claimed.update(due_at=retry_at)
    if outcome.down:
        # The rest wait with it, so that one dead receiver costs the others one timeout, not one for each event.
        queued = Delivery.objects.filter(endpoint=delivery.endpoint, user=delivery.user, due_at__lte=clock.now())
        queued.update(due_at=retry_at)


def wait_after(tries: int) -> timedelta:
    return min(FIRST_WAIT * 2 ** min(max(tries - 1, 0), 10), LONGEST_WAIT)


def obstacle(delivery: Delivery) -> str:
    """Asked again at every attempt, since an entitlement may have ended during the retries."""
    if delivery.endpoint and delivery.endpoint.removed:
        return "The address has been removed."
    if not delivery.subscriber.active:
        return "The subscription is not active."
    if delivery.user and not (delivery.user.email and subscriber_of(delivery.user) == delivery.subscriber):
        return "The person has left the subscriber, or has no email address."
    return "" if concerns(delivery.event, entitled_codes(delivery.subscriber)) else "The entitlement has ended."


def _send(delivery: Delivery) -> Outcome:
    event, endpoint = as_json(event_row(delivery.event, entitled_codes(delivery.subscriber))), delivery.endpoint
    if endpoint and endpoint.kind == Endpoint.Kind.WEBHOOK:
        return _post(endpoint, event)
    try:
        email_about(event, delivery.address).send()
    except (SMTPRecipientsRefused, SMTPDataError, ValueError):
        return Outcome("The address or the message was refused.")
    except OSError:
        return Outcome("The mail server did not take it.", down=True)
    to_file = "filebased" in settings.EMAIL_BACKEND
    return Outcome(
        "Written to a file: no mail server is set." if to_file else "The mail server took it.", delivered=True
    )


def _post(endpoint: Endpoint, event: dict[str, Any]) -> Outcome:
    try:
        status = webhooks.post(endpoint, event["id"], json.dumps(event).encode())
    except Refused as error:
        return Outcome(str(error), down=True)
    except ssl.SSLError:
        return Outcome("No secure connection: check the receiver's certificate.", down=True)
    except (OSError, HTTPException) as error:
        return Outcome(f"The receiver did not answer ({type(error).__name__}).", down=True)
    remark = " Redirects are not followed." if 300 <= status < 400 else ""
    return Outcome(f"The receiver answered {status}.{remark}", delivered=200 <= status < 300, down=status in BUSY)
