"""`celery -A pricing_desk worker` and `celery -A pricing_desk beat` find this."""

import os

from celery import Celery, signals

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "pricing_desk.settings")

app = Celery("pricing_desk", include=["pricing_desk.clock.tasks"])
app.config_from_object("django.conf:settings", namespace="CELERY")
app.set_default()


@signals.setup_logging.connect
def _keep_djangos_logging(**kwargs: object) -> None:
    """While this is connected, Celery leaves the logs as the settings made them."""
