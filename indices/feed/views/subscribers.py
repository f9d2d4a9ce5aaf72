"""Subscribers, their addresses, and what was sent to them."""

from typing import Any

from django import forms
from django.contrib import messages
from django.db.models import Count, Prefetch, Q
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.views.decorators.http import require_POST

from indices.feed import endpoints
from indices.feed.endpoints import KEEPERS
from indices.feed.entitlements import MANAGERS, managed_subscribers, subscriber_of
from indices.feed.forms import AddressForm, SubscriberForm
from indices.feed.models import Delivery, Endpoint, Entitlement, Seat, Subscriber
from indices.feed.subscribers import save_subscriber
from indices.feed.webhooks import secret_of
from pricing_desk.accounts.access import Request, allow
from pricing_desk.accounts.roles import Role
from pricing_desk.common.pages import bound, form_page, page_of, slice_of

TROUBLED = Q(state=Delivery.State.FAILED) | Q(state=Delivery.State.WAITING, tries__gt=0)


@allow(*MANAGERS, Role.COMPLIANCE)
def subscribers(request: Request) -> HttpResponse:
    listed = Subscriber.objects.prefetch_related(
        Prefetch("seats", Seat.objects.filter(ended=False).select_related("user")),
        Prefetch("entitlements", Entitlement.objects.filter(ended=False).select_related("market", "instrument")),
    )
    failing = Delivery.objects.filter(due_at__isnull=False, tries__gt=0).values_list("subscriber").annotate(Count("id"))
    page, counts = page_of(request, listed), dict(failing)
    context = {"page": page, "rows": [(each, counts.get(each.pk)) for each in page]}
    return render(request, "feed/subscribers.html", {**context, "manages": request.user.role in MANAGERS})


@allow(*MANAGERS)
def subscriber_save(request: Request, pk: int | None = None) -> HttpResponse:
    subscriber = get_object_or_404(Subscriber, pk=pk) if pk is not None else None
    return form_page(
        request,
        bound(request, SubscriberForm, initial=_as_form(subscriber) if subscriber else None),
        lambda data: save_subscriber(request.user, subscriber, **data),
        title=f"Change {subscriber}" if subscriber else "Add a subscriber",
        button="Save",
        back=reverse("subscribers"),
        done="Saved.",
    )


@allow(Role.SUBSCRIBER)
def own_deliveries(request: Request) -> HttpResponse:
    own = subscriber_of(request.user)
    return deliveries(request, own.pk) if own else render(request, "feed/deliveries.html")


@allow(*KEEPERS)
def deliveries(request: Request, pk: int) -> HttpResponse:
    subscriber = get_object_or_404(managed_subscribers(request.user), pk=pk)
    sent = Delivery.objects.filter(subscriber=subscriber).order_by("-id").select_related("endpoint", "user")
    sent = sent.prefetch_related("attempts", "event__notice", "event__price__instrument", "event__average__instrument")
    troubled = "troubled" in request.GET
    context = {
        "subscriber": subscriber,
        "addresses": subscriber.endpoints.filter(removed=False).order_by("id"),
        "page": slice_of(request, sent.filter(TROUBLED) if troubled else sent, 30),
        "troubled": troubled,
    }
    return render(request, "feed/deliveries.html", context)


@allow(*KEEPERS)
def address_add(request: Request, pk: int) -> HttpResponse:
    subscriber = get_object_or_404(managed_subscribers(request.user), pk=pk)
    return form_page(
        request,
        bound(request, AddressForm),
        lambda data: _tell_secret(request, endpoints.add_endpoint(request.user, subscriber, **data)),
        title="Add an address",
        intro="It gets what is published from now on, and every notice.",
        button="Add",
        back=subscriber.get_absolute_url(),
    )


@allow(*KEEPERS)
def address_remove(request: Request, pk: int) -> HttpResponse:
    endpoint = _endpoint(request, pk)
    return form_page(
        request,
        bound(request, forms.Form),
        lambda data: endpoints.remove_endpoint(request.user, endpoint),
        title=f"Remove {endpoint.address}",
        intro="Whatever still waits for it is cancelled.",
        button="Remove",
        back=endpoint.subscriber.get_absolute_url(),
        done="Removed.",
    )


@allow(*KEEPERS)
def address_secret(request: Request, pk: int) -> HttpResponse:
    endpoint = _endpoint(request, pk)
    return form_page(
        request,
        bound(request, forms.Form),
        lambda data: _tell_secret(request, endpoints.replace_secret(request.user, endpoint)),
        title="Replace the signing secret",
        intro="The old secret stops at once.",
        button="Replace",
        back=endpoint.subscriber.get_absolute_url(),
    )


@allow(*KEEPERS)
@require_POST
def resend(request: Request, pk: int) -> HttpResponse:
    delivery = get_object_or_404(Delivery, subscriber__in=managed_subscribers(request.user), pk=pk)
    endpoints.resend(request.user, delivery)
    messages.success(request, f"Event {delivery.event_id} will go to {delivery.address} again.")
    return redirect(delivery.subscriber)


def _endpoint(request: Request, pk: int) -> Endpoint:
    return get_object_or_404(Endpoint, subscriber__in=managed_subscribers(request.user), pk=pk)


def _tell_secret(request: Request, endpoint: Endpoint) -> None:
    secret = f" Copy its signing secret now, since it is shown only once: {secret_of(endpoint)}"
    messages.success(request, "Saved." + (secret if endpoint.kind == Endpoint.Kind.WEBHOOK else ""))


def _as_form(subscriber: Subscriber) -> dict[str, Any]:
    held = subscriber.entitlements.filter(ended=False).select_related("instrument")
    return {
        "name": subscriber.name,
        "active": subscriber.active,
        "people": list(subscriber.seats.filter(ended=False).values_list("user", flat=True)),
        "markets": [each.market_id for each in held if each.market_id],
        "prices": " ".join(sorted(each.instrument.code for each in held if each.instrument)),
    }
