from typing import Any

from rest_framework import serializers

from pricing_desk.common.api import Figure, Strict
from pricing_desk.common.templatetags.desk import figure
from reviews.models import Decision, Signature, Stage

TEXT = 4000


class QuoteSerializer(serializers.Serializer):
    value = Figure()
    low = Figure(allow_null=True)
    high = Figure(allow_null=True)


class FateSerializer(serializers.Serializer):
    id = serializers.IntegerField(help_text="The data point's.")
    fate = serializers.CharField()
    why = serializers.CharField()
    normalised_price = serializers.SerializerMethodField(help_text="To four decimals; the engine keeps it exact.")
    weight = serializers.SerializerMethodField()

    def get_normalised_price(self, outcome: Any) -> str | None:
        return figure(outcome.eligible.price).replace(",", "") if outcome.eligible else None

    def get_weight(self, outcome: Any) -> str | None:
        return figure(outcome.eligible.weight).replace(",", "") if outcome.eligible else None


class CalculationSerializer(serializers.Serializer):
    digest = serializers.CharField(help_text="Send it with a signature.")
    status = serializers.CharField(source="result.status")
    figure = QuoteSerializer(source="result.final", allow_null=True, help_text="What would be published.")
    method_figure = QuoteSerializer(source="result.quote", allow_null=True, help_text="Before any judgment.")
    rule = serializers.CharField(source="result.rule", allow_null=True)
    fallback_steps = serializers.ListField(source="result.fallback_steps", child=serializers.IntegerField())
    flags = serializers.ListField(source="result.flags", child=serializers.CharField())
    explanation = serializers.ListField(source="result.explanation", child=serializers.CharField())
    points = FateSerializer(source="result.points", many=True)
    rationale = serializers.DictField()


class DecisionFields(Strict):
    kind = serializers.ChoiceField(Decision.Kind.values)
    point = serializers.IntegerField(source="point_id", min_value=1, max_value=2**62, required=False, allow_null=True)
    category = serializers.ChoiceField(Decision.Category.values, required=False, allow_blank=True)
    amount = Figure(required=False, allow_null=True, help_text="An adjustment, a move, or a single judged figure.")
    low = Figure(required=False, allow_null=True)
    high = Figure(required=False, allow_null=True)
    rationale = serializers.CharField(max_length=TEXT)


class DecisionSerializer(DecisionFields):
    id = serializers.IntegerField()
    by = serializers.CharField(source="by.username")
    at = serializers.DateTimeField()


class SignatureSerializer(serializers.Serializer):
    tier = serializers.ChoiceField(Signature.Tier.values)
    by = serializers.CharField(source="by.username")
    at = serializers.DateTimeField()
    digest = serializers.CharField()
    comment = serializers.CharField()


class SessionSerializer(serializers.Serializer):
    id = serializers.IntegerField()
    code = serializers.CharField(source="instrument.code")
    date = serializers.DateField()
    sequence = serializers.IntegerField()
    revision = serializers.IntegerField()
    stage = serializers.ChoiceField(Stage.values)
    opens = serializers.DateTimeField()
    deadline = serializers.DateTimeField()
    publish_from = serializers.DateTimeField()
    late_at = serializers.DateTimeField(allow_null=True)


class WorkedSessionSerializer(SessionSerializer):
    calculation = CalculationSerializer(source="shown", allow_null=True)
    obstacles = serializers.ListField(child=serializers.CharField(), help_text="Why it cannot go on yet.")
    decisions = DecisionSerializer(source="standing_decisions", many=True)
    signatures = SignatureSerializer(source="standing_signatures", many=True)
    commentary = serializers.CharField()


class EntrySerializer(serializers.Serializer):
    number = serializers.IntegerField()
    at = serializers.DateTimeField()
    actor = serializers.CharField(source="actor.username")
    action = serializers.CharField()
    about = serializers.CharField()
    reason = serializers.CharField()
    hash = serializers.CharField()


class Confirmable(Strict):
    confirmed = serializers.BooleanField(required=False, help_text="After `needs_confirmation`.")


class SigningSerializer(Confirmable):
    tier = serializers.ChoiceField(Signature.Tier.values)
    digest = serializers.CharField(max_length=64)
    comment = serializers.CharField(max_length=TEXT, required=False, allow_blank=True)


class UndoSerializer(Strict):
    decision = serializers.IntegerField(min_value=1, max_value=2**62)
    reason = serializers.CharField(max_length=TEXT)


class CommentSerializer(Strict):
    text = serializers.CharField(max_length=TEXT)


class CommentarySerializer(Confirmable):
    commentary = serializers.CharField(max_length=TEXT, allow_blank=True)


class PublicReasonSerializer(Confirmable):
    reason = serializers.CharField(max_length=TEXT, help_text="Subscribers read it.")


class CorrectionSerializer(PublicReasonSerializer):
    ground = serializers.CharField(max_length=40, help_text="One of the methodology's `correction_grounds`.")
    rationale_only = serializers.BooleanField(required=False)
