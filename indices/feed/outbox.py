"""From a publication to its place in the changes feed, and to a delivery for each address that should get it."""

from collections.abc import Iterator, Sequence

from django.db import transaction
from django.db.models import F, Max, Prefetch

from indices.feed.entitlements import entitled_codes
from indices.feed.models import Delivery, Endpoint, Event, Seat, Subscriber
from indices.models import Notice, PublishedAverage, PublishedPrice
from pricing_desk import clock
from pricing_desk.accounts.roles import Role
from pricing_desk.ledger.journal import lock

BATCH = 900


def announce(published: Sequence[PublishedPrice | PublishedAverage | Notice]) -> None:
    """Call it in the transaction that stores them. Imported history joins the changes feed, and is sent to nobody."""
    Event.objects.bulk_create(map(_event, published))


def depth() -> int:
    """Events and deliveries that are not out yet."""
    return Event.objects.filter(to_send=True).count() + Delivery.objects.filter(due_at__isnull=False).count()


def head() -> int:
    """The last position given. Every position up to it is committed."""
    return Event.objects.aggregate(last=Max("position"))["last"] or 0


@transaction.atomic
def number_events() -> None:
    """Ids are given before a commit, so a reader who followed them would miss a slow transaction's.

    Positions are given after it, by one writer at a time, so they appear in order.
    """
    lock("changes")
    ids = list(Event.objects.filter(position=None).order_by("id").values_list("id", flat=True)[:BATCH])
    if ids:
        Event.objects.filter(pk__in=ids).update(position=F("id") + (head() + 1 - ids[0]))


@transaction.atomic
def fan_out() -> None:
    lock("outbox")
    waiting = Event.objects.filter(to_send=True).select_related("instrument", "notice")
    events = list(waiting.order_by("id")[:BATCH])
    seated = Seat.objects.filter(ended=False, user__is_active=True, user__role=Role.SUBSCRIBER).exclude(user__email="")
    subscribers = Subscriber.objects.filter(active=True).prefetch_related(
        Prefetch("endpoints", Endpoint.objects.filter(removed=False)), Prefetch("seats", seated.select_related("user"))
    )
    for subscriber in subscribers:
        codes = entitled_codes(subscriber)
        concerning = (event for event in events if concerns(event, codes))
        Delivery.objects.bulk_create(each for event in concerning for each in _deliveries(event, subscriber))
    Event.objects.filter(pk__in=[event.pk for event in events]).update(to_send=False)


def concerns(event: Event, codes: frozenset[str]) -> bool:
    """Whether a subscriber that is entitled to these codes may have the event."""
    if event.notice:
        return not event.notice.codes or not codes.isdisjoint(event.notice.codes)
    return event.instrument is not None and event.instrument.code in codes


def _event(published: PublishedPrice | PublishedAverage | Notice) -> Event:
    if isinstance(published, Notice):
        return Event(notice=published)
    if isinstance(published, PublishedAverage):
        return Event(instrument_id=published.instrument_id, average=published)
    imported = published.origin == PublishedPrice.Origin.IMPORTED
    return Event(instrument_id=published.instrument_id, price=published, to_send=not imported)


def _deliveries(event: Event, subscriber: Subscriber) -> Iterator[Delivery]:
    endpoints, now = subscriber.endpoints.all(), clock.now()
    for endpoint in endpoints:
        if {"price": endpoint.wants_prices, "average": endpoint.wants_averages, "notice": True}[event.type]:
            yield Delivery(event=event, subscriber=subscriber, endpoint=endpoint, due_at=now)
    if event.notice:
        # A notice reaches everyone who is entitled, whether or not they have asked for anything.
        covered = {endpoint.address.casefold() for endpoint in endpoints}
        for seat in subscriber.seats.all():
            if seat.user.email.casefold() not in covered:
                yield Delivery(event=event, subscriber=subscriber, user=seat.user, due_at=now)
