from typing import Any

from django import forms

from indices.averaging import METHODS, PERIODS
from indices.models import Instrument
from pricing_desk.accounts.models import Market, User
from pricing_desk.accounts.roles import Role
from pricing_desk.common.forms import Day

SPANS = {"3m": ("3 months", 3), "1y": ("1 year", 12), "5y": ("5 years", 60), "all": ("All", 2400)}
MOST_COMPARED = 3


class BookForm(forms.Form):
    q = forms.CharField(label="Code or name", required=False, max_length=100, widget=forms.SearchInput)
    market = forms.ChoiceField(required=False)

    def __init__(self, *args: Any, markets: list[tuple[str, str]], **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.fields["market"].choices = [("", "All"), *markets]  # type: ignore[attr-defined]


class DateForm(forms.Form):
    date = Day(required=False)


class DownloadForm(forms.Form):
    what = forms.ChoiceField(choices=[(each, each) for each in ("latest", "history", "averages")])
    format = forms.ChoiceField(choices=[(each, each) for each in ("csv", "xlsx")])
    code = forms.CharField(required=False, max_length=40)
    q = forms.CharField(required=False, max_length=100)
    market = forms.CharField(required=False, max_length=100)
    date = Day(required=False)
    period = forms.ChoiceField(required=False, choices=[(each, each) for each in PERIODS])
    method = forms.ChoiceField(required=False, choices=[(each, each) for each in METHODS])


class PriceCodes(forms.CharField):
    """Codes with spaces or commas between them: a list of 2,000 boxes would be no use."""

    widget = forms.Textarea({"rows": 2})

    def clean(self, value: Any) -> list[Instrument]:
        codes = set(super().clean(value).upper().replace(",", " ").split())
        found = list(Instrument.objects.filter(code__in=codes))
        if unknown := sorted(codes - {each.code for each in found}):
            raise forms.ValidationError(f"There is no price with the code {', '.join(unknown)}.")
        return found


class SubscriberForm(forms.Form):
    name = forms.CharField(max_length=200)
    people = forms.ModelMultipleChoiceField(
        User.objects.filter(role=Role.SUBSCRIBER).order_by("username"),
        required=False,
        widget=forms.CheckboxSelectMultiple,
        help_text="Accounts with the role of subscriber. An administrator adds them under People.",
    )
    markets = forms.ModelMultipleChoiceField(
        Market.objects.all(),
        label="Whole markets",
        required=False,
        widget=forms.CheckboxSelectMultiple,
        help_text="Every price in them, and any that is added later.",
    )
    prices = PriceCodes(label="Single prices", required=False, max_length=20_000, help_text="Their codes.")
    active = forms.BooleanField(required=False, initial=True, help_text="Untick it to stop all access and deliveries.")


class AddressForm(forms.Form):
    address = forms.CharField(max_length=500, help_text="An email address, or a webhook's https:// address.")
    wants_prices = forms.BooleanField(label="Send each price", required=False, initial=True)
    wants_averages = forms.BooleanField(label="Send each average when its period closes", required=False)
