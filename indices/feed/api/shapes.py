"""The feed's rows, described for the OpenAPI schema. `feed.rows` makes them; a test holds the two together."""

from typing import Any

from drf_spectacular.utils import inline_serializer
from rest_framework import serializers as fields
from rest_framework.serializers import Serializer

from indices.averaging import METHODS, PERIODS
from indices.models import Notice, PublishedPrice


def _figure(**options: Any) -> fields.Field:
    return fields.RegexField(r"^-?\d+(\.\d+)?$", **options)


class FiguresSerializer(Serializer):
    code = fields.CharField()
    low = _figure(allow_null=True, help_text="Null unless the price is a range.")
    value = _figure(help_text="The price, or a range's midpoint.")
    high = _figure(allow_null=True)
    unit = fields.CharField()
    revision = fields.IntegerField(help_text="0, and one more for each correction.")


class FeedPriceSerializer(FiguresSerializer):
    name = fields.CharField()
    date = fields.DateField()
    update = fields.IntegerField(help_text="0, and one more for each update during the day.")  # type: ignore[assignment]
    published_at = fields.DateTimeField()
    effective_from = fields.DateField(allow_null=True, help_text="A monthly contract price holds from this date.")
    origin = fields.ChoiceField(PublishedPrice.Origin.values)
    late = fields.BooleanField()
    appraisal = fields.BooleanField()
    correction_reason = fields.CharField(allow_blank=True)
    rationale = fields.DictField(required=False)


class FeedAverageSerializer(FiguresSerializer):
    period = fields.ChoiceField(PERIODS)
    method = fields.ChoiceField(METHODS)
    start = fields.DateField()
    end = fields.DateField()
    count = fields.IntegerField()
    provisional = fields.BooleanField()
    published_at = fields.DateTimeField(allow_null=True)


class FeedNoticeChangeSerializer(Serializer):
    code, what, old, new, unit = (fields.CharField() for _ in range(5))


class FeedNoticeSerializer(Serializer):
    id = fields.IntegerField()
    kind = fields.ChoiceField(Notice.Kind.values)
    issued_at = fields.DateTimeField()
    title = fields.CharField()
    body = fields.CharField()
    codes = fields.ListField(child=fields.CharField(), help_text="Empty: it is for every subscriber.")
    changes = FeedNoticeChangeSerializer(many=True)


class FeedInstrumentSerializer(Serializer):
    code, name, market, method, unit, schedule, zone = (fields.CharField() for _ in range(7))
    publishes, quality, location, incoterm, payment_terms = (fields.CharField(allow_blank=True) for _ in range(5))
    live_since = fields.DateField(allow_null=True)
    retired_on = fields.DateField(allow_null=True)


class FeedEventSerializer(Serializer):
    id = fields.CharField(help_text="The same id that its email and its webhook carry.")
    cursor = fields.IntegerField()
    type = fields.ChoiceField(["price", "average", "notice"])
    price = FeedPriceSerializer(required=False)
    average = FeedAverageSerializer(required=False)
    notice = FeedNoticeSerializer(required=False)


def answer(name: str, row: type[Serializer], **beside: fields.Field) -> dict[tuple[int, str], Any]:
    return {
        (200, "application/json"): inline_serializer(name, {"results": row(many=True), **beside}),
        (200, "text/csv"): str,
    }


def page(name: str, row: type[Serializer]) -> dict[tuple[int, str], Any]:
    return answer(name, row, next=fields.URLField(allow_null=True))
