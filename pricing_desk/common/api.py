from typing import Any

from rest_framework import serializers
from rest_framework.pagination import CursorPagination
from rest_framework.response import Response
from rest_framework.views import exception_handler

from pricing_desk.common.refusals import Refused


class NewestFirst(CursorPagination):
    ordering = "-id"
    page_size = 100
    page_size_query_param = "page_size"
    max_page_size = 1000


class RefusalSerializer(serializers.Serializer):
    detail = serializers.CharField()
    code = serializers.CharField(required=False)
    field = serializers.CharField(required=False, allow_null=True)


def handle_exception(error: Exception, context: dict[str, Any]) -> Response | None:
    if isinstance(error, Refused):
        return Response({"detail": str(error), "code": error.code, "field": error.field}, status=error.status)
    return exception_handler(error, context)


def validated(serializer: type[serializers.Serializer], data: Any, **kwargs: Any) -> dict[str, Any]:
    bound = serializer(data=data, **kwargs)
    bound.is_valid(raise_exception=True)
    return dict(bound.validated_data)
