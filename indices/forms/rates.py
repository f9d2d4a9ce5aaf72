from typing import Any

from django import forms

from indices.forms.fields import Suggesting
from indices.rates import known_pairs
from pricing_desk.common.forms import ConfirmableForm, Day, Figure, Prose


class RateDayForm(forms.Form):
    pair = forms.CharField(max_length=6, help_text="USDMXN is pesos for one dollar.")
    date = Day(help_text="USDMXN is dated by the Official Gazette: the banking day after it was determined.")

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.fields["pair"].widget = Suggesting(known_pairs())


class RateForm(ConfirmableForm, RateDayForm):
    value = Figure(label="Rate")


class NoRateForm(RateDayForm):
    reason = Prose(rows=2, label="Why there is none")


class AmendmentForm(ConfirmableForm):
    value = Figure(label="Rate", required=False, help_text="Leave it empty if the day has no rate.")
    reason = Prose(rows=2)
