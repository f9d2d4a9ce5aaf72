from collections.abc import Callable
from typing import Any

from django.contrib.auth.views import redirect_to_login
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.utils import timezone

from pricing_desk.accounts.access import ANYONE
from pricing_desk.common.pages import go_to


class AccessMiddleware:
    """Denies every page unless a role allows it, and shows times in the signed-in person's zone."""

    def __init__(self, get_response: Callable[[HttpRequest], HttpResponse]) -> None:
        self.get_response = get_response

    def __call__(self, request: HttpRequest) -> HttpResponse:
        with timezone.override("UTC"):
            return self.get_response(request)

    def process_view(self, request: HttpRequest, view: Any, *args: Any) -> HttpResponse | None:
        if hasattr(view, "cls"):  # the API denies by default too, once it has read the token
            return None
        user = request.user
        if user.is_authenticated:
            timezone.activate(user.zone)
        roles = ANYONE if view.__module__.startswith("allauth.") else getattr(view, "roles", ())
        if roles == ANYONE:
            return None
        if not user.is_authenticated:
            wanted = "/" if "HX-Request" in request.headers else request.get_full_path()
            return go_to(request, redirect_to_login(wanted).url)
        return None if user.role in roles else render(request, "403.html", status=403)
