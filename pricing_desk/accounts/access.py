"""Who may do what. A view that names no roles is closed to everyone."""

from collections.abc import Callable, Collection
from typing import Any, TypeVar

from django.db.models import Q, QuerySet
from django.http import HttpRequest

from pricing_desk.accounts.models import Assignment, User
from pricing_desk.accounts.roles import Role
from pricing_desk.common.refusals import Forbidden

View = TypeVar("View", bound=Callable[..., Any])
ANYONE = ("anyone",)


class Request(HttpRequest):
    """A request that has passed `allow`."""

    user: User
    htmx: Any


def allow(*roles: str) -> Callable[[View], View]:
    """Open a page to these roles, or with `ANYONE` to visitors too. An API view sets `roles` instead."""

    def mark(view: View) -> View:
        view.roles = roles  # type: ignore[attr-defined]
        return view

    return mark


def require(actor: User, roles: Collection[str], doing: str, market_id: int | None = None) -> None:
    if not actor.is_active or actor.role not in roles:
        people = [Role(role).label.lower() for role in roles if role != Role.SYSTEM]
        raise Forbidden(f"To {doing} you need the role of {' or '.join(people)}.")
    if market_id is not None and actor.role != Role.SYSTEM and market_id not in actor.market_ids:
        raise Forbidden(f"You cannot {doing} in a market that you do not cover.")


def people_in(market_id: int, roles: Collection[str]) -> QuerySet[User]:
    """The active people of these roles who see a market."""
    there = Assignment.objects.filter(market_id=market_id)
    sees = Q(role__in=(Role.EDITOR, Role.COMPLIANCE)) | Q(pk__in=there.filter(covers=True).values("user"))
    return User.objects.filter(sees, role__in=roles, is_active=True).exclude(
        pk__in=there.filter(barred=True).values("user")
    )
