from typing import Any

from allauth.account.adapter import DefaultAccountAdapter
from django.http import HttpRequest

from pricing_desk.ledger.journal import record


class Adapter(DefaultAccountAdapter):
    def is_open_for_signup(self, request: HttpRequest) -> bool:
        return False

    def login(self, request: HttpRequest, user: Any) -> None:
        super().login(request, user)
        record(user, "person.signed_in", about=user)

    def add_message(self, *args: Any, **kwargs: Any) -> None:
        """Signing in and out speak for themselves."""
