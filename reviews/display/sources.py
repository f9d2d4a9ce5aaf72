"""Each source in a session: how far it moved the result, what it said last time, and how it usually leans."""

from dataclasses import dataclass, field, replace
from datetime import timedelta
from decimal import Decimal

from django.db.models import Avg

from indices.engine import Inputs, without_each_source
from reviews.freezing import previous_of
from reviews.models import Calculation, Session
from submissions.models import DataPoint, Submitter, TrackRecord

LEAN_OVER = timedelta(days=183)


@dataclass
class Influence:
    companies: list[Submitter] = field(default_factory=list)
    points: int = 0
    without: Decimal | None = None
    moved: Decimal | None = None


@dataclass(frozen=True)
class Habit:
    last: DataPoint | None  # its last word in the previous session
    lean_pct: float | None


def influences(session: Session, calculation: Calculation) -> list[Influence]:
    """The largest move first."""
    inputs, result = calculation.inputs, calculation.result
    if not (isinstance(inputs, Inputs) and result.eligible):
        return []
    # Without a source, a session may fall back on data that it did not need with it.
    values = without_each_source(inputs if result.needs_previous else replace(inputs, previous=previous_of(session)[1]))
    submitter_ids = {int(pk): marks["submitter_id"] for pk, marks in calculation.notes["points"].items()}
    submitters = Submitter.objects.in_bulk(filter(None, submitter_ids.values()))
    found: dict[str, Influence] = {}
    for point in result.eligible:
        source = found.setdefault(point.source, Influence(without=values[point.source]))
        source.points += 1
        if (company := submitters[submitter_ids[point.id]]) not in source.companies:
            source.companies.append(company)
        if result.quote and source.without is not None:
            source.moved = result.quote.value - source.without
    return sorted(found.values(), key=lambda source: abs(source.moved or Decimal(0)), reverse=True)


def habits(session: Session, submitter_ids: set[int]) -> dict[int, Habit]:
    before = TrackRecord.objects.filter(instrument=session.instrument_id, date__lt=session.date)
    theirs = before.filter(submitter__in=submitter_ids, date__gte=session.date - LEAN_OVER)
    leans = dict(theirs.values_list("submitter").annotate(Avg("lean_pct")).order_by())
    last_time = theirs.filter(date=before.order_by("-date").values("date")[:1]).select_related("point")
    last = {each.submitter_id: each.point for each in last_time.order_by("point__received_at")}
    return {pk: Habit(last.get(pk), leans.get(pk)) for pk in submitter_ids}
