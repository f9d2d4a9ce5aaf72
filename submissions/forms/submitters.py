from typing import Any

from django import forms

from pricing_desk.accounts.models import Market, User
from submissions.models import Submitter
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


class NewSubmitterForm(SubmitterForm):
    status = forms.ChoiceField(
        choices=[(each.value, each.label) for each in (Status.PROBATION, Status.APPLICANT, Status.APPROVED)],
        help_text="An index takes data from approved sources only. A senior reporter or an editor approves.",
    )
    dsa = forms.BooleanField(label="Its data is under a Data Submitter Agreement", required=False)
