from typing import Any
from uuid import uuid4

from django import forms

from indices.models import Instrument
from indices.readers.forms import TableForm
from pricing_desk.tabular.files import MEGABYTE
from submissions.actions.contributions import LARGEST_SHEET, LONGEST_KEY
from submissions.forms.points import QUICK, PointForm
from submissions.models.points import Side

THE_DESKS = ("source", "received_at", "channel", "open_market", "confirmed")  # not a contributor's to say


def form_key() -> forms.Field:
    """Makes a form that is sent twice one submission."""
    return forms.CharField(max_length=LONGEST_KEY, widget=forms.HiddenInput, initial=lambda: uuid4().hex)


class DealForm(PointForm):
    key = form_key()

    def __init__(self, *args: Any, instrument: Instrument, **kwargs: Any) -> None:
        super().__init__(*args, methodology=instrument.methodology, market_id=instrument.market_id, **kwargs)
        for name in THE_DESKS:
            self.fields.pop(name, None)
        self.fields["side"].choices = [("", "Choose"), *Side.choices]  # type: ignore[attr-defined]
        self.fields["heard"].label = "Heard second-hand"

    def clean(self) -> dict[str, Any]:
        return {name: value for name, value in super().clean().items() if name != "submitter"}

    def quick(self) -> list[forms.BoundField]:
        return [self[name] for name in QUICK if name in self.fields]


class SheetForm(TableForm):
    code = forms.ChoiceField(label="Price, for rows that name none", required=False)
    key = form_key()
    field_order = ["code"]

    def __init__(self, *args: Any, prices: list[Instrument], **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        choices = [(each.code, f"{each.code} · {each.name}") for each in prices]
        self.fields["code"].choices = [("", "Each row has a code")] * (len(prices) > 1) + choices  # type: ignore[attr-defined]
        self.fields["file"].help_text = f"CSV, TSV, XLSX, XLS or ODS, up to {LARGEST_SHEET // MEGABYTE} MB."
