"""What the session page and a price's story both show."""

from typing import Any

from indices.engine import DerivedInputs, Inputs
from indices.engine.methodology import ASSESSMENTS, LADDERS, TWO_SIDED
from indices.models import PublishedPrice
from reviews.display.flags import in_words
from reviews.display.plots import evidence_plot
from reviews.display.points import borrowed_entries, rows_of
from reviews.display.sources import habits
from reviews.models import Calculation, Decision, Session
from submissions.models import DataPoint


def evidence(
    session: Session, calculation: Calculation | None, points: list[DataPoint] | None = None
) -> dict[str, Any]:
    method = session.methodology.method
    context: dict[str, Any] = {
        "session": session,
        "instrument": session.instrument,
        "methodology": session.methodology,
        "places": session.version.places,
        "two_sided": method in TWO_SIDED,
        "ladder": method in LADDERS,
        "assessed": method in ASSESSMENTS,
    }
    if not calculation:
        return context
    inputs, result = calculation.inputs, calculation.result
    context |= {
        "calculation": calculation,
        "result": result,
        "figure": result.final or result.quote,
        "flags": in_words(result.status, result.flags, result.fallback_steps),
    }
    if isinstance(inputs, DerivedInputs):
        prices = PublishedPrice.objects.filter(pk__in=calculation.notes["leans_on"]).select_related("instrument")
        return context | {"components": prices.order_by("instrument__code", "date"), "rates": inputs.rates}
    assert isinstance(inputs, Inputs)
    decisions: list[Decision] = list(session.decisions.select_related("by", "revoked_by").order_by("id"))
    rows = rows_of(session, calculation, decisions, points)
    known = (
        habits(session, {row.stored.submitter_id for row in rows if row.stored.submitter_id})
        if context["assessed"]
        else {}
    )
    for row in rows:
        row.habit = known.get(row.stored.submitter_id or 0)
    return context | {
        "rows": rows,
        "borrowed": borrowed_entries(calculation),
        "plot": evidence_plot(calculation),
        "decisions": [each for each in decisions if not each.point_id and not each.revoked_by_id],
        "undone": [each for each in decisions if each.revoked_by_id],
    }
