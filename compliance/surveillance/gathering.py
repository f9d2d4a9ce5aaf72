"""A market's published sessions, as the detectors take them. Each is observed once, and the observation kept."""

from collections.abc import Iterable
from dataclasses import replace
from datetime import timedelta
from itertools import pairwise
from typing import Any

from pydantic import TypeAdapter

from compliance.models import Observation
from compliance.surveillance.observing import Approval, SessionSeen, observe
from indices.engine import Inputs
from indices.models import PublishedPrice
from pricing_desk import clock
from pricing_desk.accounts.models import Market, User
from reviews.models import Decision, Session
from submissions.matching import match
from submissions.models import DataPoint, Group, Submitter

STORED = TypeAdapter(SessionSeen)
BATCH = 100


def sessions_seen(market: Market, days: int) -> list[SessionSeen]:
    """A date's last update and revision has the last word on its points. Every one's approvals count."""
    recent = Session.objects.filter(
        instrument__market=market,
        date__gt=clock.today() - timedelta(days),
        published__origin=PublishedPrice.Origin.SIGNED,
    )
    new = list(recent.filter(observation=None).values_list("pk", flat=True))
    for start in range(0, len(new), BATCH):
        batch = Session.objects.filter(pk__in=new[start : start + BATCH]).prefetch_related("signatures")
        seen = map(_observation, batch.select_related("instrument", "calculation", "published"))
        Observation.objects.bulk_create(list(seen), ignore_conflicts=True)
    found: dict[tuple[str, Any], SessionSeen] = {}
    stored = recent.exclude(observation=None).order_by("date", "sequence", "revision")
    for data in stored.values_list("observation__seen", flat=True).iterator():
        session = STORED.validate_python(data)
        if earlier := found.get((session.code, session.date)):
            late, corrected = earlier.late or session.late, earlier.corrected or session.corrected
            session = replace(session, approvals=earlier.approvals + session.approvals, late=late, corrected=corrected)
        found[session.code, session.date] = session
    return list(found.values())


def names_of(subjects: Iterable[str]) -> dict[str, str]:
    """For "company 5", "group 2" and "person 7"."""
    parts = [subject.split() for subject in subjects]
    models: dict[str, Any] = {"company": Submitter, "group": Group, "person": User}
    return {
        f"{noun} {row.pk}": str(row)
        for noun, model in models.items()
        for row in model.objects.filter(pk__in={pk for kind, pk in parts if kind == noun})
    }


def _observation(session: Session) -> Observation:
    assert session.calculation and session.published
    signed = sorted((each for each in session.signatures.all() if each.round == session.round), key=lambda s: s.pk)
    seen = SessionSeen(
        code=session.instrument.code,
        date=session.date,
        price_id=session.published.pk,
        approvals=[Approval(a.by_id, b.by_id, (b.at - a.at).total_seconds()) for a, b in pairwise(signed)],
        late=session.published.late,
        corrected=bool(session.revision),
    )
    inputs, decisions = session.calculation.inputs, session.calculation.notes.get("decisions", ())
    if isinstance(inputs, Inputs):
        discarders = {each["point_id"]: each["by_id"] for each in decisions if each["kind"] == Decision.Kind.DISCARD}
        seen = observe(replace(seen, mismatches=_mismatches(inputs)), inputs, session.calculation.result, discarders)
    return Observation(session=session, seen=STORED.dump_python(seen, mode="json"))


def _mismatches(inputs: Inputs) -> list[tuple[str, str, str]]:
    sources = {point.id: point.source for point in inputs.points}
    points = DataPoint.objects.filter(pk__in=sources).select_related("submitter")
    return [
        (
            sources[pk],
            sources[other.point.pk],
            f"Points {pk} and {other.point.pk} differ in {', '.join(other.differences)}",
        )
        for pk, other in match(list(points)).counterparts.items()
        if other.differences and pk < other.point.pk
    ]
