import time
from collections.abc import Callable
from typing import Any

from allauth.mfa.utils import is_mfa_enabled
from django.conf import settings
from django.contrib import auth, messages
from django.contrib.auth.views import redirect_to_login
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.urls import reverse
from django.utils import timezone

from pricing_desk.accounts.access import ANYONE
from pricing_desk.accounts.roles import EVERYONE
from pricing_desk.common.pages import go_to

ACTIVE_AT = "active_at"


class AccessMiddleware:
    """Denies every page unless a role allows it, and shows times in the signed-in person's zone."""

    def __init__(self, get_response: Callable[[HttpRequest], HttpResponse]) -> None:
        self.get_response = get_response

    def __call__(self, request: HttpRequest) -> HttpResponse:
        with timezone.override("UTC"):
            return self.get_response(request)

    def process_view(self, request: HttpRequest, view: Any, *args: Any) -> HttpResponse | None:
        roles, signing_in = getattr(view, "roles", ()), view.__module__.startswith("allauth.")
        if signing_in:
            roles = EVERYONE if getattr(view, "login_required", True) else ANYONE
        _end_if_idle(request)
        user = request.user
        if not signing_in and roles != ANYONE and _lacks_second_factor(user):
            return go_to(request, reverse("mfa_activate_totp"))
        if hasattr(view, "cls"):  # the API denies by default too, once it has read the token
            return None
        if user.is_authenticated:
            timezone.activate(user.zone)
        if roles == ANYONE:
            return None
        if not user.is_authenticated:
            wanted = "/" if "HX-Request" in request.headers else request.get_full_path()
            return go_to(request, redirect_to_login(wanted).url)
        return None if user.role in roles else render(request, "403.html", status=403)


def _end_if_idle(request: HttpRequest) -> None:
    if not request.user.is_authenticated:
        return
    now, active_at = time.time(), request.session.get(ACTIVE_AT)
    if active_at and now - active_at > 60 * settings.DESK_IDLE_MINUTES:
        auth.logout(request)
        messages.warning(request, "You were signed out because you had been away.")
    # A page that refreshes itself is not a person at work. Once a minute is enough, and spares a write.
    elif not active_at or (now - active_at > 60 and not (request.method == "GET" and "HX-Request" in request.headers)):
        request.session[ACTIVE_AT] = now


def _lacks_second_factor(user: Any) -> bool:
    return user.is_authenticated and user.role in settings.DESK_TWO_FACTOR_ROLES and not is_mfa_enabled(user)
