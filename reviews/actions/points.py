"""Amending and withdrawing data points. One behind a published price changes only within a correction."""

from datetime import datetime
from typing import Any

from django.db import transaction
from django.db.models import Q

from indices.engine.calendars import DAY
from indices.lookup import Timetable
from pricing_desk import clock
from pricing_desk.accounts.access import require
from pricing_desk.accounts.models import User
from pricing_desk.accounts.roles import PRICING
from pricing_desk.common.refusals import Conflict, required
from pricing_desk.ledger.journal import lock, record
from reviews.actions.holding import refresh
from reviews.models import Session, Stage
from submissions.actions.points import check_point, query_far_price
from submissions.models import DataPoint
from submissions.models.points import REPORTED


@transaction.atomic
def amend_point(
    actor: User, point: DataPoint, *, reason: str, confirmed: bool = False, seen: str = "", **changes: Any
) -> DataPoint:
    """`seen` is the point's digest as the form showed it. A save that changes nothing records nothing."""
    point = _held(actor, point, "amend a point")
    if seen and seen != point.row_digest():
        raise Conflict("Someone has changed this point since you opened it. Open it again.")
    before = {name: getattr(point, name) for name in REPORTED}
    for name in changes.keys() & before.keys():
        setattr(point, name, changes[name])
    # A form shows whole seconds.
    if not point.received_at or point.received_at == before["received_at"].replace(microsecond=0):
        point.received_at = before["received_at"]
    slot = check_point(point, Timetable(point.instrument))
    changed = [name for name in REPORTED if getattr(point, name) != before[name]]
    if not changed:
        return point
    if not confirmed and {"price", "price_unit"} & {*changed}:
        query_far_price(point, slot)
    if "received_at" in changed and slot.opens < point.received_at and slot.deadline < clock.now():
        point.entered_late = True
    _store(actor, point, "point.amended", reason, before["received_at"], fields=changed)
    return point


@transaction.atomic
def withdraw_point(actor: User, point: DataPoint, reason: str) -> DataPoint:
    point = _held(actor, point, "withdraw a point")
    point.withdrawn = True
    _store(actor, point, "point.withdrawn", reason, point.received_at)
    return point


def sessions_holding(point: DataPoint, moment: datetime) -> list[Session]:
    """The sessions whose window holds the moment, oldest first."""
    inside = Q(opens__lt=moment, deadline__gte=moment) & (Q(cutoff=None) | Q(cutoff__gte=moment))
    sessions = point.instrument.sessions.filter(inside, date__gte=moment.date() - DAY).exclude(stage=Stage.CANCELLED)
    return list(sessions.order_by("id"))


def _held(actor: User, point: DataPoint, doing: str) -> DataPoint:
    require(actor, PRICING, doing, point.instrument.market_id)
    lock(point.chain)
    point = DataPoint.objects.get(pk=point.pk)
    if point.withdrawn:
        raise Conflict("This point has been withdrawn.")
    return point


def _store(actor: User, point: DataPoint, action: str, reason: str, received_before: datetime, **details: Any) -> None:
    point.change_reason = required(reason, "the reason", "reason")
    touched = []
    for moment in {received_before, point.received_at}:
        sessions = sessions_holding(point, moment)
        working = [session for session in sessions if session.unfinished and not session.rationale_only]
        published = [session for session in sessions if session.published_id]
        if published and not working:
            raise Conflict(f"{published[-1]} is published. Open a correction of it to change this point.")
        touched += working
    record(actor, action, point, reason=point.change_reason, **details)
    for session in dict.fromkeys(touched):
        refresh(session)
