import gc

from django.apps import AppConfig
from django.urls import register_converter
from django.urls.converters import IntConverter


class IdConverter(IntConverter):
    """`<id:pk>`: a number that fits a database column."""

    regex = "[0-9]{1,18}"


class CommonConfig(AppConfig):
    name = "pricing_desk.common"

    def ready(self) -> None:
        register_converter(IdConverter, "id")
        # Pages and imports make many short-lived objects, and by default the collector keeps interrupting them.
        gc.set_threshold(20_000)
