from django.http import HttpResponse
from django.shortcuts import get_object_or_404, render

from pricing_desk.accounts.access import Request, allow
from pricing_desk.accounts.roles import DESK
from reviews.models import Session


@allow(*DESK)
def session_page(request: Request, pk: int) -> HttpResponse:
    return render(request, "base.html", {"session": get_object_or_404(Session.objects.visible_to(request.user), pk=pk)})
