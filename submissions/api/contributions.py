from typing import Any
from uuid import UUID

from django.shortcuts import get_object_or_404
from drf_spectacular.utils import OpenApiParameter, OpenApiResponse, extend_schema
from rest_framework import generics, parsers, serializers
from rest_framework.pagination import LimitOffsetPagination
from rest_framework.request import Request
from rest_framework.response import Response

from indices.readers.forms import uploaded
from indices.readers.refusals import as_refusal
from pricing_desk.accounts.api import actor
from pricing_desk.accounts.roles import Role
from pricing_desk.common.api import NewestFirst, Strict, validated
from pricing_desk.tabular.options import DATE_ORDER, DECIMAL_MARK, Options
from submissions.actions.contributions import MOST_DEALS, company_of, prices_of, submit_deals, submit_sheet
from submissions.api.terms import Terms
from submissions.models import Receipt

KEY = "Idempotency-Key"


class DealSerializer(Terms):
    code = serializers.CharField(max_length=40)


class ContributionSerializer(Strict):
    deals = serializers.ListField(child=DealSerializer(), min_length=1, max_length=MOST_DEALS)


class ContributedSheetSerializer(Strict):
    file = serializers.FileField()
    code = serializers.CharField(max_length=40, required=False, help_text="For rows that name no price.")
    dates = serializers.ChoiceField(DATE_ORDER.choices, required=False)
    decimal = serializers.ChoiceField(DECIMAL_MARK.choices, required=False)
    encoding = serializers.CharField(max_length=40, required=False)
    sheet = serializers.CharField(max_length=200, required=False)


class SentDealSerializer(Terms):
    code = serializers.CharField(source="instrument.code")
    row = serializers.IntegerField(allow_null=True, help_text="In its sheet.")


class ReceiptSerializer(serializers.Serializer):
    number = serializers.UUIDField()
    received_at = serializers.DateTimeField(help_text="By the desk's clock. It decides the session.")
    by = serializers.CharField(source="by.username")
    idempotency_key = serializers.CharField(source="key", allow_blank=True)
    file_name = serializers.CharField(allow_blank=True)
    added = serializers.IntegerField()
    known = serializers.IntegerField(help_text="A sheet's rows that had been sent before, and were not added again.")
    notes = serializers.ListField(child=serializers.CharField(), help_text="How a sheet was read: check them.")


class OpenPriceSerializer(serializers.Serializer):
    code = serializers.CharField()
    name = serializers.CharField()
    price_unit = serializers.CharField(source="methodology.price_unit")
    volume_unit = serializers.CharField(source="methodology.volume_unit")
    attributes = serializers.ListField(source="methodology.attributes", child=serializers.CharField())


class ByTimeOfReceipt(NewestFirst):
    """A cursor made of ids would tell a contributor how much others send."""

    ordering = ("-received_at", "-id")


class ByRow(LimitOffsetPagination):
    default_limit, max_limit = MOST_DEALS, 1000


def submitting(request: type[serializers.Serializer]) -> Any:
    return extend_schema(
        request=request,
        parameters=[
            OpenApiParameter(
                KEY,
                location=OpenApiParameter.HEADER,
                description="Up to 100 characters. The same key with a different request is a conflict.",
            )
        ],
        responses={
            201: OpenApiResponse(ReceiptSerializer, "Stored."),
            200: OpenApiResponse(ReceiptSerializer, "A retry: the first receipt, and nothing more is stored."),
        },
    )


class ContributorView(generics.GenericAPIView):
    roles = (Role.CONTRIBUTOR,)
    serializer_class: type[serializers.Serializer] = ReceiptSerializer
    queryset = Receipt.objects.none()
    lookup_field = "number"

    def get_queryset(self) -> Any:
        return Receipt.objects.visible_to(actor(self.request)).select_related("by")

    def answer(self, receipt: Receipt, new: bool) -> Response:
        return Response(ReceiptSerializer(receipt).data, status=201 if new else 200)


class Contributions(ContributorView, generics.ListAPIView):
    """Your company's receipts, newest first."""

    pagination_class = ByTimeOfReceipt

    @submitting(ContributionSerializer)
    def post(self, request: Request) -> Response:
        """Submit deals for your company. All are stored, or none."""
        deals = validated(ContributionSerializer, request.data)["deals"]
        return self.answer(*submit_deals(actor(request), deals, key=request.headers.get(KEY, "")))


class Sheet(ContributorView):
    parser_classes = [parsers.MultiPartParser]

    @submitting(ContributedSheetSerializer)
    def post(self, request: Request) -> Response:
        """Submit a deal sheet for your company. Every row is stored, or none."""
        data = validated(ContributedSheetSerializer, request.data)
        how = {"code": data.get("code", ""), "key": request.headers.get(KEY, "")}
        with as_refusal():
            return self.answer(*submit_sheet(actor(request), uploaded(data["file"]), options=Options.of(data), **how))


class OneReceipt(ContributorView, generics.RetrieveAPIView):
    """One of your company's receipts."""


class Deals(ContributorView):
    pagination_class = ByRow

    @extend_schema(responses=SentDealSerializer(many=True))
    def get(self, request: Request, number: UUID) -> Response:
        """The deals under a receipt, as you sent them."""
        deals = self.paginate_queryset(get_object_or_404(self.get_queryset(), number=number).as_sent())
        return self.get_paginated_response(SentDealSerializer(deals, many=True).data)


class Prices(ContributorView):
    pagination_class = None

    @extend_schema(responses=OpenPriceSerializer(many=True))
    def get(self, request: Request) -> Response:
        """The prices to which your company can contribute."""
        return Response(OpenPriceSerializer(prices_of(company_of(actor(request))), many=True).data)
