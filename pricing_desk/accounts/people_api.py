"""Managing people through the API."""

from typing import Any

from drf_spectacular.utils import extend_schema
from rest_framework import generics, serializers
from rest_framework.request import Request
from rest_framework.response import Response

from pricing_desk.accounts import people
from pricing_desk.accounts.api import actor
from pricing_desk.accounts.models import Market, User
from pricing_desk.accounts.roles import ADMINISTRATORS, EVERYONE, Role
from pricing_desk.common.api import Strict, validated
from pricing_desk.common.refusals import Refused


class PersonChangeSerializer(Strict):
    name = serializers.CharField(max_length=100, required=False, allow_blank=True)
    email = serializers.EmailField(required=False, allow_blank=True)
    role = serializers.ChoiceField([role.value for role in EVERYONE], required=False)
    zone = serializers.CharField(max_length=60, required=False)
    is_active = serializers.BooleanField(required=False)
    markets = serializers.ListField(child=serializers.SlugField(), required=False, help_text="Markets' codes.")
    password = serializers.CharField(max_length=200, required=False, write_only=True, trim_whitespace=False)


class NewPersonSerializer(PersonChangeSerializer):
    username = serializers.CharField(max_length=60)
    role = serializers.ChoiceField([role.value for role in EVERYONE])


class PersonSerializer(NewPersonSerializer):
    id = serializers.IntegerField()
    markets = serializers.SerializerMethodField()  # type: ignore[assignment]

    def get_markets(self, person: User) -> list[str]:
        return sorted(each.market.code for each in person.assignments.all() if each.covers)


class PersonView(generics.GenericAPIView):
    roles, write_roles = (Role.ADMINISTRATOR, Role.COMPLIANCE), ADMINISTRATORS
    serializer_class = PersonSerializer
    queryset = User.objects.exclude(role=Role.SYSTEM).prefetch_related("assignments__market")

    def details(self, serializer: type[Strict]) -> dict[str, Any]:
        data = validated(serializer, self.request.data)
        if codes := set(data.get("markets", ())):
            data["markets"] = list(Market.objects.filter(code__in=codes))
            if unknown := codes - {market.code for market in data["markets"]}:
                raise Refused(f"There is no market {', '.join(sorted(unknown))}.", "markets")
        return data


class People(PersonView, generics.ListAPIView):
    """Everyone who has an account, newest first."""

    @extend_schema(request=NewPersonSerializer, responses={201: PersonSerializer})
    def post(self, request: Request) -> Response:
        """Add a person."""
        person = people.add_person(actor(request), **self.details(NewPersonSerializer))
        return Response(PersonSerializer(person).data, status=201)


class Person(PersonView, generics.RetrieveAPIView):
    """One person."""

    @extend_schema(operation_id="people_change", request=PersonChangeSerializer)
    def post(self, request: Request, pk: int) -> Response:
        """Change the fields that are sent. Deactivation ends the person's sessions and tokens at once."""
        person = people.change_person(actor(request), self.get_object(), **self.details(PersonChangeSerializer))
        return Response(PersonSerializer(person).data)
