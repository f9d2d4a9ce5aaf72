from typing import Any

from django import forms

from indices.engine import Methodology
from indices.feed.forms import PriceCodes
from pricing_desk.common.forms import ConfirmableForm, Figure, Prose
from reviews.actions.corrections import NEVER_GROUNDS
from reviews.actions.notices import WRITTEN
from reviews.models import Decision, Signature
from reviews.models.sessions import Ground

Kind = Decision.Kind


class DecisionForm(forms.Form):
    """Only the fields that the kind of decision has."""

    category = forms.ChoiceField(choices=[("", "Choose…"), *Decision.Category.choices])
    amount = Figure()
    low = Figure()
    high = Figure()
    rationale = Prose(help_text="The reviewers and compliance read this. Subscribers do not.")

    def __init__(self, *args: Any, kind: str, is_range: bool, unit: str, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        labels: dict[str, dict[str, str]] = {
            Kind.DISCARD: {"category": "Category"},
            Kind.ADJUST: {"amount": f"Amount to add, {unit}"},
            Kind.MOVE: {"amount": f"Move since the last price, {unit}"},
            Kind.JUDGMENT: {"low": f"Low, {unit}", "high": f"High, {unit}"}
            if is_range
            else {"amount": f"Figure, {unit}"},
        }
        wanted = {**labels.get(kind, {}), "rationale": "Note" if kind == Kind.CONTEXT else "Rationale"}
        self.fields = {name: self.fields[name] for name in wanted}
        for name, label in wanted.items():
            self.fields[name].label = label


class SignForm(ConfirmableForm):
    tier = forms.ChoiceField(choices=Signature.Tier.choices)
    digest = forms.CharField(max_length=64)
    comment = Prose(required=False)


class CommentForm(forms.Form):
    text = Prose(label="Comment")


class CommentaryForm(ConfirmableForm):
    commentary = Prose(
        rows=6,
        required=False,
        help_text="Published with the price. Name no source, and quote no data that is under a DSA.",
    )


class PublicReasonForm(ConfirmableForm):
    reason = Prose(help_text="Subscribers read this in the notice.")


class CorrectionForm(PublicReasonForm):
    field_order = ["ground", "reason"]

    ground = forms.ChoiceField()
    rationale_only = forms.BooleanField(label="The figure is right: correct the rationale alone", required=False)

    def __init__(self, *args: Any, methodology: Methodology, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        # The grounds that are never allowed are listed too, so that nobody files one under another name.
        allowed = [(ground, Ground(ground).label) for ground in methodology.correction_grounds]
        never = [(ground, f"{label} (never a ground)") for ground, label in NEVER_GROUNDS.items()]
        self.fields["ground"].choices = [("", "Choose…"), *allowed, *never]  # type: ignore[attr-defined]


class BatchForm(forms.Form):
    comment = forms.CharField(label="Comment, or the rationale for a rollover", max_length=4000, required=False)


class NoticeForm(ConfirmableForm):
    kind = forms.ChoiceField(choices=[(kind.value, kind.label) for kind in WRITTEN])
    title = forms.CharField(max_length=200)
    body = Prose(rows=5, label="Text")
    prices = PriceCodes(
        required=False, max_length=20_000, help_text="Their codes. With none, every subscriber gets it."
    )
