from typing import Any

from django import forms
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, render
from django.urls import reverse

from compliance.governance import declarations as actions
from pricing_desk.accounts.access import Request, allow
from pricing_desk.accounts.models import Assignment, Market, User
from pricing_desk.accounts.roles import STAFF, Role
from pricing_desk.common.forms import Day, Prose, ReasonForm
from pricing_desk.common.pages import bound, form_page


class InterestsForm(forms.Form):
    conflicts = forms.ModelMultipleChoiceField(
        Market.objects.all(),
        required=False,
        widget=forms.CheckboxSelectMultiple,
        label="Markets in which I have a conflict of interest",
        help_text="Tick none to declare that you have none. A tick bars you from that market at once.",
    )
    text = Prose(label="Holdings, employment or relationships that bear on our prices", required=False)


class ConductForm(forms.Form):
    text = forms.CharField(label="The edition of the code that I have read, and accept", max_length=200)


class TrainingForm(forms.Form):
    text = forms.CharField(label="Course", max_length=200)
    on = Day(label="Completed on")


@allow(*STAFF)
def declarations(request: Request) -> HttpResponse:
    context = _record_of(request.user)
    if request.user.role == Role.COMPLIANCE:
        staff = User.objects.filter(role__in=STAFF, is_active=True).prefetch_related("assignments__market")
        context["everyone"] = actions.standings(staff.order_by("username")).items()
    return render(request, "compliance/declarations.html", context)


@allow(Role.COMPLIANCE)
def declarations_of(request: Request, pk: int) -> HttpResponse:
    return render(request, "compliance/declarations.html", _record_of(_staff(pk)))


@allow(*STAFF)
def declare_interests(request: Request) -> HttpResponse:
    barred = request.user.assignments.filter(barred=True).values_list("market", flat=True)
    return form_page(
        request,
        bound(request, InterestsForm, initial={"conflicts": list(barred)}),
        lambda data: actions.declare_interests(request.user, **data),
        title="Declare your interests",
        button="Declare",
        back=reverse("declarations"),
        intro="Once a year, and whenever something changes. Only you and compliance read it.",
    )


@allow(*STAFF)
def accept_conduct(request: Request) -> HttpResponse:
    return form_page(
        request,
        bound(request, ConductForm),
        lambda data: actions.accept_conduct(request.user, **data),
        title="Accept the code of conduct",
        button="I accept it",
        back=reverse("declarations"),
    )


@allow(Role.COMPLIANCE)
def record_training(request: Request, pk: int) -> HttpResponse:
    person = _staff(pk)
    return form_page(
        request,
        bound(request, TrainingForm),
        lambda data: actions.record_training(request.user, person, **data),
        title=f"Record training for {person}",
        button="Record",
        back=reverse("declarations_of", args=[pk]),
    )


@allow(Role.COMPLIANCE)
def lift_bar(request: Request, pk: int) -> HttpResponse:
    assignment = get_object_or_404(Assignment, pk=pk)
    return form_page(
        request,
        bound(request, ReasonForm),
        lambda data: actions.lift_bar(request.user, assignment, **data),
        title=f"Let {assignment.user} back into {assignment.market}",
        button="Lift the bar",
        back=reverse("declarations_of", args=[assignment.user_id]),
    )


def _staff(pk: int) -> User:
    return get_object_or_404(User, role__in=STAFF, pk=pk)


def _record_of(person: User) -> dict[str, Any]:
    return {
        "person": person,
        "standings": actions.standings([person])[person],
        "bars": person.assignments.filter(barred=True).select_related("market"),
        "made": person.declarations.order_by("-on", "-id"),
    }
