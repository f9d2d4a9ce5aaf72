"""The monthly study of a price's spreads, and the committee's review of it."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from typing import Any
from zoneinfo import ZoneInfo

from dateutil.relativedelta import relativedelta
from django.db import transaction

from indices.actions.catalogue import held
from indices.actions.spreads import OBSERVATION, adjustable
from indices.models import Instrument, Proposal, SpreadStudy, SpreadTable
from pricing_desk import clock
from pricing_desk.accounts.access import require
from pricing_desk.accounts.models import User
from pricing_desk.accounts.roles import SENIORS
from pricing_desk.common.refusals import Conflict, Forbidden, Refused, required
from pricing_desk.ledger.journal import record

MONTH = relativedelta(months=1)


@dataclass(frozen=True)
class Observation:
    attribute: str
    since: date

    @property
    def ends(self) -> date:
        return self.since + OBSERVATION


@transaction.atomic
def file_study(
    actor: User, instrument: Instrument, *, month: date, finding: str, changed: Sequence[str], fits: dict[str, Any]
) -> SpreadStudy:
    require(actor, SENIORS, "file a study", instrument.market_id)
    instrument, month = held(instrument), month.replace(day=1)
    if month not in months_due(instrument):
        raise Refused(f"No study of {month:%B %Y} is due for {instrument.code}.", "month")
    if unknown := [name for name in changed if name not in adjustable(instrument.methodology)]:
        raise Refused(f"{instrument.code} has no spreads for {', '.join(unknown)}.", "changed")
    study = SpreadStudy(instrument=instrument, month=month, changed=sorted(set(changed)), fits=fits)
    study.finding = required(finding, "what the study found", "finding")
    study.filed_by, study.filed_at = actor, clock.now()
    record(actor, "study.filed", study, month=month)
    return study


@transaction.atomic
def review_study(actor: User, study: SpreadStudy, committee_review: str) -> SpreadStudy:
    require(actor, SENIORS, "record the committee's review", study.instrument.market_id)
    held(study.instrument)
    study.refresh_from_db()
    if study.reviewed_by:
        raise Conflict(f"{study.reviewed_by} has already recorded its review.")
    if study.filed_by == actor:
        raise Forbidden("You filed the study, so another senior person must record its review.")
    study.committee_review = required(committee_review, "the committee's review", "committee_review")
    study.reviewed_by, study.reviewed_at = actor, clock.now()
    record(actor, "study.reviewed", study)
    return study


def months_due(instrument: Instrument) -> list[date]:
    """The months that have ended, in which the price ran under a methodology with studies, and that have none."""
    if not instrument.live_since:
        return []
    filed = {study.month for study in instrument.studies.all()}
    month, due = instrument.live_since.replace(day=1), []
    while month + MONTH <= instrument.today and month < (instrument.retired_on or date.max):
        methodology = instrument.version_on(month + relativedelta(day=31)).methodology
        if methodology.spread_study and adjustable(methodology) and month not in filed:
            due.append(month)
        month += MONTH
    return due


def observations(instrument: Instrument) -> list[Observation]:
    """A spread is observed from the study that first found it changed, until one does not or a table is approved."""
    approved = SpreadTable.objects.filter(instrument=instrument, status=Proposal.Status.APPROVED)
    studies = sorted(instrument.studies.all(), key=lambda study: study.month, reverse=True)
    found = []
    for attribute in studies[0].changed if studies else ():
        run = []
        for study in studies:
            if attribute not in study.changed or approved.filter(attribute=attribute, decided_at__gte=study.filed_at):
                break
            run.append(study.filed_at.astimezone(ZoneInfo(instrument.methodology.zone)).date())
        found += [Observation(attribute, min(run))] if run else []
    return found
