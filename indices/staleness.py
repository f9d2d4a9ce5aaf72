"""Telling the sessions, which live a layer up, that something they rest on has changed.

Any change to an input that is not on the price's own chain must leave a mark in its own transaction: without one, a
price that is already signed off is published as it was signed.
"""

from collections.abc import Iterable

from indices.models import Dependency, Instrument, Stale
from pricing_desk.clock.nudge import nudge


def mark_stale(instrument_ids: Iterable[int]) -> None:
    if marks := [Stale(instrument_id=pk) for pk in set(instrument_ids)]:
        Stale.objects.bulk_create(marks)
        nudge()


def mark_live_stale(**filters: object) -> None:
    """For a change that may touch any running price, such as a calendar's or an exchange rate's."""
    mark_stale(Instrument.objects.filter(live_since__isnull=False, **filters).values_list("id", flat=True))


def dependents_of(needs: str) -> list[int]:
    return list(Dependency.objects.filter(needs=needs).values_list("instrument_id", flat=True))
