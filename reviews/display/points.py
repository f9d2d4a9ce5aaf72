"""A session's points, each with its fate."""

from dataclasses import dataclass, field
from decimal import Decimal

from indices.engine import Entry, Inputs, Outcome, Point
from indices.engine.methodology import LADDERS
from indices.engine.methods.assessment import abnormal_sizes
from reviews.display.sources import Habit
from reviews.models import Calculation, Decision, Session
from submissions.marks import Mark, marks_for
from submissions.models import DataPoint
from submissions.models.points import PRICED

FATES = {
    "used": Mark("Used", "good"),
    "outlier": Mark("Outlier", "bad"),
    "not_needed": Mark("Not needed"),
    "not_normalisable": Mark("Not normalisable", "warn"),
    "off_spec": Mark("Off spec", "warn"),
    "discarded": Mark("Discarded", "warn"),
    "source_ineligible": Mark("Source ineligible", "warn"),
    "outside_window": Mark("Outside the window"),
}
Kind = Decision.Kind


@dataclass
class Row:
    stored: DataPoint
    point: Point  # as the calculation saw it
    outcome: Outcome | None
    marks: list[Mark]
    decisions: list[Decision]
    habit: Habit | None = None
    rank: int | None = None  # in an assessment's evidence
    first_price: Decimal | None = None  # as it was entered, if it has been amended
    offers: list[tuple[str, str]] = field(default_factory=list)  # the decisions that can be made: (kind, label)

    @property
    def fate(self) -> Mark:
        if self.outcome:
            return FATES[self.outcome.fate]
        return Mark("Withdrawn") if self.stored.withdrawn else Mark("Not in the calculation", "bad")

    @property
    def amended_since(self) -> bool:
        """After this calculation was frozen, so that the row's figures are the earlier ones."""
        return any(getattr(self.stored, name) != getattr(self.point, name) for name in PRICED)

    @property
    def to_investigate(self) -> bool:
        noted = any(each.kind == Kind.INVESTIGATION for each in self.decisions)
        return self.outcome is not None and self.outcome.fate == "outlier" and not noted

    @property
    def why(self) -> str:
        if self.outcome:
            return "" if self.outcome.fate == "discarded" else self.outcome.why
        return self.stored.change_reason if self.stored.withdrawn else "it was entered after the price was signed"


def rows_of(
    session: Session, calculation: Calculation, decisions: list[Decision], fetched: list[DataPoint] | None
) -> list[Row]:
    """Newest first, or for an assessment best evidence first."""
    inputs, result = calculation.inputs, calculation.result
    assert isinstance(inputs, Inputs)
    frozen, outcomes = {p.id: p for p in inputs.points}, {outcome.id: outcome for outcome in result.points}
    stored = list(session.points().with_sources() if fetched is None else fetched)
    # A correction may since have moved a point out of this window.
    if moved := frozen.keys() - {point.pk for point in stored}:
        stored += DataPoint.objects.filter(pk__in=moved).with_sources()
    marks = marks_for(stored)
    amended = [point.pk for point in stored if point.change_reason]
    first_prices = (
        dict(DataPoint.history.filter(id__in=amended, history_type="+").values_list("id", "price")) if amended else {}
    )
    ranks = {}
    if inputs.methodology.method == "assessment":
        own = (entry.point.id for entry in result.entries if not entry.point.borrowed)
        ranks = {pk: rank for rank, pk in enumerate(own, 1)}
        for pk in abnormal_sizes(result.eligible):
            marks[pk].append(Mark("Abnormal size", "warn"))
    rows = [
        Row(
            stored=point,
            point=frozen.get(point.pk) or point.as_point(),
            outcome=outcomes.get(point.pk),
            marks=marks[point.pk],
            decisions=[each for each in decisions if each.point_id == point.pk and not each.revoked_by_id],
            rank=ranks.get(point.pk),
            first_price=first_prices.get(point.pk),
        )
        for point in sorted(stored, key=lambda point: (point.received_at, point.pk), reverse=True)
    ]
    for row in rows:
        row.offers = _offers(row, inputs.methodology.method)
    return sorted(rows, key=lambda row: row.rank or len(rows) + 1)


def borrowed_entries(calculation: Calculation) -> list[tuple[Entry, DataPoint]]:
    """What a fall-back step, or the reporter, brought in from the other side or the previous session."""
    entries = [entry for entry in calculation.result.entries if entry.step or entry.point.borrowed]
    points = (
        DataPoint.objects.select_related("submitter").in_bulk(entry.point.id for entry in entries) if entries else {}
    )
    return [(entry, points[entry.point.id]) for entry in entries if entry.point.id in points]


def strays(session: Session) -> list[DataPoint]:
    """Points received since the last deadline but before this window opened. They belong to no session."""
    if session.methodology.window != "24h":
        return []
    earlier = session.instrument.sessions.filter(date__lt=session.date).order_by("-date").values("deadline")[:1]
    between = session.instrument.points.filter(received_at__gt=earlier, received_at__lte=session.opens, withdrawn=False)
    return list(between.select_related("submitter").order_by("received_at"))


def _offers(row: Row, method: str) -> list[tuple[str, str]]:
    if not row.outcome:
        return []
    offers = [
        (row.outcome.fate == "outlier", Kind.INVESTIGATION, "Note the investigation"),
        (row.outcome.fate == "off_spec" and method in LADDERS, Kind.READMIT, "Readmit"),
        (not row.point.discarded, Kind.DISCARD, "Discard"),
        (not row.point.discarded, Kind.ADJUST, "Adjust by judgment"),
    ]
    return [(kind, label) for applies, kind, label in offers if applies]
