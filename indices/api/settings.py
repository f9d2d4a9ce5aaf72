"""A methodology as JSON."""

from dataclasses import MISSING, fields
from typing import Any, get_type_hints

from drf_spectacular.utils import extend_schema_serializer
from rest_framework import serializers

from indices.engine import Methodology, Range
from indices.engine.units import KILOGRAMS
from indices.engine.validation import OPTIONAL
from indices.wording import CHOICES, SETTINGS
from pricing_desk.common.api import Figure, Strict
from pricing_desk.common.forms import check_year

TEXT = 4000
TYPES = get_type_hints(Methodology)
NEEDED = {each.name for each in fields(Methodology) if each.default is MISSING and each.default_factory is MISSING}


class Date(serializers.DateField):
    def __init__(self, **kwargs: Any) -> None:
        super().__init__(**{"validators": [check_year], **kwargs})


class RangeSerializer(Strict):
    low = Figure(required=False, allow_null=True)
    high = Figure(required=False, allow_null=True)

    def validate(self, attrs: dict[str, Any]) -> Range:
        return Range(**attrs)


@extend_schema_serializer(component_name="Methodology")
class SettingsField(Strict):
    """Every setting of a price. One that a request leaves out takes its default."""

    def get_fields(self) -> dict[str, serializers.Field]:
        return {
            name: _field(name, required=name in NEEDED, allow_null=name in OPTIONAL, help_text=f"{setting.label}.")
            for name, setting in SETTINGS.items()
        }

    def validate(self, attrs: dict[str, Any]) -> Methodology:
        attrs["base"] = {name: tuple(values) for name, values in attrs.get("base", {}).items()}
        return Methodology(**{name: tuple(v) if isinstance(v, list) else v for name, v in attrs.items()})  # type: ignore[arg-type]


def _field(name: str, **options: Any) -> serializers.Field:
    line = serializers.CharField(max_length=TEXT)
    if name == "correction_grounds":
        return serializers.ListField(child=serializers.ChoiceField(list(CHOICES[name])), **options)
    if name in CHOICES or name == "volume_unit":
        return serializers.ChoiceField(list(CHOICES.get(name, KILOGRAMS)), **options)
    if name == "assumptions":
        return serializers.ListField(child=line, **options)
    if name in ("base", "ranges", "weights"):
        child = {"base": serializers.ListField(child=line), "ranges": RangeSerializer(), "weights": Figure()}[name]
        return serializers.DictField(child=child, **options)
    if TYPES[name] is bool:
        return serializers.BooleanField(**options)
    if TYPES[name] is str:
        return serializers.CharField(max_length=TEXT, allow_blank=True, **options)
    return serializers.IntegerField(**options) if TYPES[name] in (int, int | None) else Figure(**options)
