"""What a reporter or a reviewer should know about a point, beside what the engine says of it."""

from collections.abc import Sequence
from dataclasses import dataclass

from submissions.models import DataPoint


@dataclass(frozen=True)
class Mark:
    text: str
    tone: str = ""  # a tag's class


def marks_for(points: Sequence[DataPoint]) -> dict[int, list[Mark]]:
    """For one session's points, fetched `with_sources`."""
    return {point.pk: _own_marks(point) for point in points}


def _own_marks(point: DataPoint) -> list[Mark]:
    marks = [
        (point.entered_late, Mark("Entered late", "warn")),
        (point.related_party, Mark("Related party", "warn")),
        (point.side_terms, Mark("Side terms", "warn")),
        (point.submitter and point.submitter.under_dsa(point.received_at.date()), Mark("DSA")),
        (point.submitter and point.submitter.standing_at(point.received_at) == "probation", Mark("Probation")),
    ]
    return [mark for applies, mark in marks if applies]
