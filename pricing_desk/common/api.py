from collections.abc import Iterator
from decimal import Decimal
from typing import Any

from rest_framework import serializers
from rest_framework.pagination import CursorPagination
from rest_framework.response import Response
from rest_framework.views import exception_handler

from pricing_desk.common.refusals import Refused


class NewestFirst(CursorPagination):
    ordering: str | tuple[str, ...] = "-id"
    page_size = 100
    page_size_query_param = "page_size"
    max_page_size = 1000


class Figure(serializers.DecimalField):
    """A string in both directions, because a JSON number passes through a float."""

    def __init__(self, **kwargs: Any) -> None:
        super().__init__(**{"max_digits": 15, "decimal_places": 6, **kwargs})

    def to_internal_value(self, data: Any) -> Decimal:
        """Without the trailing zeros that validation adds."""
        return Decimal(f"{super().to_internal_value(data).normalize():f}")

    def to_representation(self, value: Any) -> str:
        return f"{value:f}"


class Strict(serializers.Serializer):
    # For requests. A misspelt key is refused, since ignoring it would store something that was not meant.
    # No docstring: every request in the schema would inherit it as its description.

    def to_internal_value(self, data: Any) -> Any:
        if isinstance(data, dict) and (unknown := sorted(data.keys() - self.fields.keys())):
            raise serializers.ValidationError({name: ["There is no such field."] for name in unknown})
        return super().to_internal_value(data)


class ReasonSerializer(Strict):
    reason = serializers.CharField(max_length=4000)


def describe_refusals(result: dict[str, Any], **kwargs: Any) -> dict[str, Any]:
    """Adds to the OpenAPI schema the one shape in which every route says no."""
    text = {"type": "string"}
    result["components"].setdefault("schemas", {})["Refusal"] = {
        "type": "object",
        "required": ["detail", "code"],
        "properties": {"detail": text, "code": text, "field": {**text, "nullable": True}},
    }
    content = {"application/json": {"schema": {"$ref": "#/components/schemas/Refusal"}}}
    for path in result["paths"].values():
        for operation in path.values():
            operation["responses"]["4XX"] = {"description": "Refused: `detail` says why.", "content": content}
    return result


def handle_exception(error: Exception, context: dict[str, Any]) -> Response | None:
    if isinstance(error, Refused):
        return Response({"detail": str(error), "code": error.code, "field": error.field}, status=error.status)
    response = exception_handler(error, context)
    if response is not None and isinstance(error, serializers.ValidationError):
        problems = list(_flattened(error.detail))
        detail = " ".join(f"{field}: {text}" if field else text for field, text in problems)
        response.data = {"detail": detail, "code": "invalid", "field": problems[0][0] or None}
    elif response is not None:
        response.data = {"detail": response.data["detail"], "code": response.data["detail"].code, "field": None}
    return response


def _flattened(detail: Any, field: str = "") -> Iterator[tuple[str, str]]:
    if isinstance(detail, dict):
        for name, inner in detail.items():
            yield from _flattened(inner, field if name == "non_field_errors" else f"{field}.{name}".lstrip("."))
    elif isinstance(detail, list):
        for inner in detail:
            yield from _flattened(inner, field)
    else:
        yield field, str(detail)


def validated(serializer: type[serializers.Serializer], data: Any, **kwargs: Any) -> dict[str, Any]:
    bound = serializer(data=data, **kwargs)
    bound.is_valid(raise_exception=True)
    return dict(bound.validated_data)
