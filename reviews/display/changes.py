"""What differs between two calculations of one price, in words, for whoever must look at it again."""

from collections.abc import Iterator
from dataclasses import fields
from typing import Any

from indices.engine import Inputs, Point
from pricing_desk.common.templatetags.desk import figure, moment, words
from reviews.models import Calculation, Decision, Session, Signature

DECIDED = ("discarded", "readmitted", "adjustment")
SURROUNDINGS = {
    "methodology": "The methodology",
    "spreads": "The spreads",
    "interest_rate_pct": "The interest rate",
    "rates": "The exchange rates",
    "previous": "What the previous session gives",
    "weekly_volume": "The usual weekly volume",
    "reference_move": "The reference price's move",
}


def earlier_calculation(session: Session, signatures: list[Signature]) -> Calculation | None:
    """The last submission before this round, or else the one behind the price being corrected."""
    if earlier := [each for each in signatures if each.round < session.round]:
        return earlier[-1].calculation
    original = Session.objects.filter(published=session.corrects_id).first() if session.corrects_id else None
    return original.calculation if original else None


def changes(before: Calculation, after: Calculation, names: dict[int, str]) -> list[str]:
    """`names` says whose each point is."""
    found = []
    if before.result.final != after.result.final:
        found.append(f"The figure went from {before.result.final} to {after.result.final or 'none'}.")
    if isinstance(before.inputs, Inputs) and isinstance(after.inputs, Inputs):
        found += _points(before.inputs, after.inputs, names)
        differing = (name for name in SURROUNDINGS if getattr(before.inputs, name) != getattr(after.inputs, name))
        found += [f"{SURROUNDINGS[name]} changed." for name in differing]
        old, new = before.notes["decisions"], after.notes["decisions"]
        found += [f"Undone: {_decision(each, names)}" for each in old if each not in new]
        found += [_decision(each, names) for each in new if each not in old]
    if before.notes["commentary"] != after.notes["commentary"]:
        found.append("The commentary changed.")
    return found


def _points(before: Inputs, after: Inputs, names: dict[int, str]) -> Iterator[str]:
    old, new = ({point.id: point for point in inputs.points} for inputs in (before, after))
    for pk in sorted(old.keys() | new.keys()):
        point = new.get(pk) or old[pk]
        what = f"{names.get(pk, 'a source')}'s {point.kind} at {figure(point.price)}"
        if pk not in old or pk not in new:
            yield f"{'Added' if pk in new else 'Taken out'}: {what}."
        elif amended := [
            f"{words(name)} was {_value(name, getattr(old[pk], name))}"
            for name in (each.name for each in fields(Point))
            if name not in DECIDED and getattr(old[pk], name) != getattr(point, name)
        ]:
            yield f"Amended: {what} ({'; '.join(amended)})."


def _value(name: str, value: Any) -> str:
    return moment(value) if name == "received_at" else str(value or "blank")


def _decision(decision: dict[str, Any], names: dict[int, str]) -> str:
    whose = f" ({names[decision['point_id']]})" if decision["point_id"] in names else ""
    return f"{Decision.Kind(decision['kind']).label}{whose}: {decision['rationale']}"
