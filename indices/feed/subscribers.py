"""Subscribers, their people and their entitlements."""

from collections.abc import Collection

from django.db import transaction

from indices.feed.entitlements import MANAGERS
from indices.feed.models import SUBSCRIBERS_CHAIN, Entitlement, Seat, Subscriber
from indices.models import Instrument
from pricing_desk.accounts.access import require
from pricing_desk.accounts.models import Market, User
from pricing_desk.accounts.roles import Role
from pricing_desk.common.refusals import Refused, required
from pricing_desk.ledger.journal import lock, record


@transaction.atomic
def save_subscriber(
    actor: User,
    subscriber: Subscriber | None = None,
    *,
    name: str,
    active: bool = True,
    people: Collection[User] = (),
    markets: Collection[Market] = (),
    prices: Collection[Instrument] = (),
) -> Subscriber:
    """Add one, or change one. Afterwards it has exactly these people and entitlements."""
    require(actor, (*MANAGERS, Role.SYSTEM), "manage subscribers")
    lock(SUBSCRIBERS_CHAIN)
    name = " ".join(required(name, "the subscriber a name", "name").split())
    subscriber = Subscriber.objects.get(pk=subscriber.pk) if subscriber else Subscriber()
    if Subscriber.objects.filter(name__iexact=name).exclude(pk=subscriber.pk).exists():
        raise Refused("Another subscriber has that name.", "name")
    if (subscriber.name, subscriber.active) != (name, active):
        subscriber.name, subscriber.active = name, active
        record(actor, "subscriber.changed" if subscriber.pk else "subscriber.added", subscriber, active=active)
    _seat(actor, subscriber, people)
    _entitle(actor, subscriber, markets, prices)
    return subscriber


def _seat(actor: User, subscriber: Subscriber, people: Collection[User]) -> None:
    seats = {seat.user_id: seat for seat in subscriber.seats.filter(ended=False)}
    joining = []
    for person in people:
        if seats.pop(person.pk, None):
            continue
        if person.role != Role.SUBSCRIBER:
            raise Refused(f"{person.username} does not have the role of subscriber.", "people")
        if other := person.seats.filter(ended=False).first():
            raise Refused(f"{person.username} already belongs to {other.subscriber}.", "people")
        joining.append(Seat(subscriber=subscriber, user=person))
    _store(actor, "subscriber.people_changed", subscriber, joining, seats.values())


def _entitle(actor: User, subscriber: Subscriber, markets: Collection[Market], prices: Collection[Instrument]) -> None:
    held = {(each.market_id, each.instrument_id): each for each in subscriber.entitlements.filter(ended=False)}
    wanted = dict.fromkeys([*((each.pk, None) for each in markets), *((None, each.pk) for each in prices)])
    granted = [
        Entitlement(subscriber=subscriber, market_id=market, instrument_id=price)
        for market, price in wanted
        if not held.pop((market, price), None)
    ]
    _store(actor, "subscriber.entitlements_changed", subscriber, granted, held.values())


def _store(
    actor: User,
    action: str,
    subscriber: Subscriber,
    begun: Collection[Seat | Entitlement],
    ending: Collection[Seat | Entitlement],
) -> None:
    for each in ending:
        each.ended = True
    if begun or ending:
        record(actor, action, *ending, *begun, about=subscriber, begun=len(begun), ended=len(ending))
