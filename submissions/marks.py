"""What a reporter or a reviewer should know about a point, beside what the engine says of it."""

from collections.abc import Sequence
from dataclasses import dataclass

from submissions.matching import Counterpart, Matches, match
from submissions.models import DataPoint, Evidence


@dataclass(frozen=True)
class Mark:
    text: str  # it names no source
    tone: str = ""  # a tag's class


def marks_for(points: Sequence[DataPoint], matches: Matches | None = None) -> dict[int, list[Mark]]:
    """For one session's points, fetched `with_sources`. It takes at most two queries."""
    matches = matches or match(points)
    steps = Evidence.objects.filter(point__in=[point.pk for point in points]).only("point", "step").order_by("id")
    latest = {each.point_id: each for each in steps}
    marks = {point.pk: _own_marks(point) for point in points}
    for point in points:
        if point.pk in matches.duplicates:
            marks[point.pk].append(Mark("Likely duplicate", "warn"))
        if counterpart := matches.counterparts.get(point.pk):
            marks[point.pk].append(_counterpart_mark(counterpart))
        if evidence := latest.get(point.pk):
            marks[point.pk].append(Mark(evidence.get_step_display(), evidence.tone))
    return marks


def _own_marks(point: DataPoint) -> list[Mark]:
    marks = [
        (point.entered_late, Mark("Entered late", "warn")),
        (point.related_party, Mark("Related party", "warn")),
        (point.side_terms, Mark("Side terms", "warn")),
        (point.submitter and point.submitter.under_dsa(point.received_at.date()), Mark("DSA")),
        (point.submitter and point.submitter.standing_at(point.received_at) == "probation", Mark("Probation")),
    ]
    return [mark for applies, mark in marks if applies]


def _counterpart_mark(counterpart: Counterpart) -> Mark:
    if counterpart.same_group:
        return Mark("Both parties in one group", "warn")
    if counterpart.differences:
        return Mark(f"Mismatch: {', '.join(counterpart.differences)}", "bad")
    return Mark("Corroborated", "good") if counterpart.certain else Mark("Likely corroborated", "info")
