from typing import Any

from django import forms

from pricing_desk.accounts.models import Market
from pricing_desk.accounts.people import zones
from pricing_desk.accounts.roles import EVERYONE


class ZoneForm(forms.Form):
    zone = forms.ChoiceField(label="Time zone", choices=lambda: [(zone, zone) for zone in zones()], initial="UTC")


class PersonForm(ZoneForm):
    field_order = ["username", "name", "email", "role", "markets", "zone", "password", "is_active"]

    username = forms.CharField(max_length=60)
    name = forms.CharField(max_length=100, required=False)
    email = forms.EmailField(required=False, help_text="For notifications and password resets.")
    role = forms.ChoiceField(choices=[(role.value, role.label) for role in EVERYONE])
    markets = forms.ModelMultipleChoiceField(
        Market.objects.all(),
        required=False,
        widget=forms.CheckboxSelectMultiple,
        help_text="Reporters and senior reporters see source data only in these. Editors and compliance see all.",
    )
    password = forms.CharField(
        label="New password",
        required=False,
        strip=False,
        widget=forms.PasswordInput({"autocomplete": "new-password"}),
        help_text="At least 12 characters. Blank sets none: a new person then needs an email address, to reset it.",
    )
    is_active = forms.BooleanField(label="Active", required=False, initial=True)
    forget_second_factor = forms.BooleanField(label="Remove their second factor, for a lost phone", required=False)

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        del self.fields["username" if self.initial else "forget_second_factor"]


class MarketForm(forms.Form):
    name = forms.CharField(max_length=100)


class TokenForm(forms.Form):
    label = forms.CharField(max_length=80, help_text="What will use it, such as “settlement spreadsheet”.")
