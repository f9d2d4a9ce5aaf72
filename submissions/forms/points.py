from typing import Any
from uuid import uuid4

from django import forms

from indices.engine import Methodology
from indices.engine.methodology import LADDERS, TWO_SIDED
from indices.engine.units import KILOGRAMS
from pricing_desk.common.forms import ConfirmableForm, Figure, Moment, Prose
from pricing_desk.common.templatetags.desk import words, zone_name
from submissions.models import DataPoint, Submitter
from submissions.models.points import REPORTED, Channel, Kind, Side, Vat, WeightBasis
from submissions.models.submitters import name_key
from submissions.names import ANONYMOUS, bare_words

ATTRIBUTE = "attribute_"
QUICK = ("source", "kind", "side", "price", "volume")


def submitters_in(market_id: int) -> Any:
    return Submitter.objects.filter(coverage__market=market_id, coverage__ended=False).order_by("key")


class PointForm(ConfirmableForm):
    """What a source reports. `cleaned_data` is ready for the entering and amending actions."""

    source = forms.CharField(max_length=200, widget=forms.TextInput({"list": "sources", "autocomplete": "off"}))
    kind = forms.ChoiceField(choices=Kind.choices)
    side = forms.ChoiceField(choices=[("", "By its role"), *Side.choices], required=False)
    price = Figure()
    volume = Figure(required=False)
    received_at = Moment(required=False)
    channel = forms.ChoiceField(choices=Channel.choices)
    price_unit = forms.CharField(max_length=20, required=False)
    volume_unit = forms.ChoiceField(required=False)
    credit_days = forms.IntegerField(label="Days of credit", min_value=0, required=False)
    vat = forms.ChoiceField(label="VAT", choices=[("", "As the base"), *Vat.choices], required=False)
    weight_basis = forms.ChoiceField(choices=[("", "As the base"), *WeightBasis.choices], required=False)
    weight_deviation_pct = Figure(label="Weight deviation, %", required=False)
    deal_ref = forms.CharField(label="Deal reference", max_length=100, required=False)
    counterparty = forms.CharField(max_length=200, required=False)
    side_terms = forms.CharField(max_length=500, required=False)
    heard = forms.BooleanField(label="Heard, not from a party", required=False)
    firm = forms.BooleanField(label="Firm bid or offer", required=False)
    open_market = forms.BooleanField(label="Open-market data", required=False)
    related_party = forms.BooleanField(label="Related parties", required=False)
    notes = Prose(rows=1, required=False)

    def __init__(self, *args: Any, methodology: Methodology, market_id: int, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.market_id, fields = market_id, self.fields
        fields["price"].label = f"Price, {methodology.price_unit}"
        fields["volume"].label = f"Volume, {methodology.volume_unit}"
        fields["received_at"].label = f"Received ({zone_name()} time; blank is now)"
        fields["price_unit"].widget.attrs["placeholder"] = methodology.price_unit
        units = [(unit, unit) for unit in KILOGRAMS]
        fields["volume_unit"].choices = [("", f"As the price ({methodology.volume_unit})"), *units]  # type: ignore[attr-defined]
        applies = {
            "vat": "vat" in methodology.base,
            "weight_basis": "weight_basis" in methodology.base,
            "weight_deviation_pct": "weight_basis" in methodology.base,
            "open_market": methodology.method in LADDERS,
        }
        for name in (name for name, applying in applies.items() if not applying):
            del fields[name]
        if methodology.method not in TWO_SIDED:
            fields["side"].label = "Side (optional)"
        for name in methodology.attributes:
            hint = " or ".join(methodology.base.get(name, ())) or str(methodology.ranges[name])
            widget = forms.TextInput({"placeholder": hint, "autocomplete": "off"})
            label = words(name).capitalize()
            fields[ATTRIBUTE + name] = forms.CharField(label=label, max_length=100, required=False, widget=widget)
        self.order_fields([*QUICK, "received_at", "channel", *(ATTRIBUTE + name for name in methodology.attributes)])

    def clean_source(self) -> Submitter | None:
        """The whole name, or enough of it to mean only one company."""
        typed, known = name_key(self.cleaned_data["source"]), submitters_in(self.market_id)
        if typed == name_key(ANONYMOUS):
            return None
        found = list(known.filter(key=typed)) or list(known.filter(key__contains=typed)[:4])
        if not found and (bare := bare_words(typed).strip()):
            found = [each for each in known if bare in bare_words(each.name)][:4]
        if len(found) > 1:
            raise forms.ValidationError(f"Which one: {', '.join(each.name for each in found)}?")
        if not found:
            raise forms.ValidationError(f"No submitter in this market has that name. Add it, or write {ANONYMOUS}.")
        return found[0]

    def clean(self) -> dict[str, Any]:
        data = self.cleaned_data
        data["submitter"], data["credit_days"] = data.pop("source", None), data.get("credit_days") or 0
        stated = [name for name in data if name.startswith(ATTRIBUTE)]
        data["attributes"] = {name.removeprefix(ATTRIBUTE): data.pop(name) for name in stated}
        return data

    def quick(self) -> list[forms.BoundField]:
        return [self[name] for name in QUICK]

    def more(self) -> list[forms.BoundField]:
        return [field for field in self.visible_fields() if field.name not in QUICK]

    def more_in_use(self) -> bool:
        """Nothing that will be stored, and no error, may be folded away."""
        return any(field.errors or (field.value() and field.name != "channel") for field in self.more())


class EntryForm(PointForm):
    entry_key = forms.CharField(max_length=100, widget=forms.HiddenInput, initial=lambda: uuid4().hex)


class AmendForm(PointForm):
    seen = forms.CharField(max_length=64, widget=forms.HiddenInput)
    reason = Prose(rows=2, label="Reason for the amendment")

    def __init__(self, *args: Any, point: DataPoint, methodology: Methodology, **kwargs: Any) -> None:
        initial = {name: getattr(point, name) for name in REPORTED} | {"seen": point.row_digest()}
        initial |= {ATTRIBUTE + name: value for name, value in point.attributes.items()}
        initial["source"] = point.submitter.name if point.submitter else ANONYMOUS
        super().__init__(
            *args, methodology=methodology, market_id=point.instrument.market_id, initial=initial, **kwargs
        )
        self.fields["received_at"].label = f"Received ({zone_name()} time)"
        self.fields["source"].widget.attrs["list"] = "amend-sources"  # its dialog opens over the entry form
