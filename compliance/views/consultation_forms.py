from typing import Any

from django import forms

from compliance.models import Seat
from indices.forms.methodology import MethodologyForm
from pricing_desk.accounts.models import User
from pricing_desk.accounts.roles import STAFF
from pricing_desk.common.forms import Day, Prose


class Verdict(forms.TypedChoiceField):
    """A yes or a no that must be chosen, where a checkbox would have a default."""

    def __init__(self, yes: str, no: str, **kwargs: Any) -> None:
        super().__init__(choices={"True": yes, "False": no}, coerce="True".__eq__, widget=forms.RadioSelect, **kwargs)


class ReviewForm(forms.Form):
    outline = Prose(label="Outline", help_text="Subscribers read this and the rationale.")
    rationale = Prose()
    closes_on = Day(label="Comments close", help_text="At least a month, or 20 working days, after the notice.")


class CessationForm(ReviewForm):
    effective_on = Day(label="Effective date")


class ChangeForm(CessationForm, MethodologyForm):
    material = Verdict("Material: it may change the price's level", "Immaterial: it cannot", label="Weight")


class ExtensionForm(forms.Form):
    closes_on = Day(label="Comments close")
    effective_on = Day(label="Effective date")
    reason = Prose(help_text="Subscribers read this.")


class CommentForm(forms.Form):
    sender = forms.CharField(label="Company that sent it", max_length=200)
    text = Prose(5, label="Comment")
    public = forms.BooleanField(label="Other subscribers may read it, without the sender's name", required=False)


class DecisionForm(forms.Form):
    decision = Prose(5, help_text="Subscribers read this in the decision notice. Quote no confidential comment.")


class RecommendationForm(DecisionForm):
    effective_on = Day(label="Effective date")


class VoteForm(forms.Form):
    round = forms.IntegerField(widget=forms.HiddenInput)
    approves = Verdict("Approve", "Do not approve", label="Your vote")
    note = Prose(2, required=False)


class SeatForm(forms.Form):
    holder = forms.ModelChoiceField(
        User.objects.filter(role__in=STAFF, is_active=True).order_by("username"), label="Person"
    )
    kind = forms.ChoiceField(label="Seat", choices=Seat.Kind)
