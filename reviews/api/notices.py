from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from indices.feed.api.shapes import FeedNoticeSerializer
from indices.lookup import instrument_by_code
from pricing_desk.accounts.api import actor
from pricing_desk.accounts.roles import EDITORS
from pricing_desk.common.api import Strict, validated
from reviews.actions.notices import WRITTEN, write_notice


class NewNoticeSerializer(Strict):
    kind = serializers.ChoiceField([kind.value for kind in WRITTEN])
    title = serializers.CharField(max_length=200)
    body = serializers.CharField(max_length=4000)
    codes = serializers.ListField(child=serializers.CharField(max_length=40), required=False, max_length=2000)
    confirmed = serializers.BooleanField(required=False)


class IssueNotice(APIView):
    roles = EDITORS

    @extend_schema(request=NewNoticeSerializer, responses={201: FeedNoticeSerializer})
    def post(self, request: Request) -> Response:
        """Issue a notice to the subscribers of these prices, or with no codes to all. It cannot be taken back."""
        data = validated(NewNoticeSerializer, request.data)
        prices = [instrument_by_code(code) for code in data.pop("codes", ())]
        return Response(FeedNoticeSerializer(write_notice(actor(request), prices=prices, **data)).data, status=201)
