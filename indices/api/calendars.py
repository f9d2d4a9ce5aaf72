from datetime import date
from typing import Any

from drf_spectacular.utils import extend_schema
from rest_framework import generics, serializers
from rest_framework.exceptions import NotFound
from rest_framework.request import Request
from rest_framework.response import Response

from indices import calendars
from indices.actions import calendars as actions
from indices.api.settings import Date
from indices.lookup import instrument_by_code
from indices.models import CalendarDay
from pricing_desk.accounts.api import actor
from pricing_desk.accounts.roles import DESK, EDITORS
from pricing_desk.common.api import ReasonSerializer, Strict, validated


class CalendarSerializer(serializers.Serializer):
    name = serializers.CharField()
    description = serializers.CharField()
    confirmed_through = serializers.DateField(allow_null=True, help_text="Null: its dates follow fixed rules.")


class CalendarChangeSerializer(serializers.Serializer):
    id = serializers.IntegerField()
    calendar = serializers.CharField()
    date = serializers.DateField()
    kind = serializers.ChoiceField(CalendarDay.Kind.values)
    name = serializers.CharField()
    moved_to = serializers.DateField(allow_null=True)
    code = serializers.CharField(source="instrument.code", allow_null=True, help_text="Null: every price.")
    removed = serializers.BooleanField()


class NewCalendarChangeSerializer(Strict):
    date = Date()
    kind = serializers.ChoiceField(CalendarDay.Kind.values)
    name = serializers.CharField(max_length=100, help_text="The holiday's name, or the reason.")
    moved_to = Date(required=False, allow_null=True)
    code = serializers.CharField(required=False, allow_null=True, max_length=40, help_text="For one price only.")
    announce = serializers.BooleanField(required=False, help_text="Issue a notice to its subscribers.")


class CalendarConfirmationSerializer(Strict):
    through = Date()


class YearSerializer(serializers.Serializer):
    year = serializers.IntegerField(min_value=1950, max_value=2150)


class UnusualDaySerializer(serializers.Serializer):
    date = serializers.DateField()
    worked = serializers.BooleanField()
    name = serializers.CharField()


class CalendarView(generics.GenericAPIView):
    roles = DESK
    write_roles = EDITORS
    queryset = CalendarDay.objects.select_related("instrument")
    serializer_class = CalendarChangeSerializer

    def calendar(self) -> str:
        if self.kwargs["name"] not in calendars.EDITABLE:
            raise NotFound(f"The calendars are {', '.join(calendars.EDITABLE)}.")
        return self.kwargs["name"]


class Calendars(CalendarView):
    pagination_class = None

    @extend_schema(responses=CalendarSerializer(many=True))
    def get(self, request: Request) -> Response:
        """The holiday calendars. `CN` serves `CN+makeup` too."""
        return Response(CalendarSerializer(list(map(_described, calendars.EDITABLE)), many=True).data)


class Days(CalendarView):
    pagination_class = None

    @extend_schema(parameters=[YearSerializer], responses=UnusualDaySerializer(many=True))
    def get(self, request: Request, name: str) -> Response:
        """A year's weekdays off and weekend days worked, with the desk's changes."""
        calendar, year = self.calendar(), validated(YearSerializer, request.query_params)["year"]
        days = calendars.unusual_days(calendar, date(year, 1, 1), date(year, 12, 31))
        rows = [{"date": day, "worked": worked, "name": words} for day, (worked, words) in days.items()]
        return Response(UnusualDaySerializer(rows, many=True).data)


class Changes(CalendarView):
    @extend_schema(responses=CalendarChangeSerializer(many=True))
    def get(self, request: Request, name: str) -> Response:
        """The desk's own changes that stand, newest first."""
        page = self.paginate_queryset(self.get_queryset().filter(calendar=self.calendar(), removed=False))
        return self.get_paginated_response(CalendarChangeSerializer(page, many=True).data)

    @extend_schema(request=NewCalendarChangeSerializer, responses={201: CalendarChangeSerializer})
    def post(self, request: Request, name: str) -> Response:
        """Make a date a holiday or a working day, or move its sessions."""
        calendar, data = self.calendar(), validated(NewCalendarChangeSerializer, request.data)
        code = data.pop("code", None)
        day = actions.set_day(actor(request), calendar, instrument=instrument_by_code(code) if code else None, **data)
        return Response(CalendarChangeSerializer(day).data, status=201)


class Undo(CalendarView):
    def get_queryset(self) -> Any:
        return super().get_queryset().filter(calendar=self.kwargs.get("name"))

    @extend_schema(request=ReasonSerializer)
    def post(self, request: Request, name: str, pk: int) -> Response:
        """Undo a change."""
        day = actions.remove_day(actor(request), self.get_object(), **validated(ReasonSerializer, request.data))
        return Response(CalendarChangeSerializer(day).data)


class Confirm(CalendarView):
    @extend_schema(request=CalendarConfirmationSerializer, responses=CalendarSerializer)
    def post(self, request: Request, name: str) -> Response:
        """Say how far the calendar has been checked against the official notices."""
        calendar = self.calendar()
        actions.confirm_calendar(actor(request), calendar, **validated(CalendarConfirmationSerializer, request.data))
        return Response(CalendarSerializer(_described(calendar)).data)


def _described(name: str) -> dict[str, Any]:
    through = calendars.confirmed_through(name)
    return {"name": name, "description": calendars.EDITABLE[name], "confirmed_through": through}
