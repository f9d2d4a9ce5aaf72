"""After a session has finished, and out of publication's way: its points join their sources' track records."""

from collections.abc import Iterable
from fractions import Fraction

from django.db import transaction

from pricing_desk.ledger.journal import lock
from reviews.models import Provisional, Session
from reviews.models.sessions import UNFINISHED
from submissions.models import TrackRecord


def untallied() -> Iterable[int]:
    return Provisional.objects.exclude(session__stage__in=UNFINISHED).order_by("pk").values_list("pk", flat=True)[:500]


@transaction.atomic
def tally(session_id: int) -> None:
    session = Session.objects.select_related("instrument", "calculation", "published").get(pk=session_id)
    lock(session.chain)
    Provisional.objects.filter(session=session).delete()
    price = session.published
    if not (price and session.calculation and session.calculation.result.points):
        return
    # A later update or revision of the day has the last word.
    if not session.instrument.prices.current().filter(pk=price.pk).exists():
        return
    value, sources = Fraction(price.value), session.calculation.notes["points"]
    rows = [
        TrackRecord(
            point_id=outcome.id,
            submitter_id=sources[str(outcome.id)]["submitter_id"],
            instrument=session.instrument,
            date=session.date,
            fate=outcome.fate,
            lean_pct=float(100 * (outcome.eligible.price - value) / abs(value)) if outcome.eligible and value else None,
        )
        for outcome in session.calculation.result.points
    ]
    TrackRecord.objects.filter(instrument=session.instrument, date=session.date).delete()
    TrackRecord.objects.filter(pk__in=[row.pk for row in rows]).delete()
    TrackRecord.objects.bulk_create(rows)
