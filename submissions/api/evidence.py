from typing import Any

from django.http import Http404, HttpResponseBase
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema
from rest_framework import generics, serializers
from rest_framework.request import Request
from rest_framework.response import Response

from pricing_desk.accounts.api import actor
from pricing_desk.accounts.roles import DESK
from pricing_desk.common.api import Strict, validated
from submissions.access import may_open
from submissions.actions.documents import download
from submissions.actions.evidence import STEPS, record_evidence
from submissions.api.serializers import DocumentSerializer
from submissions.models import DataPoint, Document, Evidence


class NewEvidenceSerializer(Strict):
    step = serializers.ChoiceField([step.value for step in STEPS])
    note = serializers.CharField(max_length=4000, required=False, help_text="Needed for a request or a refusal.")
    file = serializers.FileField(required=False, help_text="Needed for `attached`.")


class EvidenceSerializer(serializers.Serializer):
    step = serializers.ChoiceField(Evidence.Step.values)
    note = serializers.CharField(allow_blank=True)
    document = DocumentSerializer(allow_null=True)
    at = serializers.DateTimeField()
    by = serializers.CharField(source="by.username")


class PointEvidence(generics.GenericAPIView):
    roles = DESK
    queryset = DataPoint.objects.none()
    pagination_class = None

    def get_queryset(self) -> Any:
        return DataPoint.objects.visible_to(actor(self.request))

    @extend_schema(responses=EvidenceSerializer(many=True))
    def get(self, request: Request, pk: int) -> Response:
        """A point's evidence, oldest first."""
        steps = self.get_object().evidence.select_related("by", "document").order_by("pk")
        return Response(EvidenceSerializer(steps, many=True).data)

    @extend_schema(request=NewEvidenceSerializer, responses={201: EvidenceSerializer})
    def post(self, request: Request, pk: int) -> Response:
        """Record that evidence was asked for, attach it, or record a refusal."""
        step = record_evidence(actor(request), self.get_object(), **validated(NewEvidenceSerializer, request.data))
        return Response(EvidenceSerializer(step).data, status=201)


class Download(generics.GenericAPIView):
    roles = DESK
    queryset = Document.objects.all()

    @extend_schema(responses={(200, "application/octet-stream"): OpenApiTypes.BINARY})
    def get(self, request: Request, pk: int) -> HttpResponseBase:
        """A stored file, if you see what it belongs to."""
        document = self.get_queryset().filter(pk=pk).first()
        if not (document and may_open(actor(request), document)):
            raise Http404
        return download(actor(request), document)
