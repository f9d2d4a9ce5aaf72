from django.http import HttpRequest, HttpResponse

from pricing_desk.accounts.access import ANYONE, allow


@allow(*ANYONE)
def alive(request: HttpRequest) -> HttpResponse:
    return HttpResponse("ok\n", content_type="text/plain")
