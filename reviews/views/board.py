from datetime import timedelta

from django.http import HttpResponse
from django.shortcuts import render

from indices.calendars import calendar_warnings
from indices.models import Instrument
from pricing_desk import clock
from pricing_desk.accounts.access import Request, allow
from pricing_desk.accounts.models import Market
from pricing_desk.accounts.roles import DESK, Role
from pricing_desk.clock.duties import is_beating
from pricing_desk.clock.models import Fault
from pricing_desk.common.pages import page_of
from reviews.actions.corrections import awaiting_decision
from reviews.display.board import listed, waiting_for
from reviews.models import Stage

JUST_FINISHED = timedelta(hours=12)
QUEUE = 15


@allow(*DESK)
def board(request: Request) -> HttpResponse:
    user, market, now = request.user, request.GET.get("market", ""), clock.now()
    sessions = listed(user).filter(instrument__market__code=market) if market else listed(user)
    done = sessions.filter(stage=Stage.PUBLISHED, published__published_at__gte=now - JUST_FINISHED)
    queue = waiting_for(user)
    context = {
        "queue": queue[:QUEUE],
        "queued": len(queue),
        "page": page_of(request, sessions.unfinished()),
        "done": done.order_by("-published_id")[:QUEUE],
        "markets": Market.objects.filter(pk__in=user.market_ids),
        "market": market,
        "clock_stopped": not is_beating(),
    }
    if user.role in (Role.EDITOR, Role.COMPLIANCE):
        failing = Fault.objects.filter(duty__in=("sessions", "averages")).values("key")
        context["failing"] = Instrument.objects.visible_to(user).filter(pk__in=failing)
        context["calendar_warnings"] = calendar_warnings()
        context["undecided"] = awaiting_decision().visible_to(user).select_related("instrument")
    return render(request, "reviews/board.html", context)
