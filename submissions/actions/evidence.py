"""Asking for proof of a point. It changes no calculation: a reporter who is not satisfied discards the point."""

from django.core.files import File
from django.db import transaction

from pricing_desk import clock
from pricing_desk.accounts.access import require
from pricing_desk.accounts.models import User
from pricing_desk.accounts.roles import DESK
from pricing_desk.common.refusals import Refused, required
from pricing_desk.ledger.journal import lock, record
from submissions.actions.documents import store_upload
from submissions.models import DataPoint, Evidence

Step = Evidence.Step
NOTES: dict[str, str] = {Step.REQUESTED: "what was asked for", Step.REFUSED: "what the source said"}
STEPS = (Step.REQUESTED, Step.ATTACHED, Step.REFUSED)  # those that a person takes


@transaction.atomic
def record_evidence(actor: User, point: DataPoint, *, step: str, note: str = "", file: File | None = None) -> Evidence:
    """A request or a refusal may have its correspondence attached."""
    require(actor, DESK, "record evidence", point.instrument.market_id)
    if step in NOTES:
        required(note, NOTES[step], "note")
    elif file is None:
        raise Refused("Choose the file to attach.", "file")
    lock(point.chain)
    evidence = Evidence(point=point, step=step, note=note.strip(), at=clock.now(), by=actor)
    evidence.document = store_upload(actor, file)
    record(actor, f"evidence.{step}", evidence, about=point)
    return evidence
