from typing import Any

from django.shortcuts import get_object_or_404
from drf_spectacular.utils import extend_schema
from rest_framework import generics, serializers
from rest_framework.request import Request
from rest_framework.response import Response

from indices.actions.studies import months_due, observations, review_study
from indices.api.settings import TEXT, Date
from indices.api.spreads import InterestRateView, ProposalView, SpreadTableSerializer, SpreadView, TermsSerializer
from indices.models import SpreadStudy
from indices.views.spreads import covered
from pricing_desk.accounts.api import actor
from pricing_desk.accounts.roles import DESK, SENIORS
from pricing_desk.common.api import Figure, Strict, validated
from reviews.value_in_use import file_study, fit_period, propose_fit, sessions_adjusted_by

QUESTION = ("attribute", "first", "last", "curve")


class FitQuestionSerializer(serializers.Serializer):
    attribute = serializers.CharField(max_length=60)
    first = Date()
    last = Date()
    curve = serializers.BooleanField(default=False)


class FitProposalSerializer(TermsSerializer, FitQuestionSerializer):
    digest = serializers.CharField(max_length=64, help_text="That of the fit that you looked at.")
    observed_since = Date(required=False, allow_null=True, help_text="For a methodology that studies its spreads.")


class EstimateSerializer(serializers.Serializer):
    value = serializers.CharField()
    premium = Figure()
    standard_error = Figure(allow_null=True, help_text="Null for the base.")
    deals = serializers.IntegerField()


class FitSerializer(serializers.Serializer):
    digest = serializers.CharField()
    deals = serializers.IntegerField(source="fit.deals")
    dates = serializers.IntegerField(source="fit.dates")
    residual_error = Figure(source="fit.residual_error")
    estimates = EstimateSerializer(source="fit.estimates", many=True)
    left_out = serializers.ListField(source="fit.left_out", child=serializers.CharField())


class NewStudySerializer(Strict):
    month = Date(help_text="Any day of it.")
    finding = serializers.CharField(max_length=TEXT)
    changed = serializers.ListField(child=serializers.CharField(), help_text="The attributes whose spreads have moved.")


class StudySerializer(NewStudySerializer):
    id = serializers.IntegerField()
    month = Date(help_text="Its first day.")
    filed_by = serializers.CharField(source="filed_by.username")
    filed_at = serializers.DateTimeField()
    committee_review = serializers.CharField()
    reviewed_by = serializers.CharField(source="reviewed_by.username", allow_null=True)
    reviewed_at = serializers.DateTimeField(allow_null=True)


class SpreadObservationSerializer(serializers.Serializer):
    attribute = serializers.CharField()
    since = serializers.DateField()
    ends = serializers.DateField()


class StudyFileSerializer(serializers.Serializer):
    due = serializers.ListField(child=serializers.DateField(), help_text="The first day of each month that lacks one.")
    observed = SpreadObservationSerializer(many=True)
    studies = StudySerializer(many=True)


class CommitteeReviewSerializer(Strict):
    committee_review = serializers.CharField(max_length=TEXT)


class AdjustedPriceSerializer(serializers.Serializer):
    session = serializers.IntegerField(source="pk")
    date = serializers.DateField()
    sequence = serializers.IntegerField()
    revision = serializers.IntegerField()
    value = Figure(source="published.quote.value")


class StudyView(generics.GenericAPIView):
    roles = DESK
    write_roles = SENIORS


class ValueInUse(StudyView):
    @extend_schema(parameters=[FitQuestionSerializer], responses=FitSerializer)
    def get(self, request: Request, code: str) -> Response:
        """Fit an attribute's premiums to the deals of published sessions. Too little data is a refusal."""
        instrument = covered(actor(request), code)
        fitted = fit_period(instrument, **validated(FitQuestionSerializer, request.query_params))
        return Response(FitSerializer(fitted).data)

    @extend_schema(request=FitProposalSerializer, responses={201: SpreadTableSerializer})
    def post(self, request: Request, code: str) -> Response:
        """Propose a fit as a table of spreads."""
        instrument, data = covered(actor(request), code), validated(FitProposalSerializer, request.data)
        fitted = fit_period(instrument, **{name: data.pop(name) for name in QUESTION})
        return Response(SpreadTableSerializer(propose_fit(actor(request), instrument, fitted, **data)).data, status=201)


class Studies(StudyView):
    @extend_schema(responses=StudyFileSerializer)
    def get(self, request: Request, code: str) -> Response:
        """The monthly studies that are due and on file, and the spreads under observation."""
        instrument = covered(actor(request), code)
        filed = instrument.studies.select_related("filed_by", "reviewed_by").order_by("-month")
        found = {"due": months_due(instrument), "observed": observations(instrument), "studies": filed}
        return Response(StudyFileSerializer(found).data)

    @extend_schema(request=NewStudySerializer, responses={201: StudySerializer})
    def post(self, request: Request, code: str) -> Response:
        """File a month's study. The fits to that month's deals are kept with it."""
        instrument = covered(actor(request), code)
        study = file_study(actor(request), instrument, **validated(NewStudySerializer, request.data))
        return Response(StudySerializer(study).data, status=201)


class StudyReview(StudyView):
    @extend_schema(request=CommitteeReviewSerializer, responses=StudySerializer)
    def post(self, request: Request, pk: int) -> Response:
        """Record the committee's review of a study that someone else filed."""
        study = get_object_or_404(SpreadStudy, pk=pk, instrument__market__in=actor(request).market_ids)
        reviewed = review_study(actor(request), study, **validated(CommitteeReviewSerializer, request.data))
        return Response(StudySerializer(reviewed).data)


class Uses(ProposalView):
    @extend_schema(responses=AdjustedPriceSerializer(many=True))
    def get(self, request: Request, pk: int) -> Response:
        """Every published price whose calculation drew on it."""
        page: Any = self.paginate_queryset(sessions_adjusted_by(self.get_object()))
        return self.get_paginated_response(AdjustedPriceSerializer(page, many=True).data)


class SpreadUses(SpreadView, Uses):
    pass


class InterestRateUses(InterestRateView, Uses):
    pass
