from typing import Any

import django_filters
from drf_spectacular.utils import extend_schema
from rest_framework import generics, serializers
from rest_framework.request import Request
from rest_framework.response import Response

from indices.lookup import instrument_by_code
from pricing_desk.accounts.api import actor
from pricing_desk.accounts.roles import DESK, PRICING
from pricing_desk.common.api import ReasonSerializer, validated
from pricing_desk.common.refusals import Refused
from reviews.actions.points import amend_point, withdraw_point
from submissions.actions.points import enter_point
from submissions.api.terms import Terms
from submissions.models import DataPoint, Submitter
from submissions.models.points import Channel
from submissions.models.submitters import name_key


class Reported(Terms):
    source = serializers.CharField(  # type: ignore[assignment]
        source="submitter", allow_null=True, help_text="A submitter's name; null is anonymous."
    )
    received_at = serializers.DateTimeField(required=False, help_text="Now, if left out.")
    channel = serializers.ChoiceField(Channel.values, required=False)
    open_market = serializers.BooleanField(required=False)
    confirmed = serializers.BooleanField(required=False, write_only=True, help_text="After `needs_confirmation`.")


class NewPointSerializer(Reported):
    code = serializers.CharField()
    entry_key = serializers.CharField(max_length=100, required=False, help_text="The same key twice stores one point.")


class AmendmentSerializer(Reported):
    """Only the fields that are sent change."""

    reason = serializers.CharField(max_length=4000)

    def get_fields(self) -> dict[str, serializers.Field]:
        fields = super().get_fields()
        for name, field in fields.items():
            field.required = name == "reason"
        return fields


class PointSerializer(Reported):
    id = serializers.IntegerField()
    code = serializers.CharField(source="instrument.code")
    entered_at = serializers.DateTimeField()
    entered_late = serializers.BooleanField()
    withdrawn = serializers.BooleanField()
    change_reason = serializers.CharField()


class PointFilter(django_filters.FilterSet):
    code = django_filters.CharFilter("instrument__code")
    received_after = django_filters.IsoDateTimeFilter("received_at", "gt")


class PointView(generics.GenericAPIView):
    roles, write_roles = DESK, PRICING
    serializer_class = PointSerializer
    queryset = DataPoint.objects.none()

    def get_queryset(self) -> Any:
        return DataPoint.objects.visible_to(actor(self.request)).select_related("instrument", "submitter")

    def reported(self, serializer: type[Reported]) -> dict[str, Any]:
        data = validated(serializer, self.request.data)
        if name := data.get("submitter"):
            data["submitter"] = Submitter.objects.visible_to(actor(self.request)).filter(key=name_key(name)).first()
            if not data["submitter"]:
                raise Refused("No submitter in your markets has that name.", "source")
        return data


class Points(PointView, generics.ListAPIView):
    """Data points in the markets that you cover, newest first."""

    filterset_class = PointFilter

    @extend_schema(request=NewPointSerializer, responses={201: PointSerializer})
    def post(self, request: Request) -> Response:
        """Enter a data point."""
        data = self.reported(NewPointSerializer)
        point = enter_point(actor(request), instrument_by_code(data.pop("code")), **data)
        return Response(PointSerializer(point).data, status=201)


class Point(PointView, generics.RetrieveAPIView):
    """One data point."""


class Amend(PointView):
    @extend_schema(request=AmendmentSerializer)
    def post(self, request: Request, pk: int) -> Response:
        """Amend a point, with a reason."""
        point = amend_point(actor(request), self.get_object(), **self.reported(AmendmentSerializer))
        return Response(PointSerializer(point).data)


class Withdraw(PointView):
    @extend_schema(request=ReasonSerializer)
    def post(self, request: Request, pk: int) -> Response:
        """Withdraw a point, with a reason. It stays on record."""
        point = withdraw_point(actor(request), self.get_object(), **validated(ReasonSerializer, request.data))
        return Response(PointSerializer(point).data)
