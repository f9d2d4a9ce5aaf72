"""Agreements, the code of conduct, the yearly policy notice and reviews."""

import datetime as dt

from django.core.files import File
from django.db import transaction

from pricing_desk import clock
from pricing_desk.accounts.access import require
from pricing_desk.accounts.models import User
from pricing_desk.accounts.roles import DESK, PRICING, SENIORS, Role
from pricing_desk.common.refusals import Refused, required
from pricing_desk.ledger.journal import record
from submissions.actions.documents import store_upload
from submissions.actions.submitters import held_submitter, mark_markets_stale
from submissions.models import Agreement, Diligence, Submitter

REVIEWERS = (*SENIORS, Role.COMPLIANCE)


@transaction.atomic
def add_agreement(
    actor: User,
    submitter: Submitter,
    *,
    kind: str,
    starts: dt.date | None = None,
    ends: dt.date | None = None,
    file: File | None = None,
) -> Agreement:
    submitter = held_submitter(actor, submitter, PRICING, "add an agreement")
    return _store(actor, Agreement(submitter=submitter, kind=kind, starts=starts, ends=ends), "agreement.added", file)


@transaction.atomic
def sign_agreement(actor: User, agreement: Agreement, *, file: File) -> Agreement:
    """Attach the signed copy, once."""
    agreement = _held(actor, agreement, PRICING, "attach a signed agreement")
    if agreement.document_id:
        raise Refused("It already has its signed copy. Add a new agreement for a new text.", "file")
    return _store(actor, agreement, "agreement.signed", file)


@transaction.atomic
def end_agreement(actor: User, agreement: Agreement, *, ends: dt.date) -> Agreement:
    """Set its last day, sooner or later than before. What was given under a DSA stays under it."""
    agreement = _held(actor, agreement, SENIORS, "change when an agreement ends")
    if ends == agreement.ends:
        return agreement
    if agreement.kind == Agreement.Kind.DSA and ends < min(agreement.ends or dt.date.max, clock.today()):
        raise Refused("A DSA cannot be ended in the past: what was given under it stays protected.", "ends")
    agreement.ends = ends
    return _store(actor, agreement, "agreement.end_changed", None)


@transaction.atomic
def record_diligence(
    actor: User,
    submitter: Submitter,
    *,
    kind: str,
    date: dt.date | None = None,
    note: str = "",
    file: File | None = None,
) -> Diligence:
    submitter = held_submitter(actor, submitter, DESK, "keep a submitter's records")
    if kind == Diligence.Kind.REVIEW:
        require(actor, REVIEWERS, "review a submitter")
        required(note, "what the review found", "note")
    today = clock.today(actor.zone)
    if date and date > today:
        raise Refused("That date is in the future.", "date")
    done = Diligence(submitter=submitter, kind=kind, date=date or today, note=note.strip(), by=actor)
    done.document = store_upload(actor, file)
    record(actor, "submitter.diligence_recorded", done, about=submitter, kind=kind)
    return done


@transaction.atomic
def record_policy_notice(actor: User, submitters: list[Submitter], *, date: dt.date, note: str = "") -> None:
    """The notice usually goes to everyone at once."""
    for submitter in submitters:
        record_diligence(actor, submitter, kind=Diligence.Kind.POLICY_NOTICE, date=date, note=note)


def _held(actor: User, agreement: Agreement, roles: tuple[str, ...], doing: str) -> Agreement:
    return held_submitter(actor, agreement.submitter, roles, doing).agreements.get(pk=agreement.pk)


def _store(actor: User, agreement: Agreement, action: str, file: File | None) -> Agreement:
    if agreement.starts and agreement.ends and agreement.ends < agreement.starts:
        raise Refused("It cannot end before it starts.", "ends")
    agreement.document = store_upload(actor, file) or agreement.document
    submitter, starts, ends = agreement.submitter, agreement.starts, agreement.ends
    record(actor, action, agreement, about=submitter, kind=agreement.kind, starts=starts, ends=ends)
    mark_markets_stale(agreement.submitter)
    return agreement
