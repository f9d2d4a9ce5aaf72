from django.http import HttpResponse
from django.shortcuts import render

from indices.feed.entitlements import READERS, entitled_codes, entitled_notices
from indices.feed.rows import notice_row
from indices.models import Notice
from pricing_desk.accounts.access import Request, allow
from pricing_desk.common.pages import slice_of


@allow(*READERS)
def notices(request: Request) -> HttpResponse:
    found, kind = entitled_notices(request.user).order_by("-id"), request.GET.get("kind", "")
    page, codes = slice_of(request, found.filter(kind=kind) if kind else found, 20), entitled_codes(request.user)
    context = {"page": page, "notices": [notice_row(each, codes) for each in page], "kinds": Notice.Kind.choices}
    return render(request, "feed/notices.html", {**context, "kind": kind})
