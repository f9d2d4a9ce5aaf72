"""For load balancers and for Prometheus."""

from datetime import timedelta

from django.db import Error
from django.http import HttpRequest, HttpResponse, JsonResponse
from drf_spectacular.utils import extend_schema
from rest_framework.negotiation import BaseContentNegotiation
from rest_framework.renderers import JSONRenderer
from rest_framework.request import Request
from rest_framework.views import APIView

from indices.feed import outbox
from pricing_desk import clock
from pricing_desk.accounts.access import ANYONE, allow
from pricing_desk.accounts.roles import ADMINISTRATORS
from pricing_desk.clock.duties import is_beating
from pricing_desk.clock.models import Beat, Fault
from pricing_desk.common.commands import needs_upgrade
from reviews.models import Session, Stage

_schema_is_current = False


@allow(*ANYONE)
def alive(request: HttpRequest) -> HttpResponse:
    return HttpResponse("ok\n", content_type="text/plain")


@allow(*ANYONE)
def ready(request: HttpRequest) -> HttpResponse:
    """A stopped clock is reported, but is no reason to take the pages away from reporters."""
    global _schema_is_current
    try:
        _schema_is_current = _schema_is_current or not needs_upgrade()
        state = {"database": True, "schema": _schema_is_current, "clock": is_beating()}
    except Error:
        state = {"database": False, "schema": False, "clock": False}
    return JsonResponse(state, status=200 if state["schema"] else 503)


class _AnyAccept(BaseContentNegotiation):
    """Prometheus asks for text, which is not one of the API's formats."""

    def select_renderer(self, *args: object, **kwargs: object) -> tuple[JSONRenderer, str]:
        return JSONRenderer(), JSONRenderer.media_type


@extend_schema(exclude=True)
class Metrics(APIView):
    roles = ADMINISTRATORS
    content_negotiation_class = _AnyAccept

    def get(self, request: Request) -> HttpResponse:
        now, beat, working = clock.now(), Beat.objects.first(), Session.objects.unfinished()
        stuck = working.filter(stage=Stage.SIGNED_OFF, publish_from__lt=now - timedelta(minutes=1))
        gauges = {
            "clock_beat_age_seconds": (
                "Since the clock's last beat.",
                (now - beat.at).total_seconds() if beat else "+Inf",
            ),
            "overdue_prices": ("Unpublished past their time.", working.filter(late_at__lt=now).count()),
            "signed_unpublished_prices": ("Signed off, and due for over a minute.", stuck.count()),
            "outbox_depth": ("Events and deliveries that are not out yet.", outbox.depth()),
            "failing_duties": ("Pieces of work that failed and are being retried.", Fault.objects.count()),
        }
        lines = (
            f"# HELP pricing_desk_{name} {about}\n# TYPE pricing_desk_{name} gauge\npricing_desk_{name} {value}\n"
            for name, (about, value) in gauges.items()
        )
        return HttpResponse("".join(lines), content_type="text/plain; version=0.0.4; charset=utf-8")
