from typing import Any

from django import forms

from pricing_desk.common.forms import Day, Prose
from submissions.actions.documents import LARGEST
from submissions.models import Agreement, Submitter


class Attachment(forms.FileField):
    def __init__(self, **kwargs: Any) -> None:
        super().__init__(help_text=f"Any kind of file, up to {LARGEST // 2**20} MB.", **kwargs)


class AgreementForm(forms.Form):
    kind = forms.ChoiceField(choices=Agreement.Kind.choices)
    starts = Day(label="First day", required=False, help_text="Blank covers everything that the company has sent.")
    ends = Day(label="Last day", required=False, help_text="Blank runs until it is ended.")
    file = Attachment(label="Signed copy", required=False)


class SignedCopyForm(forms.Form):
    file = Attachment(label="Signed copy")


class EndForm(forms.Form):
    ends = Day(label="Last day")


class NoteForm(forms.Form):
    """A note with a document. The action says which of them it needs."""

    note = Prose(required=False)
    file = Attachment(label="Document or correspondence", required=False)


class DiligenceForm(NoteForm):
    date = Day()
    field_order = ["date"]


class PolicyNoticeForm(forms.Form):
    submitters = forms.ModelMultipleChoiceField(
        Submitter.objects.none(), label="Sent to", widget=forms.CheckboxSelectMultiple
    )
    date = Day(label="Sent on")
    note = Prose(rows=2, required=False)

    def __init__(self, *args: Any, among: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.fields["submitters"].queryset = among  # type: ignore[attr-defined]
