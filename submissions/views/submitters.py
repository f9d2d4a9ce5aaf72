from django.http import HttpResponse
from django.shortcuts import get_object_or_404, render

from pricing_desk.accounts.access import Request, allow
from pricing_desk.accounts.roles import DESK, PRICING
from pricing_desk.common.pages import bound, came_from, form_page
from submissions.actions.submitters import add_submitter
from submissions.forms.submitters import NewSubmitterForm
from submissions.models import Submitter


@allow(*PRICING)
def submitter_add(request: Request) -> HttpResponse:
    return form_page(
        request,
        bound(request, NewSubmitterForm, user=request.user, initial={"markets": request.GET.getlist("market")}),
        lambda data: add_submitter(request.user, **data),
        title="Add a submitter",
        button="Add",
        back=came_from(request, "/"),
        done="Added.",
    )


@allow(*DESK)
def submitter_page(request: Request, pk: int) -> HttpResponse:
    submitter = get_object_or_404(Submitter.objects.visible_to(request.user), pk=pk)
    return render(request, "submissions/submitter.html", {"submitter": submitter})
