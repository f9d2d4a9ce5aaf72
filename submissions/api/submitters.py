from collections.abc import Callable
from typing import Any

from django.db.models import Prefetch
from django.shortcuts import get_object_or_404
from drf_spectacular.utils import extend_schema
from rest_framework import generics, parsers, serializers
from rest_framework.request import Request
from rest_framework.response import Response

from pricing_desk.accounts.api import actor
from pricing_desk.accounts.models import Market
from pricing_desk.accounts.roles import DESK, PRICING, SENIORS
from pricing_desk.common.api import validated
from submissions.actions import contacts, paperwork, submitters
from submissions.api import serializers as shapes
from submissions.models import Agreement, Contact, Diligence, StatusChange, Submitter
from submissions.models.submitters import Status


class SubmitterFilter(serializers.Serializer):
    status = serializers.ChoiceField(Status.values, required=False)
    market = serializers.SlugRelatedField("code", queryset=Market.objects.all(), required=False)


class SubmitterView(generics.GenericAPIView):
    roles: tuple[str, ...] = DESK
    serializer_class: type[serializers.Serializer] = shapes.SubmitterRecordSerializer
    queryset = Submitter.objects.none()

    def get_queryset(self) -> Any:
        records = (
            Prefetch("statuses", StatusChange.objects.select_related("by").order_by("pk")),
            Prefetch("contacts", Contact.objects.select_related("account").order_by("pk")),
            Prefetch("agreements", Agreement.objects.select_related("document").order_by("pk")),
            Prefetch("diligence", Diligence.objects.select_related("by", "document").order_by("pk")),
        )
        return Submitter.objects.prefetch_related(*records).in_full(actor(self.request))

    def act(self, action: Callable[..., Any], target: Any, shape: type[serializers.Serializer]) -> Any:
        return action(actor(self.request), target, **validated(shape, self.request.data))

    def record_of(self, pk: int) -> Any:
        return shapes.SubmitterRecordSerializer(self.get_queryset().get(pk=pk), context={"request": self.request}).data


class Submitters(SubmitterView):
    write_roles = PRICING

    @extend_schema(parameters=[SubmitterFilter], responses=shapes.SubmitterSerializer(many=True))
    def get(self, request: Request) -> Response:
        """The submitters in the markets that you cover, newest first."""
        found = Submitter.objects.in_full(actor(request)).matching(**validated(SubmitterFilter, request.query_params))
        return self.get_paginated_response(shapes.SubmitterSerializer(self.paginate_queryset(found), many=True).data)

    @extend_schema(request=shapes.NewSubmitterSerializer, responses={201: shapes.SubmitterRecordSerializer})
    def post(self, request: Request) -> Response:
        """Add a submitter. One that another market already knows gains your markets instead."""
        added = submitters.add_submitter(actor(request), **validated(shapes.NewSubmitterSerializer, request.data))
        return Response(self.record_of(added.pk), status=201)


class OneSubmitter(SubmitterView, generics.RetrieveAPIView):
    """A submitter with its statuses, contacts, paperwork and track record."""


class Change(SubmitterView):
    roles = PRICING

    @extend_schema(request=shapes.SubmitterChangeSerializer)
    def post(self, request: Request, pk: int) -> Response:
        """Change a submitter. Its markets outside your own stay as they are."""
        self.act(submitters.change_submitter, self.get_object(), shapes.SubmitterChangeSerializer)
        return Response(self.record_of(pk))


class ChangeStatus(SubmitterView):
    roles = SENIORS

    @extend_schema(request=shapes.NewStatusSerializer)
    def post(self, request: Request, pk: int) -> Response:
        """Change a submitter's status, for what is received from now on."""
        self.act(submitters.change_status, self.get_object(), shapes.NewStatusSerializer)
        return Response(self.record_of(pk))


class AddContact(SubmitterView):
    roles = PRICING

    @extend_schema(request=shapes.NewContactSerializer, responses={201: shapes.ContactSerializer})
    def post(self, request: Request, pk: int) -> Response:
        """Add an authorised contact."""
        contact = self.act(contacts.add_contact, self.get_object(), shapes.NewContactSerializer)
        return Response(shapes.ContactSerializer(contact).data, status=201)


class ChangeContact(SubmitterView):
    roles = PRICING
    parser_classes = [parsers.JSONParser]  # in a form, leaving `departed` out would mean false

    @extend_schema(request=shapes.ContactChangeSerializer, responses=shapes.ContactSerializer)
    def post(self, request: Request, pk: int, contact_id: int) -> Response:
        """Change a contact, or record that they have departed."""
        contact = get_object_or_404(self.get_object().contacts, pk=contact_id)
        contact = self.act(contacts.change_contact, contact, shapes.ContactChangeSerializer)
        return Response(shapes.ContactSerializer(contact).data)


class AddAgreement(SubmitterView):
    roles = PRICING

    @extend_schema(request=shapes.NewAgreementSerializer, responses={201: shapes.AgreementSerializer})
    def post(self, request: Request, pk: int) -> Response:
        """Add a DSA or a data provision agreement."""
        agreement = self.act(paperwork.add_agreement, self.get_object(), shapes.NewAgreementSerializer)
        return Response(shapes.AgreementSerializer(agreement).data, status=201)


class SignAgreement(SubmitterView):
    roles = PRICING
    parser_classes = [parsers.MultiPartParser]

    @extend_schema(request=shapes.SignedCopySerializer, responses=shapes.AgreementSerializer)
    def post(self, request: Request, pk: int, agreement_id: int) -> Response:
        """Attach an agreement's signed copy."""
        agreement = get_object_or_404(self.get_object().agreements, pk=agreement_id)
        agreement = self.act(paperwork.sign_agreement, agreement, shapes.SignedCopySerializer)
        return Response(shapes.AgreementSerializer(agreement).data)


class EndAgreement(SubmitterView):
    roles = SENIORS

    @extend_schema(request=shapes.AgreementEndSerializer, responses=shapes.AgreementSerializer)
    def post(self, request: Request, pk: int, agreement_id: int) -> Response:
        """End or extend an agreement."""
        agreement = get_object_or_404(self.get_object().agreements, pk=agreement_id)
        agreement = self.act(paperwork.end_agreement, agreement, shapes.AgreementEndSerializer)
        return Response(shapes.AgreementSerializer(agreement).data)


class AddDiligence(SubmitterView):
    @extend_schema(request=shapes.NewDiligenceSerializer, responses={201: shapes.DiligenceSerializer})
    def post(self, request: Request, pk: int) -> Response:
        """Record the code of conduct's acceptance, the yearly policy notice, or a review."""
        done = self.act(paperwork.record_diligence, self.get_object(), shapes.NewDiligenceSerializer)
        return Response(shapes.DiligenceSerializer(done).data, status=201)
