"""A subscriber's addresses, and sending something to one again."""

import secrets

from django.core.exceptions import ValidationError
from django.core.validators import validate_email
from django.db import transaction

from indices.feed.addresses import check_url
from indices.feed.entitlements import MANAGERS, managed_subscribers
from indices.feed.models import SUBSCRIBERS_CHAIN, Delivery, Endpoint, Subscriber
from indices.feed.sending import obstacle
from pricing_desk import clock
from pricing_desk.accounts.access import require
from pricing_desk.accounts.models import User
from pricing_desk.accounts.roles import Role
from pricing_desk.clock.nudge import nudge
from pricing_desk.common.refusals import Conflict, Forbidden, Refused
from pricing_desk.ledger.journal import lock, record

KEEPERS = (*MANAGERS, Role.SUBSCRIBER)
MOST_ENDPOINTS = 20


@transaction.atomic
def add_endpoint(
    actor: User, subscriber: Subscriber, *, address: str, wants_prices: bool = True, wants_averages: bool = False
) -> Endpoint:
    """An email address or a webhook's URL. It gets what is published from now on."""
    _hold(actor, subscriber, "add an address")
    address = address.strip()
    endpoint = Endpoint(subscriber=subscriber, kind=_kind_of(address), address=address, salt=secrets.token_hex(16))
    endpoint.wants_prices, endpoint.wants_averages = wants_prices, wants_averages
    present = subscriber.endpoints.filter(removed=False)
    if present.filter(address__iexact=address).exists():
        raise Refused("That address is already on the list.", "address")
    if present.count() >= MOST_ENDPOINTS:
        raise Refused(f"A subscriber has at most {MOST_ENDPOINTS} addresses. Remove one first.")
    record(actor, "address.added", endpoint, about=subscriber, kind=endpoint.kind)
    return endpoint


@transaction.atomic
def remove_endpoint(actor: User, endpoint: Endpoint) -> None:
    endpoint = _held_endpoint(actor, endpoint, "remove an address")
    endpoint.removed = True
    record(actor, "address.removed", endpoint, about=endpoint.subscriber)
    Delivery.objects.filter(endpoint=endpoint, due_at__isnull=False).update(state=Delivery.State.CANCELLED, due_at=None)


@transaction.atomic
def replace_secret(actor: User, endpoint: Endpoint) -> Endpoint:
    endpoint = _held_endpoint(actor, endpoint, "replace a signing secret")
    endpoint.salt = secrets.token_hex(16)
    record(actor, "address.secret_replaced", endpoint, about=endpoint.subscriber)
    return endpoint


@transaction.atomic
def resend(actor: User, delivery: Delivery) -> None:
    """At once, with the same event id, and with a full set of retries."""
    _hold(actor, delivery.subscriber, "resend a delivery")
    if why := obstacle(Delivery.objects.get(pk=delivery.pk)):
        raise Conflict(why)
    Delivery.objects.filter(pk=delivery.pk).update(state=Delivery.State.WAITING, tries=0, due_at=clock.now())
    record(actor, "delivery.resent", about=delivery.subscriber, delivery=delivery.pk, event=delivery.event_id)
    nudge()


def _kind_of(address: str) -> str:
    if "://" in address:
        check_url(address)
        return Endpoint.Kind.WEBHOOK
    try:
        validate_email(address)
    except ValidationError:
        raise Refused("Give an email address, or a web address that starts with https://.", "address") from None
    return Endpoint.Kind.EMAIL


def _hold(actor: User, subscriber: Subscriber, doing: str) -> None:
    require(actor, KEEPERS, doing)
    lock(SUBSCRIBERS_CHAIN)
    if not managed_subscribers(actor).filter(pk=subscriber.pk).exists():
        raise Forbidden(f"You can {doing} only for your own organisation.")


def _held_endpoint(actor: User, endpoint: Endpoint, doing: str) -> Endpoint:
    _hold(actor, endpoint.subscriber, doing)
    endpoint = Endpoint.objects.get(pk=endpoint.pk)
    if endpoint.removed:
        raise Conflict("This address has been removed.")
    return endpoint
