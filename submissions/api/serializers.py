"""A submitter and its records, as the API takes and gives them."""

from typing import Any

from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers

from pricing_desk.accounts.models import Market, User
from pricing_desk.accounts.roles import Role
from pricing_desk.common.api import Strict
from submissions.api.terms import OPTIONAL_TEXT
from submissions.due import TASKS, due_for
from submissions.models import Agreement, Contact, Diligence, Submitter
from submissions.models.submitters import Status
from submissions.statistics import Conduct


class SubmitterChangeSerializer(Strict):
    name = serializers.CharField(max_length=200)
    group = serializers.CharField(max_length=200, allow_blank=True, help_text="Its corporate group; blank for none.")
    market_role = serializers.ChoiceField(Submitter.MarketRole.values)
    markets = serializers.SlugRelatedField("code", many=True, queryset=Market.objects.all())


class NewSubmitterSerializer(SubmitterChangeSerializer):
    group = serializers.CharField(max_length=200, **OPTIONAL_TEXT)
    status = serializers.ChoiceField(["applicant", "probation", "approved"], default="probation")
    dsa = serializers.BooleanField(required=False)
    confirmed = serializers.BooleanField(required=False)


class NewStatusSerializer(Strict):
    status = serializers.ChoiceField(Status.values)
    reason = serializers.CharField(max_length=4000)


class NewContactSerializer(Strict):
    name = serializers.CharField(max_length=100)
    office = serializers.ChoiceField(Contact.Office.values)
    email = serializers.EmailField(max_length=254, **OPTIONAL_TEXT)
    phone = serializers.CharField(max_length=40, **OPTIONAL_TEXT)
    account = serializers.SlugRelatedField(
        "username",
        queryset=User.objects.filter(role=Role.CONTRIBUTOR),
        required=False,
        allow_null=True,
        help_text="A contributor's username. A senior reporter or an editor sets it.",
    )


class ContactChangeSerializer(NewContactSerializer):
    """Only the fields that are sent change."""

    name = serializers.CharField(max_length=100, required=False)
    office = serializers.ChoiceField(Contact.Office.values, required=False)
    departed = serializers.BooleanField(required=False)


class NewAgreementSerializer(Strict):
    kind = serializers.ChoiceField(Agreement.Kind.values)
    starts = serializers.DateField(required=False, allow_null=True)
    ends = serializers.DateField(required=False, allow_null=True)
    file = serializers.FileField(required=False, help_text="The signed copy.")


class SignedCopySerializer(Strict):
    file = serializers.FileField()


class AgreementEndSerializer(Strict):
    ends = serializers.DateField(help_text="Its last day.")


class NewDiligenceSerializer(Strict):
    kind = serializers.ChoiceField(Diligence.Kind.values)
    date = serializers.DateField(required=False, help_text="Today, if left out.")
    note = serializers.CharField(max_length=4000, **OPTIONAL_TEXT)
    file = serializers.FileField(required=False)


class DocumentSerializer(serializers.Serializer):
    id = serializers.IntegerField()
    name = serializers.CharField()
    size = serializers.IntegerField()
    sha256 = serializers.CharField()


class StatusChangeSerializer(serializers.Serializer):
    status = serializers.ChoiceField(Status.values)
    at = serializers.DateTimeField()
    reason = serializers.CharField()
    by = serializers.CharField(source="by.username")


class ContactSerializer(serializers.Serializer):
    id = serializers.IntegerField()
    name = serializers.CharField()
    office = serializers.ChoiceField(Contact.Office.values)
    email = serializers.CharField(allow_blank=True)
    phone = serializers.CharField(allow_blank=True)
    departed = serializers.BooleanField()
    account = serializers.CharField(source="account.username", allow_null=True)


class AgreementSerializer(serializers.Serializer):
    id = serializers.IntegerField()
    kind = serializers.ChoiceField(Agreement.Kind.values)
    starts = serializers.DateField(allow_null=True)
    ends = serializers.DateField(allow_null=True)
    document = DocumentSerializer(allow_null=True)


class DiligenceSerializer(serializers.Serializer):
    kind = serializers.ChoiceField(Diligence.Kind.values)
    date = serializers.DateField()
    note = serializers.CharField(allow_blank=True)
    document = DocumentSerializer(allow_null=True)
    by = serializers.CharField(source="by.username")


class DueSerializer(serializers.Serializer):
    task = serializers.ChoiceField(list(TASKS))
    date = serializers.DateField()


class TallySerializer(serializers.Serializer):
    code = serializers.CharField()
    points = serializers.IntegerField()
    discarded = serializers.IntegerField()
    outliers = serializers.IntegerField()
    mean_lean_pct = serializers.DecimalField(max_digits=None, decimal_places=2, allow_null=True)


class SubmitterSerializer(serializers.Serializer):
    id = serializers.IntegerField()
    name = serializers.CharField()
    group = serializers.CharField(allow_null=True)
    market_role = serializers.ChoiceField(Submitter.MarketRole.values)
    markets = serializers.SerializerMethodField(help_text="Those of its markets that you cover.")
    status = serializers.ChoiceField(Status.values)
    probation_ends = serializers.DateTimeField(allow_null=True)
    under_dsa = serializers.BooleanField()
    due = serializers.SerializerMethodField()

    def get_markets(self, submitter: Submitter) -> list[str]:
        return [each.market.code for each in submitter.covered]

    @extend_schema_field(DueSerializer(many=True))
    def get_due(self, submitter: Submitter) -> Any:
        return DueSerializer(due_for(submitter), many=True).data


class SubmitterRecordSerializer(SubmitterSerializer):
    statuses = StatusChangeSerializer(many=True)
    contacts = ContactSerializer(many=True)
    agreements = AgreementSerializer(many=True)
    diligence = DiligenceSerializer(many=True)
    track_record = serializers.SerializerMethodField(help_text="Its last year, for each price that you cover.")

    @extend_schema_field(TallySerializer(many=True))
    def get_track_record(self, submitter: Submitter) -> Any:
        return TallySerializer(Conduct(submitter, self.context["request"].user).by_price(), many=True).data
