from typing import Any

from django.apps import AppConfig
from django.conf import settings
from django.core.exceptions import ImproperlyConfigured


class AccountsConfig(AppConfig):
    name = "pricing_desk.accounts"

    def ready(self) -> None:
        from allauth.mfa import signals

        from pricing_desk.accounts.roles import EVERYONE

        # A misspelt role would quietly leave its people without a second factor.
        if unknown := set(settings.DESK_TWO_FACTOR_ROLES) - set(EVERYONE):
            raise ImproperlyConfigured(
                f"DESK_TWO_FACTOR_ROLES: {', '.join(unknown)} is not one of {', '.join(EVERYONE)}"
            )
        for signal in (signals.authenticator_added, signals.authenticator_removed):
            signal.connect(_record_second_factor)


def _record_second_factor(user: Any, authenticator: Any, **kwargs: Any) -> None:
    from pricing_desk.ledger.journal import record

    record(user, "person.second_factor_changed", about=user, kind=authenticator.type)
