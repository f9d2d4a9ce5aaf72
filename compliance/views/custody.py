"""Compliance's own care of the record: checkpoints, auditors' access, and erasure."""

from typing import Any

from django import forms
from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse

from compliance import retention, signing
from compliance.checkpoints import make_checkpoint
from compliance.models import Checkpoint, Grant
from compliance.trail import grants
from indices.models import Instrument
from pricing_desk.accounts.access import Request, allow
from pricing_desk.accounts.models import User
from pricing_desk.accounts.roles import Role
from pricing_desk.common.forms import Day, Prose, ReasonForm
from pricing_desk.common.pages import bound, form_page, page_of
from pricing_desk.ledger.journal import record
from pricing_desk.ledger.models import Entry
from pricing_desk.ledger.verification import retention_horizon
from submissions.models import Contact, Submitter

FOR_GOOD = "This cannot be undone. The reason goes into the trail for ever, so do not name the person in it."


class GrantForm(forms.Form):
    auditor = forms.ModelChoiceField(
        User.objects.filter(role=Role.AUDITOR, is_active=True), help_text="An administrator adds one under People."
    )
    prices: forms.Field = forms.ModelMultipleChoiceField(None, widget=forms.SelectMultiple({"size": 8}))
    first = Day(label="First date")
    last = Day(label="Last date")
    expires_on = Day(label="Access ends after")
    purpose = Prose(2)

    def __init__(self, *args: Any, user: User) -> None:
        super().__init__(*args)
        field: Any = self.fields["prices"]
        field.queryset = Instrument.objects.visible_to(user).filter(live_since__isnull=False)
        field.label_from_instance = lambda price: f"{price.code} {price.name}"


class PersonErasureForm(forms.Form):
    person = forms.ModelChoiceField(
        User.objects.filter(is_active=False).order_by("username"), help_text="Only someone who has been deactivated."
    )
    reason = Prose(2)


class ContactErasureForm(forms.Form):
    contact: forms.Field = forms.ModelChoiceField(
        None, help_text="Only one who is marked as departed on their company's page."
    )
    reason = Prose(2)

    def __init__(self, *args: Any, user: User) -> None:
        super().__init__(*args)
        field: Any = self.fields["contact"]
        field.queryset = Contact.objects.filter(departed=True, submitter__in=Submitter.objects.visible_to(user))
        field.queryset = field.queryset.select_related("submitter").order_by("submitter__name", "name")
        field.label_from_instance = lambda contact: f"{contact.submitter}: {contact.name}"


@allow(Role.COMPLIANCE)
def checkpoints(request: Request) -> HttpResponse:
    if request.method == "POST":
        make_checkpoint(request.user)
        messages.success(request, "The checkpoint is made. Download it and store it away from the desk.")
        return redirect("checkpoints")
    key = signing.public_key() if signing.key_file().exists() else ""
    page = page_of(request, Checkpoint.objects.select_related("by").order_by("-id"), 30)
    return render(request, "compliance/checkpoints.html", {"page": page, "key": key})


@allow(Role.COMPLIANCE)
def checkpoint_download(request: Request, pk: int) -> HttpResponse:
    checkpoint = get_object_or_404(Checkpoint, pk=pk)
    record(request.user, "checkpoint.exported", about=checkpoint)
    headers = {"Content-Disposition": f'attachment; filename="{checkpoint.file_name}"'}
    return HttpResponse(checkpoint.content, "application/json", headers=headers)


@allow(Role.COMPLIANCE)
def auditors(request: Request) -> HttpResponse:
    page = page_of(request, Grant.objects.select_related("auditor", "granted_by").order_by("-id"))
    return render(request, "compliance/auditors.html", {"page": page})


@allow(Role.COMPLIANCE)
def grant_add(request: Request) -> HttpResponse:
    return form_page(
        request,
        bound(request, GrantForm, user=request.user),
        lambda data: grants.grant_access(request.user, **data),
        title="Give an auditor access",
        button="Give access",
        back=reverse("auditors"),
        intro="They can read these prices' stories and trail, with the sources' names, and change nothing.",
    )


@allow(Role.COMPLIANCE)
def grant_end(request: Request, pk: int) -> HttpResponse:
    grant = get_object_or_404(Grant, pk=pk)
    return form_page(
        request,
        bound(request, ReasonForm),
        lambda data: grants.revoke_access(request.user, grant, **data),
        title=f"End the access of {grant.auditor}",
        button="End access",
        back=reverse("auditors"),
    )


@allow(Role.COMPLIANCE)
def erasures(request: Request) -> HttpResponse:
    done = Entry.objects.filter(action__in=("records.erased", "personal_details.erased")).select_related("actor")
    context = {"page": page_of(request, done.order_by("-id")), "horizon": retention_horizon()}
    return render(request, "compliance/retention.html", context)


@allow(Role.COMPLIANCE)
def erase_person(request: Request) -> HttpResponse:
    return form_page(
        request,
        bound(request, PersonErasureForm),
        lambda data: retention.erase_person(request.user, **data),
        title="Erase a departed user's details",
        button="Erase",
        back=reverse("retention"),
        done="Their details are erased.",
        intro=FOR_GOOD,
    )


@allow(Role.COMPLIANCE)
def erase_contact(request: Request) -> HttpResponse:
    return form_page(
        request,
        bound(request, ContactErasureForm, user=request.user),
        lambda data: retention.erase_contact(request.user, **data),
        title="Erase a departed contact's details",
        button="Erase",
        back=reverse("retention"),
        done="Their details are erased.",
        intro=FOR_GOOD,
    )
