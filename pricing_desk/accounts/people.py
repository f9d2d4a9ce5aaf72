"""Adding and changing people."""

from collections.abc import Collection
from functools import cache
from typing import Any
from zoneinfo import available_timezones

from allauth.account.models import EmailAddress
from allauth.mfa.models import Authenticator
from allauth.socialaccount.models import SocialAccount
from django.contrib.auth import SESSION_KEY
from django.contrib.auth.password_validation import validate_password
from django.contrib.sessions.models import Session
from django.core.exceptions import ValidationError
from django.db import transaction
from django.utils.text import slugify

from pricing_desk.accounts.access import require
from pricing_desk.accounts.models import Assignment, Market, User
from pricing_desk.accounts.roles import EVERYONE, Role
from pricing_desk.common.refusals import Refused, required
from pricing_desk.ledger.journal import lock, record
from pricing_desk.ledger.models import DESK_CHAIN

MANAGERS = (Role.ADMINISTRATOR, Role.SYSTEM)
EDITABLE = ("name", "email", "role", "zone", "is_active")


@cache
def zones() -> list[str]:
    return ["UTC", *sorted(zone for zone in available_timezones() if "/" in zone and not zone.startswith("Etc/"))]


@transaction.atomic
def add_person(
    actor: User, *, username: str, role: str, password: str = "", markets: Collection[Market] = (), **details: Any
) -> User:
    """Without a password they cannot sign in until one is set."""
    require(actor, MANAGERS, "add a person")
    lock(DESK_CHAIN)
    if User.objects.filter(username__iexact=username).exists():
        raise Refused(f"The username {username} is taken.", "username")
    person = User(username=username, role=role, **details)
    _check(person)
    _set_password(person, password)
    record(actor, "person.added", person, role=role)
    _assign(actor, person, markets)
    return person


@transaction.atomic
def change_person(
    actor: User,
    person: User,
    *,
    password: str = "",
    markets: Collection[Market] | None = None,
    forget_second_factor: bool = False,
    **changes: Any,
) -> User:
    require(actor, MANAGERS, "change a person")
    lock(DESK_CHAIN)
    person = User.objects.exclude(role=Role.SYSTEM).get(pk=person.pk)
    changed = {
        field: changes[field] for field in EDITABLE if field in changes and changes[field] != getattr(person, field)
    }
    if person == actor and changed.keys() & {"role", "is_active"}:
        raise Refused("Another administrator must change your own role or deactivate you.", "role")
    roles = {"from_role": person.role, "role": changed["role"]} if "role" in changed else {}
    for field, value in changed.items():
        setattr(person, field, value)
    _check(person)
    if changed:
        record(actor, "person.role_changed" if roles else "person.changed", person, fields=sorted(changed), **roles)
    if password:
        _set_password(person, password)
        record(actor, "person.password_set", person)
    if changed.get("is_active") is False:
        # For good: reactivating the person must not bring an old token back.
        for token in person.tokens.filter(revoked=False):
            token.revoked = True
            record(actor, "token.revoked", token)
        _end_sessions(person)
    if forget_second_factor and Authenticator.objects.filter(user=person).delete()[0]:
        record(actor, "person.second_factor_removed", about=person)
    if "email" in changed:
        # The provider's account was tied to the old address.
        SocialAccount.objects.filter(user=person).delete()
        EmailAddress.objects.filter(user=person).delete()
    if markets is not None:
        _assign(actor, person, markets)
    return person


@transaction.atomic
def set_own_zone(actor: User, zone: str) -> None:
    require(actor, EVERYONE, "set a time zone")
    lock(DESK_CHAIN)
    person = User.objects.get(pk=actor.pk)
    person.zone = zone
    _check(person)
    record(actor, "person.changed", person, fields=["zone"])


@transaction.atomic
def add_market(actor: User, name: str, code: str = "") -> Market:
    require(actor, MANAGERS, "add a market")
    lock(DESK_CHAIN)
    market = Market(code=code or slugify(name)[:50], name=required(name, "the market a name", "name"))
    if not market.code:
        raise Refused("Its name needs some Latin letters, from which its code is made.", "name")
    if Market.objects.filter(code=market.code).exists():
        raise Refused("Another market has this name.", "name")
    record(actor, "market.added", market)
    return market


def _assign(actor: User, person: User, markets: Collection[Market]) -> None:
    wanted = {market.pk for market in markets}
    current = {assignment.market_id: assignment for assignment in Assignment.objects.filter(user=person)}
    changed = []
    for market_id in sorted(wanted | current.keys()):
        assignment = current.get(market_id) or Assignment(user=person, market_id=market_id)
        if assignment.covers != (market_id in wanted):
            assignment.covers = market_id in wanted
            changed.append(assignment)
    if changed:
        record(actor, "person.markets_changed", *changed, about=person)


def _end_sessions(person: User) -> None:
    theirs = (each.pk for each in Session.objects.iterator() if each.get_decoded().get(SESSION_KEY) == str(person.pk))
    Session.objects.filter(pk__in=list(theirs)).delete()


def _check(person: User) -> None:
    if person.role not in EVERYONE:
        raise Refused(f"“{person.role}” is not a role. Choose from {', '.join(EVERYONE)}.", "role")
    if person.zone not in zones():
        raise Refused(f"“{person.zone}” is not a time zone. Write one such as Asia/Shanghai.", "zone")
    if person.email and User.objects.filter(email__iexact=person.email).exclude(pk=person.pk).exists():
        raise Refused("Someone else has that email address.", "email")


def _set_password(person: User, password: str) -> None:
    if not password:
        return person.set_unusable_password()
    try:
        validate_password(password, person)
    except ValidationError as error:
        raise Refused(" ".join(error.messages), "password") from error
    person.set_password(password)
