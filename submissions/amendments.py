"""A point's changes, from its history."""

from collections.abc import Iterator
from typing import Any

from submissions.models import DataPoint


def changes_to(point_ids: list[int]) -> Iterator[tuple[Any, Any]]:
    """Each amendment or withdrawal, oldest first, as the point's states before and after it."""
    states = DataPoint.history.filter(id__in=point_ids).select_related("history_user", "submitter")
    last: dict[int, Any] = {}
    for state in states.order_by("history_id"):
        if before := last.get(state.id):
            yield before, state
        last[state.id] = state
