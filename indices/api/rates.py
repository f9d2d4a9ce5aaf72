from collections.abc import Sequence

import django_filters
from drf_spectacular.utils import extend_schema
from rest_framework import generics, serializers
from rest_framework.request import Request
from rest_framework.response import Response

from indices import rates
from indices.actions import rates as actions
from indices.api.settings import TEXT, Date
from indices.models import ExchangeRate
from pricing_desk.accounts.api import actor
from pricing_desk.accounts.roles import DESK, PRICING, SENIORS
from pricing_desk.common.api import Figure, Strict, validated

CONFIRMED = "Send true once you have checked a rate that was refused as far from the last."


class ExchangeRateSerializer(serializers.Serializer):
    id = serializers.IntegerField()
    pair = serializers.CharField()
    date = serializers.DateField()
    value = Figure(allow_null=True, help_text="Null: someone has confirmed that the day has no rate.")
    imported = serializers.BooleanField()


class RateChangeSerializer(serializers.Serializer):
    at = serializers.DateTimeField()
    by = serializers.CharField(source="by.username")
    value = Figure(allow_null=True)
    reason = serializers.CharField()


class AwaitedRateSerializer(serializers.Serializer):
    pair = serializers.CharField()
    date = serializers.DateField()
    codes = serializers.ListField(child=serializers.CharField())


class RateDaySerializer(Strict):
    pair = serializers.CharField(max_length=6)
    date = Date()


class NewRateSerializer(RateDaySerializer):
    value = Figure()
    confirmed = serializers.BooleanField(required=False, help_text=CONFIRMED)


class NoRateSerializer(RateDaySerializer):
    reason = serializers.CharField(max_length=TEXT)


class RateAmendmentSerializer(Strict):
    value = Figure(allow_null=True)
    reason = serializers.CharField(max_length=TEXT)
    confirmed = serializers.BooleanField(required=False, help_text=CONFIRMED)


class RateFilter(django_filters.FilterSet):
    pair = django_filters.CharFilter()
    first = django_filters.DateFilter("date", "gte")
    last = django_filters.DateFilter("date", "lte")


class RateView(generics.GenericAPIView):
    roles = DESK
    write_roles: Sequence[str] = PRICING
    queryset = ExchangeRate.objects.all()
    serializer_class = ExchangeRateSerializer


class Rates(RateView, generics.ListAPIView):
    """Exchange rates, the last stored first."""

    filterset_class = RateFilter

    @extend_schema(request=NewRateSerializer)
    def post(self, request: Request) -> Response:
        """Enter a rate. Sending the same one again changes nothing."""
        rate = actions.enter_rate(actor(request), **validated(NewRateSerializer, request.data))
        return Response(ExchangeRateSerializer(rate).data)


class NoRate(RateView):
    @extend_schema(request=NoRateSerializer)
    def post(self, request: Request) -> Response:
        """Confirm that a day has no rate, so that prices stop waiting for it."""
        rate = actions.confirm_no_rate(actor(request), **validated(NoRateSerializer, request.data))
        return Response(ExchangeRateSerializer(rate).data)


class Amend(RateView):
    write_roles = SENIORS

    @extend_schema(request=RateAmendmentSerializer)
    def post(self, request: Request, pk: int) -> Response:
        """Amend a rate. A price that was published at the old one stays until it is corrected."""
        rate = actions.amend_rate(actor(request), self.get_object(), **validated(RateAmendmentSerializer, request.data))
        return Response(ExchangeRateSerializer(rate).data)


class History(RateView):
    pagination_class = None

    @extend_schema(responses=RateChangeSerializer(many=True))
    def get(self, request: Request, pk: int) -> Response:
        """Each state of a rate, oldest first."""
        return Response(RateChangeSerializer(rates.changes(self.get_object()), many=True).data)


class Awaited(RateView):
    pagination_class = None

    @extend_schema(responses=AwaitedRateSerializer(many=True))
    def get(self, request: Request) -> Response:
        """The rates that converted prices are waiting for."""
        return Response(AwaitedRateSerializer(rates.awaited(), many=True).data)
