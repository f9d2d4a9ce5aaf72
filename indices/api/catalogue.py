from collections.abc import Sequence
from datetime import timedelta
from typing import Any

from django.shortcuts import get_object_or_404
from drf_spectacular.utils import extend_schema
from rest_framework import generics, serializers
from rest_framework.request import Request
from rest_framework.response import Response

from indices.actions import catalogue as actions
from indices.api.settings import TEXT, Date, SettingsField
from indices.lookup import Timetable
from indices.models import Instrument
from indices.models.instruments import State
from indices.search import find_prices
from indices.wording import METHODS
from pricing_desk.accounts.api import actor
from pricing_desk.accounts.models import Market
from pricing_desk.accounts.roles import DESK, EDITORS
from pricing_desk.common.api import ReasonSerializer, Strict, validated
from pricing_desk.common.refusals import Refused

LONGEST_SCHEDULE = timedelta(days=731)


class CataloguePriceSerializer(serializers.Serializer):
    code = serializers.CharField()
    name = serializers.CharField()
    market = serializers.CharField(source="market.code")
    state = serializers.ChoiceField(State.values)
    live_since = serializers.DateField(allow_null=True)
    retired_on = serializers.DateField(allow_null=True)
    methodology = SettingsField(help_text="The version in force today.")


class MethodologyVersionSerializer(serializers.Serializer):
    number = serializers.IntegerField()
    effective_from = serializers.DateField()
    reason = serializers.CharField()
    methodology = SettingsField()


class CatalogueSearch(serializers.Serializer):
    q = serializers.CharField(required=False, max_length=100, help_text="Words of its code or name.")
    market = serializers.CharField(required=False, max_length=50)
    method = serializers.ChoiceField(list(METHODS), required=False)
    state = serializers.ChoiceField(State.values, required=False)


class NewPriceSerializer(Strict):
    code = serializers.CharField(max_length=40)
    name = serializers.CharField(max_length=200)
    market = serializers.SlugRelatedField("code", queryset=Market.objects.all())
    methodology = SettingsField()


class RevisionSerializer(Strict):
    methodology = SettingsField()
    reason = serializers.CharField(max_length=TEXT)
    name = serializers.CharField(required=False, max_length=200, help_text="A new name for the price.")
    based_on = serializers.IntegerField(required=False, help_text="Refuse unless this is still the latest version.")


class SwitchOnSerializer(Strict):
    since = Date(required=False, help_text="Today, unless a later date is given.")


class SpanSerializer(serializers.Serializer):
    first = Date()
    last = Date()


class SlotSerializer(serializers.Serializer):
    date = serializers.DateField()
    opens = serializers.DateTimeField()
    deadline = serializers.DateTimeField()
    publish_from = serializers.DateTimeField()
    late_at = serializers.DateTimeField()


class PriceView(generics.GenericAPIView):
    roles: Sequence[str] = DESK
    write_roles = EDITORS
    serializer_class: Any = CataloguePriceSerializer
    filter_backends = ()

    def price(self) -> Instrument:
        return get_object_or_404(Instrument, code=self.kwargs["code"])


class Catalogue(PriceView):
    @extend_schema(parameters=[CatalogueSearch], responses=CataloguePriceSerializer(many=True))
    def get(self, request: Request) -> Response:
        """Every price that the desk can run."""
        found = [each.pk for each in find_prices(**validated(CatalogueSearch, request.query_params))]
        rows = Instrument.objects.filter(pk__in=found).select_related("market").prefetch_related("versions")
        return self.get_paginated_response(CataloguePriceSerializer(self.paginate_queryset(rows), many=True).data)

    @extend_schema(request=NewPriceSerializer, responses={201: CataloguePriceSerializer})
    def post(self, request: Request) -> Response:
        """Create a price, switched off. To clone one, send its methodology."""
        created = actions.create_instrument(actor(request), **validated(NewPriceSerializer, request.data))
        return Response(CataloguePriceSerializer(created).data, status=201)


class OnePrice(PriceView):
    def get(self, request: Request, code: str) -> Response:
        """A price and its methodology."""
        return Response(CataloguePriceSerializer(self.price()).data)


class Versions(PriceView):
    pagination_class = None

    @extend_schema(responses=MethodologyVersionSerializer(many=True))
    def get(self, request: Request, code: str) -> Response:
        """Its methodology's versions, oldest first."""
        return Response(MethodologyVersionSerializer(self.price().all_versions, many=True).data)

    @extend_schema(request=RevisionSerializer, responses={201: MethodologyVersionSerializer})
    def post(self, request: Request, code: str) -> Response:
        """A new version of a price that is switched off. A live one changes only through a consultation."""
        version = actions.revise_methodology(
            actor(request), self.price(), **validated(RevisionSerializer, request.data)
        )
        return Response(MethodologyVersionSerializer(version).data, status=201)


class SwitchOn(PriceView):
    @extend_schema(request=SwitchOnSerializer)
    def post(self, request: Request, code: str) -> Response:
        """Start its sessions. A derived price's inputs must be on first."""
        started = actions.switch_on(actor(request), self.price(), **validated(SwitchOnSerializer, request.data))
        return Response(CataloguePriceSerializer(started).data)


class Retire(PriceView):
    @extend_schema(request=ReasonSerializer)
    def post(self, request: Request, code: str) -> Response:
        """Retire a price that never ran."""
        retired = actions.retire(actor(request), self.price(), **validated(ReasonSerializer, request.data))
        return Response(CataloguePriceSerializer(retired).data)


class Schedule(PriceView):
    pagination_class = None

    @extend_schema(parameters=[SpanSerializer], responses=SlotSerializer(many=True))
    def get(self, request: Request, code: str) -> Response:
        """Its sessions between two dates, by the desk's calendar, whether or not it is switched on."""
        instrument, span = self.price(), validated(SpanSerializer, request.query_params)
        if not span["first"] <= span["last"] <= span["first"] + LONGEST_SCHEDULE:
            raise Refused("The period must run forwards, for two years at most.", "last")
        return Response(SlotSerializer(Timetable(instrument).between(**span), many=True).data)
