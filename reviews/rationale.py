"""The rationale that is signed and published with a price. Its facts come from the calculation alone."""

from typing import Any

from indices.engine import DerivedInputs, Inputs, Result


def draft_rationale(inputs: Inputs | DerivedInputs, result: Result, notes: dict[str, Any]) -> dict[str, Any]:
    """`summary` is a list of sentences for subscribers. The same calculation always gives the same rationale."""
    if isinstance(inputs, DerivedInputs):
        return {"summary": list(result.explanation), "commentary": notes["commentary"]}
    summary = ["The previous price was carried over."] if result.status == "carried" else []
    if inputs.judgment:
        summary.append("The figure was set by expert judgment.")
    return {"summary": summary, "commentary": notes["commentary"]}
