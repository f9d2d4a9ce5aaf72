"""The forms that change a submitter, its contacts and its paperwork."""

from collections.abc import Callable
from typing import Any

from django.forms import BaseForm
from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404
from django.urls import reverse

from pricing_desk import clock
from pricing_desk.accounts.access import Request, allow
from pricing_desk.accounts.roles import DESK, PRICING, SENIORS
from pricing_desk.common.pages import bound, came_from, form_page
from submissions.actions import contacts, paperwork, submitters
from submissions.due import due_for
from submissions.forms.paperwork import AgreementForm, DiligenceForm, EndForm, PolicyNoticeForm, SignedCopyForm
from submissions.forms.submitters import ContactForm, NewSubmitterForm, StatusForm, SubmitterForm
from submissions.models import Diligence, Submitter
from submissions.models.submitters import Status

DILIGENCE: dict[str, tuple[str, str]] = {
    Diligence.Kind.CONDUCT: ("Record that it accepted the code of conduct", ""),
    Diligence.Kind.POLICY_NOTICE: ("Record the yearly policy notice", "The next falls due a year after this date."),
    Diligence.Kind.REVIEW: (
        "Record a review",
        "Consider its conflicts of interest, its standing in the market and its track record, and note what you found.",
    ),
}


@allow(*PRICING)
def submitter_add(request: Request) -> HttpResponse:
    return form_page(
        request,
        bound(request, NewSubmitterForm, user=request.user, initial={"markets": request.GET.getlist("market")}),
        lambda data: submitters.add_submitter(request.user, **data),
        title="Add a submitter",
        intro="A company that another market already knows keeps its status, group and role, and gains your markets.",
        button="Add",
        back=came_from(request, reverse("submitters")),
        then=lambda submitter: came_from(request, submitter.get_absolute_url()),
        done="Added.",
    )


@allow(*PRICING)
def submitter_change(request: Request, pk: int) -> HttpResponse:
    submitter = _visible(request, pk)
    initial = {"name": submitter.name, "group": submitter.group or "", "market_role": submitter.market_role}
    markets = {"markets": [each.market_id for each in submitter.covered]}
    form = bound(request, SubmitterForm, user=request.user, initial=initial | markets)
    return _page(request, submitter, form, submitters.change_submitter, "Change the submitter")


@allow(*SENIORS)
def submitter_status(request: Request, pk: int) -> HttpResponse:
    submitter = _visible(request, pk)
    form = bound(request, StatusForm, submitter=submitter)
    intro = f"Its status is {submitter.status}. A change holds in every market, for what is received from now on."
    return _page(request, submitter, form, submitters.change_status, "Change the status", intro)


@allow(*PRICING)
def contact_add(request: Request, pk: int) -> HttpResponse:
    form = bound(request, ContactForm, user=request.user)
    return _page(request, _visible(request, pk), form, contacts.add_contact, "Add a contact")


@allow(*PRICING)
def contact_change(request: Request, pk: int, contact_id: int) -> HttpResponse:
    contact = get_object_or_404(_visible(request, pk).contacts, pk=contact_id)
    form = bound(request, ContactForm, user=request.user, contact=contact)
    return _page(request, contact, form, contacts.change_contact, "Change the contact")


@allow(*PRICING)
def agreement_add(request: Request, pk: int) -> HttpResponse:
    intro = "A DSA voids the signatures of any unpublished session that holds data which it covers."
    form = bound(request, AgreementForm)
    return _page(request, _visible(request, pk), form, paperwork.add_agreement, "Add an agreement", intro)


@allow(*PRICING)
def agreement_sign(request: Request, pk: int, agreement_id: int) -> HttpResponse:
    agreement = get_object_or_404(_visible(request, pk).agreements, pk=agreement_id)
    return _page(request, agreement, bound(request, SignedCopyForm), paperwork.sign_agreement, "Attach the signed copy")


@allow(*SENIORS)
def agreement_end(request: Request, pk: int, agreement_id: int) -> HttpResponse:
    agreement = get_object_or_404(_visible(request, pk).agreements, pk=agreement_id)
    form = bound(request, EndForm, initial={"ends": agreement.ends or clock.today()})
    return _page(request, agreement, form, paperwork.end_agreement, "End or extend the agreement")


@allow(*DESK)
def diligence_add(request: Request, pk: int, kind: str) -> HttpResponse:
    if kind not in DILIGENCE:
        raise Http404
    form = bound(request, DiligenceForm, initial={"date": clock.today(request.user.zone)})
    return _page(request, _visible(request, pk), form, paperwork.record_diligence, *DILIGENCE[kind], kind=kind)


@allow(*DESK)
def policy_notice(request: Request) -> HttpResponse:
    among = Submitter.objects.in_full(request.user).of_status(*set(Status) - {Status.EXCLUDED}).order_by("key")
    due = [each.pk for each in among if any(due.task == "policy_notice" for due in due_for(each))]
    initial = {"submitters": due, "date": clock.today(request.user.zone)}
    return form_page(
        request,
        bound(request, PolicyNoticeForm, among=among, initial=initial),
        lambda data: paperwork.record_policy_notice(request.user, **data),
        title="Record the yearly policy notice",
        intro="Send your policy in your usual way, then record it here. Those for whom it is due are ticked.",
        button="Record",
        back=reverse("submitters_due"),
        done="Recorded.",
    )


def _visible(request: Request, pk: int) -> Submitter:
    return get_object_or_404(Submitter.objects.in_full(request.user), pk=pk)


def _page(
    request: Request, target: Any, form: BaseForm, action: Callable[..., Any], title: str, intro: str = "", **fixed: str
) -> HttpResponse:
    """`target` is a submitter, or one of its records."""
    submitter = getattr(target, "submitter", target)
    return form_page(
        request,
        form,
        lambda data: action(request.user, target, **data, **fixed),
        title=title,
        intro=intro,
        button="Save",
        back=came_from(request, submitter.get_absolute_url()),
        done="Saved.",
    )
