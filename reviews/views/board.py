from datetime import timedelta

from django.http import HttpResponse
from django.shortcuts import render

from indices.calendars import calendar_warnings
from indices.models import Instrument, PublishedPrice
from pricing_desk import clock
from pricing_desk.accounts.access import Request, allow
from pricing_desk.accounts.models import Market
from pricing_desk.accounts.roles import DESK, Role
from pricing_desk.clock.duties import is_beating
from pricing_desk.clock.models import Fault
from pricing_desk.common.pages import page_of
from reviews.actions.corrections import awaiting_decision
from reviews.display.board import listed, waiting_for

JUST_FINISHED = timedelta(hours=12)
QUEUE, PAGE = 15, 40


@allow(*DESK)
def board(request: Request) -> HttpResponse:
    user, market, now = request.user, request.GET.get("market", ""), clock.now()
    sessions = listed(user).filter(instrument__market__code=market) if market else listed(user)
    recent = PublishedPrice.objects.exclude(origin="imported").filter(published_at__gte=now - JUST_FINISHED)
    # The keys are sorted apart from the wide rows, of which only a page is wanted.
    done = list(sessions.filter(published__in=recent).order_by("-published_id").values_list("pk", flat=True)[:QUEUE])
    page, queue = page_of(request, sessions.unfinished().values_list("pk", flat=True), PAGE), waiting_for(user)
    shown = sessions.in_bulk([*page, *done])
    context = {
        "queue": queue[:QUEUE],
        "queued": len(queue),
        "page": page,
        "open": [shown[pk] for pk in page],
        "done": [shown[pk] for pk in done],
        "markets": Market.objects.filter(pk__in=user.market_ids),
        "market": market,
        "clock_stopped": not is_beating(),
    }
    if user.role in (Role.EDITOR, Role.COMPLIANCE):
        failing = Fault.objects.filter(duty__in=("publications", "sessions", "averages")).values("key")
        context["failing"] = Instrument.objects.visible_to(user).filter(pk__in=failing)
        context["calendar_warnings"] = calendar_warnings()
        context["undecided"] = awaiting_decision().visible_to(user).select_related("instrument")
    return render(request, "reviews/board.html", context)
