from typing import Any

from django import forms
from django.db.models import Q, QuerySet

from pricing_desk.accounts.models import Market, User
from pricing_desk.accounts.roles import Role
from pricing_desk.common.forms import ConfirmableForm, Prose
from submissions.models import Contact, Submitter
from submissions.models.submitters import Status


class SubmitterForm(forms.Form):
    name = forms.CharField(label="Company", max_length=200)
    group = forms.CharField(
        label="Corporate group", max_length=200, required=False, help_text="A group's companies count as one source."
    )
    market_role = forms.ChoiceField(choices=Submitter.MarketRole.choices)
    markets = forms.ModelMultipleChoiceField(Market.objects.none(), widget=forms.CheckboxSelectMultiple)

    def __init__(self, *args: Any, user: User, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.fields["markets"].queryset = Market.objects.filter(pk__in=user.market_ids)  # type: ignore[attr-defined]


class NewSubmitterForm(SubmitterForm, ConfirmableForm):
    status = forms.ChoiceField(
        choices=[(each.value, each.label) for each in (Status.PROBATION, Status.APPLICANT, Status.APPROVED)],
        help_text="An index takes data from approved sources only. A senior reporter or an editor approves.",
    )
    dsa = forms.BooleanField(label="Its data is under a Data Submitter Agreement", required=False)

    def __init__(self, *args: Any, user: User, **kwargs: Any) -> None:
        super().__init__(*args, user=user, **kwargs)
        status: Any = self.fields["status"]
        if not user.is_senior:
            status.widget.choices = [each for each in status.choices if each[0] != Status.APPROVED]


class StatusForm(forms.Form):
    status = forms.ChoiceField(label="New status")
    reason = Prose()

    def __init__(self, *args: Any, submitter: Submitter, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        others = [(each.value, each.label) for each in Status if each != submitter.status]
        self.fields["status"].choices = [("", "Choose"), *others]  # type: ignore[attr-defined]


class ContactForm(forms.Form):
    name = forms.CharField(max_length=100)
    office = forms.ChoiceField(choices=Contact.Office.choices)
    email = forms.EmailField(max_length=254, required=False)
    phone = forms.CharField(max_length=40, required=False)
    account = forms.ModelChoiceField(
        User.objects.none(),
        label="Portal account",
        required=False,
        empty_label="None",
        help_text="It can submit for the company, and see all that the company has submitted. "
        "An administrator makes contributors' accounts.",
    )
    departed = forms.BooleanField(label="Departed, or no longer authorised", required=False)

    def __init__(self, *args: Any, user: User, contact: Contact | None = None, **kwargs: Any) -> None:
        initial = {name: getattr(contact, name) for name in self.base_fields} if contact else {}
        kwargs["initial"] = initial
        super().__init__(*args, **kwargs)
        account: Any = self.fields["account"]
        free = Q(role=Role.CONTRIBUTOR, is_active=True, contact=None)
        account.queryset = User.objects.filter(free | Q(pk=contact and contact.account_id)).order_by("username")
        account.label_from_instance = User.get_username
        if not user.is_senior:
            del self.fields["account"]
        if not contact:
            del self.fields["departed"]


class SearchForm(forms.Form):
    q = forms.CharField(label="Company or group", max_length=200, required=False)
    status = forms.ChoiceField(choices=[("", "Any"), *Status.choices], required=False)
    market = forms.ModelChoiceField(Market.objects.none(), required=False, empty_label="All of mine")

    def __init__(self, *args: Any, user: User, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.user = user
        self.fields["market"].queryset = Market.objects.filter(pk__in=user.market_ids)  # type: ignore[attr-defined]

    def found(self) -> QuerySet[Submitter]:
        visible = Submitter.objects.in_full(self.user).order_by("key")
        return visible.matching(**self.cleaned_data) if self.is_valid() else visible.none()
