from typing import Any

from django import forms

from indices.actions.spreads import adjustable
from indices.engine import Methodology
from indices.forms.spreads import SpreadProposalForm
from pricing_desk.common.forms import Day, Prose


class FitForm(forms.Form):
    attribute = forms.ChoiceField()
    curve = forms.BooleanField(
        label="Fit",
        widget=forms.Select(choices=[("", "A spread for each value"), ("yes", "A curve over numbers")]),
        required=False,
    )
    first = Day(label="From")
    last = Day(label="To")

    def __init__(self, *args: Any, methodology: Methodology, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.fields["attribute"].choices = [(name, name) for name in adjustable(methodology)]  # type: ignore[attr-defined]


class FitProposalForm(SpreadProposalForm):
    digest = forms.CharField(widget=forms.HiddenInput)
    field_order = ["effective_from", "observed_since"]


class StudyForm(forms.Form):
    changed = forms.MultipleChoiceField(
        label="Spreads that have changed",
        required=False,
        widget=forms.CheckboxSelectMultiple,
        help_text="Each is then observed for two months. Tick it again each month while the change lasts.",
    )
    finding = Prose(label="What the study found", help_text="From these deals, and from what the market says.")

    def __init__(self, *args: Any, methodology: Methodology, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.fields["changed"].choices = [(name, name) for name in adjustable(methodology)]  # type: ignore[attr-defined]


class CommitteeForm(forms.Form):
    committee_review = Prose(label="The committee's review", help_text="Its date, and what it concluded.")
