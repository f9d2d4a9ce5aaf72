from typing import Any

from rest_framework import serializers

from indices.engine.units import KILOGRAMS
from pricing_desk.common.api import Figure, Strict
from submissions.models.points import Kind, Side, Vat, WeightBasis

OPTIONAL_TEXT: dict[str, Any] = {"required": False, "allow_blank": True}


class Terms(Strict):
    """What a source states about a deal. A blank unit or attribute is the price's own."""

    kind = serializers.ChoiceField(Kind.values)
    side = serializers.ChoiceField(Side.values, **OPTIONAL_TEXT)
    price = Figure()
    price_unit = serializers.CharField(max_length=20, **OPTIONAL_TEXT)
    volume = Figure(required=False, allow_null=True)
    volume_unit = serializers.ChoiceField(list(KILOGRAMS), **OPTIONAL_TEXT)
    heard = serializers.BooleanField(required=False)
    firm = serializers.BooleanField(required=False)
    vat = serializers.ChoiceField(Vat.values, **OPTIONAL_TEXT)
    weight_basis = serializers.ChoiceField(WeightBasis.values, **OPTIONAL_TEXT)
    weight_deviation_pct = Figure(required=False, allow_null=True)
    credit_days = serializers.IntegerField(min_value=0, required=False)
    attributes = serializers.DictField(child=serializers.CharField(max_length=100, allow_blank=True), required=False)
    deal_ref = serializers.CharField(max_length=100, **OPTIONAL_TEXT)
    counterparty = serializers.CharField(max_length=200, **OPTIONAL_TEXT)
    related_party = serializers.BooleanField(required=False)
    side_terms = serializers.CharField(max_length=500, **OPTIONAL_TEXT)
    notes = serializers.CharField(max_length=4000, **OPTIONAL_TEXT)
