from typing import Any

from django import forms

from indices.forms.tables import StartedTableForm
from indices.models import CalendarDay, Instrument
from pricing_desk.common.forms import Day


class DayForm(forms.Form):
    date = Day()
    kind = forms.ChoiceField(label="It is", choices=CalendarDay.Kind.choices)
    moved_to = Day(required=False, help_text="Only for moved sessions.")
    name = forms.CharField(label="Name or reason", max_length=100)
    instrument = forms.ModelChoiceField(
        Instrument.objects.none(),
        label="For",
        required=False,
        to_field_name="code",
        empty_label="Every price on this calendar",
        help_text="A price made from this one does not follow by itself: change it too.",
    )
    announce = forms.BooleanField(label="Tell the subscribers, with this name or reason", required=False)

    def __init__(self, *args: Any, prices: list[Instrument], **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.fields["instrument"].queryset = Instrument.objects.filter(pk__in=[each.pk for each in prices])  # type: ignore[attr-defined]


class HolidayListForm(StartedTableForm):
    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.initial["pasted"] = "date,name,kind\n"
        self.fields["pasted"].help_text = "The kind is holiday, or working for a make-up day."


class ConfirmationForm(forms.Form):
    through = Day(label="Checked against the official notices through")
