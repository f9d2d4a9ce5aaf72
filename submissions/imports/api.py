"""Imports for programs. A small file is answered at once; a large one is accepted, and its import can be watched."""

from typing import Any

from drf_spectacular.utils import extend_schema
from rest_framework import generics, parsers, serializers
from rest_framework.request import Request
from rest_framework.response import Response

from indices.actions.series import currency_pair
from indices.readers.forms import uploaded
from indices.readers.refusals import FileRefused, as_refusal
from pricing_desk.accounts.api import actor
from pricing_desk.accounts.roles import DESK, PRICING, SENIORS
from pricing_desk.common.api import Strict, validated
from pricing_desk.tabular.options import DATE_ORDER, DECIMAL_MARK, REPEATED_HOUR, Options
from submissions.imports import drafts
from submissions.imports.actions import check_file, import_file, new_import
from submissions.imports.models import Import
from submissions.imports.reports import Report
from submissions.imports.sources import submitter_named, unknown_sources


def _text(help_text: str, max_length: int = 200) -> serializers.CharField:
    return serializers.CharField(required=False, max_length=max_length, help_text=help_text)


class Upload(Strict):
    file = serializers.FileField(allow_empty_file=True)
    dry_run = serializers.BooleanField(default=False, help_text="Report what it would do, and store nothing.")
    dates = serializers.ChoiceField(DATE_ORDER.choices, required=False)
    decimal = serializers.ChoiceField(DECIMAL_MARK.choices, required=False)
    encoding = _text("A text file's encoding, where it cannot be told.")
    sheet = _text("The sheet to read, where a workbook has several with data.")


class DealSheetUploadSerializer(Upload):
    code = _text("The price, for rows that name none.", 40)
    source = _text("The submitter, for rows that name none.")  # type: ignore[assignment]
    note = _text("Why rows come after their session's deadline.", 4000)
    confirmed = serializers.BooleanField(default=False, help_text="After `needs_confirmation`.")
    repeated_hour = serializers.ChoiceField(REPEATED_HOUR.choices, required=False)
    mapping = serializers.JSONField(required=False, binary=True, help_text="A JSON object: each header and its field.")

    def validate_mapping(self, mapping: Any) -> dict[str, str]:
        if not isinstance(mapping, dict) or not all(
            isinstance(t, str) and "\0" not in t for t in (*mapping, *mapping.values())
        ):
            raise serializers.ValidationError('Write it as {"Our px": "price"}.')
        return mapping


class PricesUploadSerializer(Upload):
    code = serializers.CharField(max_length=40)
    column = _text("The column to read, where several hold values.")


class RatesUploadSerializer(Upload):
    pair = serializers.CharField(max_length=7)
    determined = serializers.BooleanField(default=False, help_text="Move each rate to the next banking day.")
    column = _text("The column to read, where several hold values.")


class ImportProblemSerializer(serializers.Serializer):
    row = serializers.IntegerField(allow_null=True)
    column = serializers.CharField()
    value = serializers.CharField()
    message = serializers.CharField(source="in_plain_words")
    option = serializers.CharField(
        source="question.option", default=None, allow_null=True, help_text="That settles it."
    )


class ImportProgressSerializer(serializers.Serializer):
    stage = serializers.CharField()
    done = serializers.IntegerField()
    total = serializers.IntegerField()


class ImportSerializer(serializers.Serializer):
    id = serializers.IntegerField(allow_null=True, help_text="Null if nothing was kept.")
    kind = serializers.ChoiceField(Import.Kind.values)
    name = serializers.CharField()
    state = serializers.ChoiceField(Import.State.values, help_text="`checked`: a dry run, or refused. None is stored.")
    progress = ImportProgressSerializer(allow_null=True)
    codes = serializers.ListField(child=serializers.CharField())
    rows = serializers.IntegerField()
    added = serializers.IntegerField()
    known = serializers.IntegerField(help_text="Rows that were already stored.")
    late = serializers.IntegerField()
    far = serializers.IntegerField()
    notes = serializers.ListField(child=serializers.CharField())
    problems = ImportProblemSerializer(many=True)
    refusal = serializers.CharField()

    def to_representation(self, job: Import) -> Any:
        report = Report.of_json(job.report)
        facts = {name: getattr(job, name) for name in ("id", "kind", "name", "state")} | vars(report)
        facts["added"] = report.new if job.state == Import.State.DONE else 0
        facts["problems"] = [*report.problems, *unknown_sources(report)]
        return super().to_representation(facts | {"progress": drafts.progress_of(job)})


class ImportView(generics.GenericAPIView):
    roles: tuple[str, ...] = DESK
    serializer_class = ImportSerializer
    queryset = Import.objects.none()

    def get_queryset(self) -> Any:
        return Import.objects.visible_to(actor(self.request))


class Imports(ImportView, generics.ListAPIView):
    """Your own imports, and the finished ones in the markets that you cover. Newest first."""


class OneImport(ImportView, generics.RetrieveAPIView):
    """One import, with its progress while it runs."""


class Uploading(ImportView):
    roles: tuple[str, ...] = PRICING
    parser_classes = [parsers.MultiPartParser]

    def take(self, kind: Import.Kind, data: dict[str, Any], **how: Any) -> Response:
        with as_refusal():
            file = uploaded(data["file"])
        job = new_import(actor(self.request), kind, file, Options.of(data), **how)
        if file.size > drafts.AT_ONCE:
            job.state = Import.State.CHECKING if data["dry_run"] else Import.State.IMPORTING
            return Response(ImportSerializer(drafts.start(job, file)).data, status=202)
        job.report = (check_file if data["dry_run"] else import_file)(job, file).as_json()
        job.state = Import.State.CHECKED if data["dry_run"] else Import.State.DONE
        return Response(ImportSerializer(job).data, status=201 if job.pk else 200)

    def handle_exception(self, exc: Exception) -> Response:
        response = super().handle_exception(exc)
        if isinstance(exc, FileRefused):
            response.data["problems"] = ImportProblemSerializer(exc.problems, many=True).data
        return response


ANSWERS = dict.fromkeys((200, 201, 202), ImportSerializer)


class Deals(Uploading):
    @extend_schema(request=DealSheetUploadSerializer, responses=ANSWERS)
    def post(self, request: Request) -> Response:
        """Import a deal sheet, all or nothing. Sending it again adds nothing."""
        data = validated(DealSheetUploadSerializer, request.data)
        submitter = submitter_named(actor(request), data["source"]) if data.get("source") else None
        how = {"code": data.get("code", "").upper(), "note": data.get("note", ""), "confirmed": data["confirmed"]}
        return self.take(Import.Kind.DEALS, data, submitter=submitter, **how)


class Prices(Uploading):
    roles = SENIORS

    @extend_schema(request=PricesUploadSerializer, responses=ANSWERS)
    def post(self, request: Request) -> Response:
        """Import a price history. It never changes a stored price."""
        data = validated(PricesUploadSerializer, request.data)
        return self.take(Import.Kind.PRICES, data, code=data["code"].upper())


class Rates(Uploading):
    @extend_schema(request=RatesUploadSerializer, responses=ANSWERS)
    def post(self, request: Request) -> Response:
        """Import exchange rates. It never changes a stored rate."""
        data = validated(RatesUploadSerializer, request.data)
        return self.take(Import.Kind.RATES, data, code=currency_pair(data["pair"]), determined=data["determined"])
