from typing import Any

from django.apps import AppConfig
from django.db.models.signals import post_migrate, pre_migrate


class LedgerConfig(AppConfig):
    name = "pricing_desk.ledger"

    def ready(self) -> None:
        # SQLite drops a table's triggers when a migration rebuilds it, so they go back after every migrate.
        pre_migrate.connect(_remove_guards, sender=self)
        post_migrate.connect(_install_guards, sender=self)


def _remove_guards(plan: list, **kwargs: Any) -> None:
    from pricing_desk.ledger import guards

    if plan:
        guards.remove()


def _install_guards(**kwargs: Any) -> None:
    from pricing_desk.ledger import guards

    guards.install()
