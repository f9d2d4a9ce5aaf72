from typing import Any

from django import forms
from django.db.models import F
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, render
from django.urls import reverse

from compliance.governance import complaints as actions
from compliance.models import Complaint, ComplaintStep
from compliance.views.acting import act_on
from compliance.views.consultation_forms import Verdict
from indices.feed.entitlements import entitled_instruments
from indices.models import PublishedPrice
from pricing_desk.accounts.access import Request, allow
from pricing_desk.accounts.roles import DESK, SENIORS, Role
from pricing_desk.common.forms import ConfirmableForm, Prose
from pricing_desk.common.pages import bound, form_page, page_of

READ_OUTSIDE = "The subscriber reads this, so name no source and give no input."


class QueryForm(forms.Form):
    text = Prose(5, label="Your question or concern")
    formal = forms.BooleanField(label="This is a formal complaint: send it straight to compliance", required=False)


class ReplyForm(ConfirmableForm):
    text = Prose(5, label="Reply", help_text=READ_OUTSIDE)


class EscalationForm(ConfirmableForm):
    text = Prose(label="Why")


class OutcomeForm(ConfirmableForm):
    upheld = Verdict("Upheld", "Not upheld", label="The complaint is")
    text = Prose(5, label="Written outcome", help_text=READ_OUTSIDE)


class AppointmentForm(forms.Form):
    investigator: forms.Field = forms.ModelChoiceField(
        None, help_text="Only those who had no part in this price are listed."
    )


class NoteForm(forms.Form):
    text = Prose(label="Note", help_text="The subscriber does not see it.")


@allow(*DESK, Role.SUBSCRIBER)
def complaints(request: Request) -> HttpResponse:
    found = Complaint.objects.visible_to(request.user).select_related("price__instrument", "raised_by")
    page = page_of(request, found.order_by(F("replied_on").desc(nulls_first=True), "reply_by"))
    return render(request, "compliance/complaints.html", {"page": page})


@allow(*DESK, Role.SUBSCRIBER)
def complaint(request: Request, pk: int) -> HttpResponse:
    found, inside = _found(request, pk), request.user.role in DESK
    steps = found.steps.select_related("by").order_by("id")
    context: dict[str, Any] = {
        "complaint": found,
        "inside": inside,
        "steps": steps if inside else steps.exclude(kind=ComplaintStep.Kind.NOTE),
        "may": actions.open_to(request.user, found),
        "correction": found.correction,
    }
    return render(request, "compliance/complaint.html", context)


@allow(Role.SUBSCRIBER)
def complaint_raise(request: Request, pk: int) -> HttpResponse:
    price = get_object_or_404(PublishedPrice, instrument__in=entitled_instruments(request.user), pk=pk)
    return form_page(
        request,
        bound(request, QueryForm),
        lambda data: actions.raise_query(request.user, price, **data),
        title=f"Query {price}",
        button="Send",
        back=reverse("complaints"),
        then=Complaint.get_absolute_url,
        intro=f"We acknowledge it within {actions.TO_ACKNOWLEDGE} working days, and answer a query within "
        f"{actions.TO_ANSWER} or a complaint within {actions.TO_INVESTIGATE}.",
    )


@allow(*SENIORS, Role.COMPLIANCE)
def complaint_acknowledge(request: Request, pk: int) -> HttpResponse:
    found, form = _found(request, pk), bound(request, forms.Form)
    intro = f"The subscriber is told that a reply will come by {found.reply_by}."
    return act_on(request, found, form, actions.acknowledge, "Acknowledge it", "Send", intro=intro)


@allow(*SENIORS)
def complaint_answer(request: Request, pk: int) -> HttpResponse:
    return act_on(request, _found(request, pk), bound(request, ReplyForm), actions.answer, "Answer the query", "Send")


@allow(*SENIORS, Role.COMPLIANCE, Role.SUBSCRIBER)
def complaint_escalate(request: Request, pk: int) -> HttpResponse:
    form, intro = bound(request, EscalationForm), READ_OUTSIDE * (request.user.role in DESK)
    return act_on(
        request, _found(request, pk), form, actions.escalate, "Escalate to compliance", "Escalate", intro=intro
    )


@allow(Role.COMPLIANCE)
def complaint_appoint(request: Request, pk: int) -> HttpResponse:
    found, form = _found(request, pk), bound(request, AppointmentForm)
    form.fields["investigator"].queryset = actions.independent_people(found)  # type: ignore[attr-defined]
    return act_on(request, found, form, actions.appoint, "Appoint an investigator", "Appoint")


@allow(*DESK)
def complaint_note(request: Request, pk: int) -> HttpResponse:
    return act_on(request, _found(request, pk), bound(request, NoteForm), actions.add_note, "Add a note", "Add")


@allow(*DESK)
def complaint_conclude(request: Request, pk: int) -> HttpResponse:
    form = bound(request, OutcomeForm)
    return act_on(request, _found(request, pk), form, actions.conclude, "Write the outcome", "Send the outcome")


def _found(request: Request, pk: int) -> Complaint:
    return get_object_or_404(Complaint.objects.visible_to(request.user), pk=pk)
