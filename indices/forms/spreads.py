from dataclasses import replace
from typing import Any

from django import forms

from indices.actions.spreads import adjustable
from indices.engine import Methodology
from indices.forms.tables import TableForm
from indices.models import Proposal, SpreadTable
from indices.readers import read_spreads
from pricing_desk.common.forms import Day, Figure, Prose


class ProposalForm(forms.Form):
    effective_from = Day(help_text="The first session date that it applies to.")
    note = Prose(rows=2, label="Where the figures come from")


class InterestRateForm(ProposalForm):
    percent = Figure(label="Yearly rate (%)")
    field_order = ["percent"]


class SpreadProposalForm(ProposalForm):
    observed_since = Day(help_text="It can be approved, and take effect, two months after this date.")

    def __init__(self, *args: Any, methodology: Methodology, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.methodology = methodology
        if not methodology.spread_study:
            del self.fields["observed_since"]


class SpreadsForm(SpreadProposalForm, TableForm):
    """`cleaned_data["tables"]` holds each attribute's spreads."""

    attribute = forms.ChoiceField(help_text="A table with an “attribute” column can hold several.")
    curve = forms.BooleanField(label="A curve: values between these numbers lie on straight lines", required=False)
    ends = forms.BooleanField(label="No table: end this attribute's spreads", required=False)
    basis = forms.ChoiceField(choices=SpreadTable.Basis.choices[:2])
    field_order = ["attribute", "rows", "file", "curve", "ends", "basis", "effective_from", "observed_since", "note"]

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.fields["attribute"].choices = [(name, name) for name in adjustable(self.methodology)]  # type: ignore[attr-defined]
        self.fields["rows"].label = "Premiums over the base"
        self.fields["rows"].help_text = (
            f"Type under the header, as X,4.5, or paste from a spreadsheet. Amounts are in "
            f"{self.methodology.price_unit}, and a discount is negative. The table replaces the last one whole."
        )

    def clean(self) -> dict[str, Any]:
        data, methodology = self.cleaned_data, self.methodology
        if not (attribute := data.pop("attribute", None)):
            return data
        curve = data.pop("curve")
        if data.pop("ends"):
            terms = {name: data[name] for name in (*SpreadProposalForm.base_fields, "basis") if name in data}
            return {**terms, "tables": {attribute: []}}
        known = {"attributes": methodology.attributes, "attribute": attribute, "price_unit": methodology.price_unit}
        spreads = self.read(lambda file, options: read_spreads(file, options, **known))  # type: ignore[arg-type]
        if spreads == []:
            self.add_error(None, "The table has no spreads. Add some, or tick the box that ends them.")
        data["tables"] = {}
        for spread in spreads or ():
            data["tables"].setdefault(spread.attribute, []).append(
                replace(spread, curve=curve and spread.attribute == attribute)
            )
        return data


class DecisionForm(forms.Form):
    committee_review = Prose(label="The committee's review", help_text="Its date, and what it concluded.")
    note = Prose(rows=2, required=False)

    def __init__(self, *args: Any, proposal: Proposal, approve: bool, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        if not (approve and getattr(proposal, "observed_since", None) and proposal.instrument.methodology.spread_study):
            del self.fields["committee_review"]
        if not approve:
            self.fields["note"].label, self.fields["note"].required = "Reason", True
