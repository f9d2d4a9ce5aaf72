from typing import Any

from django import forms

from indices.forms.methodology import MethodologyForm
from indices.models import Instrument
from indices.models.instruments import State
from indices.wording import METHODS
from pricing_desk.accounts.models import Market, User
from pricing_desk.common.forms import Day, Prose

ALL = [("", "All")]


class SearchForm(forms.Form):
    q = forms.CharField(label="Code or name", required=False, max_length=100, widget=forms.SearchInput)
    market = forms.ChoiceField(required=False, choices=lambda: [*ALL, *Market.objects.values_list("code", "name")])
    method = forms.ChoiceField(required=False, choices=[*ALL, *METHODS.items()])
    state = forms.ChoiceField(required=False, choices=[*ALL, *State.choices])


class NewPriceForm(MethodologyForm):
    code = forms.CharField(max_length=40, help_text="Such as MX-HMS1-NORTH. It never changes.")
    name = forms.CharField(max_length=200)
    market = forms.ModelChoiceField(Market.objects.none(), help_text="Its reporters see the price's data.")

    def __init__(self, *args: Any, user: User, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.fields["market"].queryset = Market.objects.filter(pk__in=user.market_ids)  # type: ignore[attr-defined]


class RevisionForm(MethodologyForm):
    name = forms.CharField(max_length=200)
    reason = Prose(rows=2, label="Reason for the change")
    based_on = forms.IntegerField(widget=forms.HiddenInput)


class SwitchOnForm(forms.Form):
    instruments = forms.ModelMultipleChoiceField(
        Instrument.objects.all(),
        to_field_name="code",
        widget=forms.MultipleHiddenInput,
    )
    since = Day(label="First date", required=False, help_text="If empty, today.")
    with_inputs = forms.BooleanField(label="Also switch on the prices that they are made from", required=False)
