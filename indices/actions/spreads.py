"""Spreads and the interest rate: one senior person proposes, another approves."""

from collections.abc import Mapping, Sequence
from datetime import date
from decimal import Decimal
from typing import Any, TypeVar

from dateutil.relativedelta import relativedelta
from django.db import transaction
from django.urls import reverse

from indices.actions.catalogue import held
from indices.engine import Methodology, Spread
from indices.engine.attributes import as_number, is_base, key
from indices.models import Instrument, InterestRate, Proposal, SpreadTable
from indices.staleness import mark_stale
from pricing_desk import clock
from pricing_desk.accounts.access import people_in, require
from pricing_desk.accounts.models import User
from pricing_desk.accounts.notifications import notify
from pricing_desk.accounts.roles import SENIORS
from pricing_desk.common.refusals import Conflict, Forbidden, Refused, required
from pricing_desk.ledger.journal import record

P = TypeVar("P", bound=Proposal)
OBSERVATION = relativedelta(months=2)


def adjustable(methodology: Methodology) -> list[str]:
    """The attributes that a spread can apply to. One with a range and no base is only screened."""
    return [name for name in methodology.attributes if name in methodology.base]


def propose_spreads(
    actor: User,
    instrument: Instrument,
    *,
    attribute: str,
    spreads: Sequence[Spread],
    effective_from: date,
    basis: str,
    note: str,
    observed_since: date | None = None,
    fit: dict[str, Any] | None = None,
) -> SpreadTable:
    """An empty table ends the attribute's spreads."""
    require(actor, SENIORS, "propose an adjustment", instrument.market_id)
    methodology = instrument.version_on(effective_from).methodology
    if attribute not in adjustable(methodology):
        raise Refused(f"{instrument.code} has no base for “{attribute}”, so no spread applies to it.", "attribute")
    seen = set()
    for spread in spreads:
        if not key(spread.value):
            raise Refused(f"Every spread needs a value of {attribute}.", "rows")
        if key(spread.value) in seen:
            raise Refused(f"{spread.value} is listed twice.", "rows")
        seen.add(key(spread.value))
        if (spread.amount is None and spread.percent is None) or (spread.percent or 0) <= -100:
            raise Refused(f"{spread.value} needs an amount, or a percentage above -100.", "rows")
        if is_base(methodology, attribute, spread.value) and (spread.amount or spread.percent):
            raise Refused(f"“{spread.value}” is the base, so it has no premium.", "rows")
        if spread.curve and as_number(spread.value) is None:
            raise Refused(f"A curve runs over numbers, and “{spread.value}” is not one.", "rows")
    if any(spread.curve for spread in spreads):
        # A curve passes through zero at the base, whether or not the table says so.
        knots = [value for value in methodology.base[attribute] if as_number(value) is not None]
        spreads = [
            *(spread for spread in spreads if key(spread.value) not in map(key, knots)),
            *(Spread(attribute, value, Decimal(0), curve=True) for value in knots),
        ]
        spreads.sort(key=lambda spread: as_number(spread.value) or 0)
    if methodology.spread_study and not (observed_since and observed_since <= instrument.today):
        raise Refused(
            "This methodology observes a changed spread first: say since when, today at the latest.", "observed_since"
        )
    table = SpreadTable(attribute=attribute, basis=basis, observed_since=observed_since, fit=fit or {})
    table.rows = [{"value": s.value, "amount": s.amount, "percent": s.percent, "curve": s.curve} for s in spreads]
    return _propose(actor, table, instrument, effective_from, note)


@transaction.atomic
def propose_tables(
    actor: User, instrument: Instrument, tables: Mapping[str, Sequence[Spread]], **terms: Any
) -> list[SpreadTable]:
    """One proposal for each attribute: all of them, or none."""
    return [propose_spreads(actor, instrument, attribute=name, spreads=rows, **terms) for name, rows in tables.items()]


def propose_interest_rate(
    actor: User, instrument: Instrument, *, percent: Decimal, effective_from: date, note: str
) -> InterestRate:
    require(actor, SENIORS, "propose an adjustment", instrument.market_id)
    if not 0 <= percent <= 100:
        raise Refused("The yearly rate lies between 0 and 100 percent.", "percent")
    return _propose(actor, InterestRate(percent=percent), instrument, effective_from, note)


@transaction.atomic
def decide(actor: User, proposal: P, *, approve: bool, note: str = "", committee_review: str = "") -> P:
    require(actor, SENIORS, "decide on an adjustment", proposal.instrument.market_id)
    instrument = held(proposal.instrument)
    proposal.refresh_from_db()
    if proposal.status != Proposal.Status.PROPOSED:
        raise Conflict(f"{proposal.decided_by} has already {proposal.status} it.")
    if approve and proposal.proposed_by == actor:
        raise Forbidden("You proposed it, so another senior person must approve it.")
    if (
        approve
        and isinstance(proposal, SpreadTable)
        and proposal.observed_since
        and instrument.methodology.spread_study
    ):
        ends = proposal.observed_since + OBSERVATION
        if min(instrument.today, proposal.effective_from) < ends:
            raise Refused(f"Its two months of observation end on {ends}. It cannot be approved or take effect before.")
        proposal.committee_review = required(committee_review, "the committee's review", "committee_review")
    proposal.status = Proposal.Status.APPROVED if approve else Proposal.Status.REJECTED
    proposal.decided_by, proposal.decided_at = actor, clock.now()
    proposal.decision_note = note if approve else required(note, "the reason for rejecting it", "note")
    record(actor, f"{_noun(proposal)}.{proposal.status}", proposal, reason=note)
    mark_stale([instrument.pk])
    return proposal


def spreads_in_force(instrument: Instrument, day: date) -> dict[str, SpreadTable]:
    tables = SpreadTable.objects.filter(instrument=instrument, status=Proposal.Status.APPROVED, effective_from__lte=day)
    return {table.attribute: table for table in tables.order_by("effective_from", "decided_at", "id")}


def interest_rate_in_force(instrument: Instrument, day: date) -> InterestRate | None:
    rates = InterestRate.objects.filter(instrument=instrument, status=Proposal.Status.APPROVED, effective_from__lte=day)
    return rates.order_by("effective_from", "decided_at", "id").last()


@transaction.atomic
def _propose(actor: User, proposal: P, instrument: Instrument, effective_from: date, note: str) -> P:
    proposal.instrument, proposal.effective_from = instrument, effective_from
    proposal.note = required(note, "where the figures come from", "note")
    proposal.proposed_by, proposal.proposed_at = actor, clock.now()
    record(actor, f"{_noun(proposal)}.proposed", proposal, reason=note)
    approvers = people_in(instrument.market_id, SENIORS).exclude(pk=actor.pk)
    notify(
        approvers, f"An adjustment for {instrument.code} waits for approval", reverse("spreads", args=[instrument.code])
    )
    return proposal


def _noun(proposal: Proposal) -> str:
    return "spreads" if isinstance(proposal, SpreadTable) else "interest_rate"
