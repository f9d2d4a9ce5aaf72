"""The whole story of one published price."""

from typing import Any

from django.db.models import QuerySet

from indices.models import PublishedPrice
from pricing_desk.ledger.models import Entry, Seal
from reviews.display.evidence import evidence
from reviews.models import Session, Stage
from reviews.verification import fault_in
from submissions.amendments import changes_to
from submissions.models import DataPoint
from submissions.models.points import REPORTED


def story_of(price: PublishedPrice) -> dict[str, Any]:
    """For `reviews/story.html`. The caller has decided that this person may see the price's sources."""
    revisions = price.instrument.prices.filter(date=price.date).order_by("sequence", "revision")
    context: dict[str, Any] = {
        "price": price,
        "instrument": price.instrument,
        "methodology": price.version.methodology,
        "revisions": list(revisions),
        "superseded": price.corrections.filter(stage=Stage.PUBLISHED).exists(),
        "correction": price.corrections.unfinished().first(),
    }
    session = Session.objects.filter(published=price).select_related("instrument", "version", "calculation").first()
    if not session:
        seals = Seal.objects.filter(model=price._meta.label_lower, object_id=price.pk)
        return context | {"entries": Entry.objects.filter(pk__in=seals.values("entry")).select_related("actor")}
    context |= evidence(session, session.calculation)
    point_ids = [row.stored.pk for row in context.get("rows", ())]
    return context | {
        "signatures": list(session.signatures.select_related("by").order_by("id")),
        "amendments": amendments(point_ids),
        "entries": trail_of(session, point_ids),
        "fault": fault_in(price),
    }


def trail_of(session: Session, point_ids: list[int]) -> QuerySet[Entry]:
    seals = Seal.objects.filter(model=DataPoint._meta.label_lower, object_id__in=point_ids)
    about = Entry.objects.filter(about=session.reference).values_list("pk", flat=True)
    return (
        Entry.objects.filter(pk__in={*about, *seals.values_list("entry", flat=True)})
        .select_related("actor")
        .order_by("id")
    )


def amendments(point_ids: list[int]) -> list[dict[str, Any]]:
    """Each change to these points, with the values before and after."""
    found = []
    for before, state in changes_to(point_ids):
        pairs = ((name, getattr(before, name), getattr(state, name)) for name in (*REPORTED, "withdrawn"))
        found.append({"state": state, "changes": [pair for pair in pairs if pair[1] != pair[2]]})
    return found
