from dataclasses import replace
from functools import partial
from typing import Any

from django import forms

from indices.actions.spreads import adjustable
from indices.engine import Methodology, Spread
from indices.forms.tables import StartedTableForm
from indices.models import Proposal, SpreadTable
from indices.readers import read_spreads
from pricing_desk.common.forms import Day, Figure, Prose
from pricing_desk.common.refusals import Refused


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


class SpreadsForm(SpreadProposalForm, StartedTableForm):
    attribute = forms.ChoiceField(help_text="A table with an “attribute” column can hold several.")
    curve = forms.BooleanField(label="A curve: values between these numbers lie on straight lines", required=False)
    ends = forms.BooleanField(label="No table: end this attribute's spreads", required=False)
    basis = forms.ChoiceField(choices=SpreadTable.Basis.choices[:2])
    field_order = ["attribute", "pasted", "file", "curve", "ends", "basis", "effective_from", "observed_since", "note"]

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.fields["attribute"].choices = [(name, name) for name in adjustable(self.methodology)]  # type: ignore[attr-defined]
        self.fields["file"].label, self.fields["pasted"].label = "Or a file", "Premiums over the base"
        self.fields["pasted"].help_text = (
            f"Type one a line under the header, or paste from a spreadsheet. Amounts are in "
            f"{self.methodology.price_unit}, and a discount is negative. The table replaces the last one whole."
        )

    @property
    def terms(self) -> dict[str, Any]:
        return {name: self.cleaned_data.get(name) for name in (*SpreadProposalForm.base_fields, "basis")}

    def tables(self) -> dict[str, list[Spread]]:
        """Each attribute's spreads. Call it inside the action, since the reader may refuse."""
        chosen, methodology = self.cleaned_data["attribute"], self.methodology
        if self.cleaned_data["ends"]:
            return {chosen: []}
        reader = partial(
            read_spreads, attributes=methodology.attributes, attribute=chosen, price_unit=methodology.price_unit
        )
        tables: dict[str, list[Spread]] = {}
        for spread in self.read(reader):
            curve = self.cleaned_data["curve"] and spread.attribute == chosen
            tables.setdefault(spread.attribute, []).append(replace(spread, curve=curve))
        if not tables:
            raise Refused("The table has no spreads. Add some, or tick the box that ends them.", "pasted")
        return tables


class DecisionForm(forms.Form):
    committee_review = Prose(label="The committee's review", help_text="Its date, and what it concluded.")
    note = Prose(rows=2, required=False)

    def __init__(self, *args: Any, proposal: Proposal, approve: bool, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        if not (approve and getattr(proposal, "observed_since", None) and proposal.instrument.methodology.spread_study):
            del self.fields["committee_review"]
        if not approve:
            self.fields["note"].label, self.fields["note"].required = "Reason", True
