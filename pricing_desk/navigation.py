"""The frame round every page. A link shows to the roles that its page allows."""

from functools import cache
from typing import Any

from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.urls import resolve, reverse

from pricing_desk import clock
from pricing_desk.accounts.access import Request, allow
from pricing_desk.accounts.models import Desk
from pricing_desk.accounts.roles import EVERYONE, Role

MENU = {
    "Pricing": {"board": "Today's board", "bulk": "Many at once", "published": "Published"},
    "Data": {"submitters": "Submitters", "imports": "Imports", "rates": "Exchange rates", "portal": "Submit data"},
    "Publication": {
        "price_book": "Price book",
        "notices": "Notices",
        "subscribers": "Subscribers",
        "deliveries": "Deliveries",
    },
    "Methodology": {
        "catalogue": "Catalogue",
        "calendar": "Calendar",
        "studies": "Spreads",
        "consultations": "Consultations",
    },
    "Compliance": {
        "audit": "Audit trail",
        "surveillance": "Surveillance",
        "complaints": "Complaints",
        "declarations": "Declarations",
    },
    "Desk": {"people": "People"},
}
HOMES = {
    Role.ADMINISTRATOR: "people",
    Role.SUBSCRIBER: "price_book",
    Role.CONTRIBUTOR: "portal",
    Role.AUDITOR: "audit",
}


@allow(*EVERYONE)
def home(request: Request) -> HttpResponse:
    return redirect(HOMES.get(Role(request.user.role), "board"))


def frame(request: HttpRequest) -> dict[str, Any]:
    """The callables cost a query only on a page that draws the frame."""
    user = getattr(request, "user", None)
    context: dict[str, Any] = {"is_demo": Desk.objects.filter(demo=True).exists, "desk_time": clock.now}
    if user and user.is_authenticated:
        context |= {"menu": _menu(user.role), "unread": user.notifications.filter(unread=True).count}
    return context


@cache
def _menu(role: str) -> list[tuple[str, list[tuple[str, str]]]]:
    sections = []
    for heading, pages in MENU.items():
        links = [(reverse(route), label) for route, label in pages.items()]
        if allowed := [(url, label) for url, label in links if role in getattr(resolve(url).func, "roles", ())]:
            sections.append((heading, allowed))
    return sections
