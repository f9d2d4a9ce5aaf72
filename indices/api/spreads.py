from collections.abc import Sequence
from typing import Any

import django_filters
from drf_spectacular.utils import extend_schema
from rest_framework import generics, serializers
from rest_framework.request import Request
from rest_framework.response import Response

from indices.actions import spreads as actions
from indices.api.settings import TEXT, Date
from indices.engine import Spread
from indices.lookup import instrument_by_code
from indices.models import InterestRate, Proposal, SpreadTable
from pricing_desk.accounts.api import actor
from pricing_desk.accounts.roles import DESK, SENIORS
from pricing_desk.common.api import Figure, Strict, validated


class PremiumSerializer(Strict):
    value = serializers.CharField(max_length=100)
    amount = Figure(required=False, allow_null=True, help_text="In the price's own unit.")
    percent = Figure(required=False, allow_null=True)
    curve = serializers.BooleanField(required=False, help_text="A knot: values between knots lie on straight lines.")


class ProposalSerializer(serializers.Serializer):
    id = serializers.IntegerField()
    code = serializers.CharField(source="instrument.code")
    effective_from = serializers.DateField()
    note = serializers.CharField()
    status = serializers.ChoiceField(Proposal.Status.values)
    proposed_by = serializers.CharField(source="proposed_by.username")
    proposed_at = serializers.DateTimeField()
    decided_by = serializers.CharField(source="decided_by.username", allow_null=True)
    decided_at = serializers.DateTimeField(allow_null=True)
    decision_note = serializers.CharField()


class SpreadTableSerializer(ProposalSerializer):
    attribute = serializers.CharField()
    spreads = PremiumSerializer(many=True)
    basis = serializers.ChoiceField(SpreadTable.Basis.values)
    observed_since = serializers.DateField(allow_null=True)
    committee_review = serializers.CharField()


class InterestRateSerializer(ProposalSerializer):
    percent = Figure()


class TermsSerializer(Strict):
    effective_from = Date()
    note = serializers.CharField(max_length=TEXT, help_text="Where the figures come from.")


class NewSpreadTableSerializer(TermsSerializer):
    code = serializers.CharField(max_length=40)
    attribute = serializers.CharField(max_length=60)
    spreads = PremiumSerializer(many=True, help_text="The whole table. An empty one ends the attribute's spreads.")
    basis = serializers.ChoiceField(["broker", "survey"])
    observed_since = Date(required=False, allow_null=True, help_text="For a methodology that studies its spreads.")


class NewInterestRateSerializer(TermsSerializer):
    code = serializers.CharField(max_length=40)
    percent = Figure()


class ProposalDecisionSerializer(Strict):
    approve = serializers.BooleanField()
    note = serializers.CharField(required=False, allow_blank=True, max_length=TEXT, help_text="Needed to reject.")
    committee_review = serializers.CharField(required=False, allow_blank=True, max_length=TEXT)


class ProposalFilter(django_filters.FilterSet):
    code = django_filters.CharFilter("instrument__code")
    status = django_filters.ChoiceFilter(choices=Proposal.Status.choices)


class ProposalView(generics.GenericAPIView):
    roles: Sequence[str] = DESK
    write_roles = SENIORS
    queryset: Any

    def get_queryset(self) -> Any:
        if getattr(self, "swagger_fake_view", False):
            return self.queryset.none()
        covered = self.queryset.filter(instrument__market__in=actor(self.request).market_ids)
        return covered.select_related("instrument", "proposed_by", "decided_by")


class SpreadView(ProposalView):
    queryset = SpreadTable.objects.all()
    serializer_class = SpreadTableSerializer


class InterestRateView(ProposalView):
    queryset = InterestRate.objects.all()
    serializer_class = InterestRateSerializer


class Deciding(ProposalView):
    @extend_schema(request=ProposalDecisionSerializer)
    def post(self, request: Request, pk: int) -> Response:
        """Approve or reject it. Its proposer cannot approve it."""
        proposal = self.get_object()
        decided = actions.decide(actor(request), proposal, **validated(ProposalDecisionSerializer, request.data))
        return Response(self.get_serializer(decided).data)


class Spreads(SpreadView, generics.ListAPIView):
    """Tables of spreads in the markets that you cover, newest first."""

    filterset_class = ProposalFilter

    @extend_schema(request=NewSpreadTableSerializer, responses={201: SpreadTableSerializer})
    def post(self, request: Request) -> Response:
        """Propose a table. It counts once another senior person has approved it."""
        data = validated(NewSpreadTableSerializer, request.data)
        data["spreads"] = [Spread(data["attribute"], **row) for row in data["spreads"]]
        table = actions.propose_spreads(actor(request), instrument_by_code(data.pop("code")), **data)
        return Response(SpreadTableSerializer(table).data, status=201)


class OneSpreadTable(SpreadView, generics.RetrieveAPIView):
    """A table of spreads."""


class SpreadDecision(SpreadView, Deciding):
    pass


class InterestRates(InterestRateView, generics.ListAPIView):
    """Interest rates in the markets that you cover, newest first."""

    filterset_class = ProposalFilter

    @extend_schema(request=NewInterestRateSerializer, responses={201: InterestRateSerializer})
    def post(self, request: Request) -> Response:
        """Propose a yearly rate. It counts once another senior person has approved it."""
        data = validated(NewInterestRateSerializer, request.data)
        rate = actions.propose_interest_rate(actor(request), instrument_by_code(data.pop("code")), **data)
        return Response(InterestRateSerializer(rate).data, status=201)


class OneInterestRate(InterestRateView, generics.RetrieveAPIView):
    """An interest rate."""


class InterestRateDecision(InterestRateView, Deciding):
    pass
