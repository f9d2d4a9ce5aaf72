from django.http import HttpResponse
from django.shortcuts import render

from indices.views.instruments import heading
from indices.views.spreads import covered_proposal
from pricing_desk.accounts.access import Request, allow
from pricing_desk.accounts.roles import DESK
from pricing_desk.common.pages import page_of
from reviews.value_in_use import sessions_adjusted_by


@allow(*DESK)
def uses(request: Request, kind: str, pk: int) -> HttpResponse:
    proposal = covered_proposal(request.user, kind, pk)
    page = page_of(request, sessions_adjusted_by(proposal))
    standing = proposal.instrument.prices.current().filter(pk__in=[session.published_id for session in page])
    context = {"proposal": proposal, "page": page, "standing": set(standing.values_list("pk", flat=True))}
    return render(request, "indices/adjustment.html", heading(request, proposal.instrument) | context)
