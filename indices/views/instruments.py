from django.http import HttpResponse
from django.shortcuts import get_object_or_404, render

from indices.models import Instrument
from pricing_desk.accounts.access import Request, allow
from pricing_desk.accounts.roles import DESK


@allow(*DESK)
def instrument_page(request: Request, code: str) -> HttpResponse:
    return render(request, "indices/instrument.html", {"instrument": get_object_or_404(Instrument, code=code)})
