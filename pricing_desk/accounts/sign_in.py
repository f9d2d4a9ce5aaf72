"""How django-allauth behaves here. Nobody signs up: an administrator adds each person first."""

import logging
from typing import Any

from allauth.account.adapter import DefaultAccountAdapter
from allauth.core.exceptions import ImmediateHttpResponse
from allauth.socialaccount.adapter import DefaultSocialAccountAdapter
from django.db import transaction
from django.http import HttpRequest
from django.shortcuts import render

from pricing_desk.accounts.models import User
from pricing_desk.ledger.journal import record

log = logging.getLogger(__name__)


class Adapter(DefaultAccountAdapter):
    def is_open_for_signup(self, request: HttpRequest) -> bool:
        return False

    def login(self, request: HttpRequest, user: Any) -> None:
        super().login(request, user)
        record(user, "person.signed_in", about=user)

    @transaction.atomic
    def set_password(self, user: Any, password: str) -> None:
        user.set_password(password)
        user.save(update_fields=["password"])
        record(user, "person.password_set", about=user)

    def send_mail(self, template_prefix: str, email: str, context: dict[str, Any]) -> None:
        try:
            super().send_mail(template_prefix, email, context)
        except OSError:
            # An error page would tell a visitor that the address belongs to someone.
            log.exception("A password reset could not be mailed")

    def is_reauthentication_required(self, *, app: str) -> bool:
        """Someone who has only single sign-on has nothing to be asked for, and must still add a second factor."""
        return bool(self.get_reauthentication_methods(self.request.user)) and super().is_reauthentication_required(
            app=app
        )

    def format_email_subject(self, subject: str) -> str:
        return f"Pricing Desk: {subject}"

    def add_message(
        self, request: HttpRequest, level: int, message_template: str = "", *args: Any, **kwargs: Any
    ) -> None:
        """Signing in and out speak for themselves."""
        if "logged_" not in (message_template or "") and "connected" not in (message_template or ""):
            super().add_message(request, level, message_template, *args, **kwargs)


class SingleSignOnAdapter(DefaultSocialAccountAdapter):
    def pre_social_login(self, request: HttpRequest, sociallogin: Any) -> None:
        """The first time, the provider's account is tied to the person who has its verified email address."""
        if sociallogin.is_existing:
            return
        verified = (address.email for address in sociallogin.email_addresses if address.verified and address.email)
        person = User.objects.filter(email__iexact=next(verified, None) or "-", is_active=True).first()
        if not person:
            error = "Nobody at this desk has the verified email address of that account. Ask an administrator."
            raise ImmediateHttpResponse(render(request, "common/refused.html", {"error": error}, status=403))
        sociallogin.connect(request, person)
        record(person, "person.single_sign_on_linked", about=person)
