from datetime import date

from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404, render
from django.urls import reverse

from indices.actions.studies import months_due, observations, review_study
from indices.models import Instrument, Proposal, SpreadStudy
from indices.models.market_data import PROPOSALS
from indices.views.instruments import heading
from indices.views.spreads import covered
from pricing_desk.accounts.access import Request, allow
from pricing_desk.accounts.roles import DESK, SENIORS
from pricing_desk.common.pages import bound, form_page, page_of
from reviews.study_forms import CommitteeForm, StudyForm
from reviews.value_in_use import file_study, month_fits


@allow(*DESK)
def overview(request: Request) -> HttpResponse:
    """What waits for someone, across the person's markets."""
    prices = Instrument.objects.live().visible_to(request.user).prefetch_related("versions", "studies")
    rows = [
        (each, months_due(each), [study for study in each.studies.all() if not study.reviewed_at], observations(each))
        for each in prices
    ]
    waiting = [
        proposal
        for model in PROPOSALS.values()
        for proposal in model.objects.filter(
            status=Proposal.Status.PROPOSED, instrument__market__in=request.user.market_ids
        ).select_related("instrument", "proposed_by")
    ]
    context = {"rows": [row for row in rows if any(row[1:])], "waiting": sorted(waiting, key=lambda p: p.proposed_at)}
    return render(request, "indices/studies_due.html", context)


@allow(*DESK)
def studies_page(request: Request, code: str) -> HttpResponse:
    instrument = covered(request.user, code)
    filed = instrument.studies.select_related("filed_by", "reviewed_by").order_by("-month")
    context = {"due": months_due(instrument), "observed": observations(instrument), "page": page_of(request, filed, 12)}
    return render(request, "indices/studies.html", heading(request, instrument) | context)


@allow(*SENIORS)
def file(request: Request, code: str, month: str) -> HttpResponse:
    instrument = covered(request.user, code)
    due: dict[str, date] = {f"{each:%Y-%m}": each for each in months_due(instrument)}
    if month not in due:
        raise Http404
    initial = {"changed": [each.attribute for each in observations(instrument)]}
    return form_page(
        request,
        bound(request, StudyForm, methodology=instrument.methodology, initial=initial),
        lambda data: file_study(request.user, instrument, month=due[month], **data),
        title=f"{code}: the study of {due[month]:%B %Y}",
        button="File it",
        back=reverse("instrument_studies", args=[code]),
        done="Filed. Another senior person records the committee's review.",
        template="indices/study_form.html",
        wide=True,
        fits=lambda: month_fits(instrument, due[month]),
    )


@allow(*SENIORS)
def review(request: Request, pk: int) -> HttpResponse:
    study = get_object_or_404(SpreadStudy, pk=pk, instrument__market__in=request.user.market_ids)
    return form_page(
        request,
        bound(request, CommitteeForm),
        lambda data: review_study(request.user, study, **data),
        title=f"{study.instrument}: the review of {study.month:%B %Y}",
        button="Record",
        back=reverse("instrument_studies", args=[study.instrument.code]),
        done="Recorded.",
    )
