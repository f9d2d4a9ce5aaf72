"""The methodology committee and the managing director."""

from django.db import transaction
from django.db.models import QuerySet

from compliance.models import Seat
from pricing_desk.accounts.access import require
from pricing_desk.accounts.models import Assignment, User
from pricing_desk.accounts.people import MANAGERS
from pricing_desk.accounts.roles import STAFF
from pricing_desk.common.refusals import Conflict, Refused, required
from pricing_desk.ledger.journal import lock, record
from pricing_desk.ledger.models import DESK_CHAIN


@transaction.atomic
def give_seat(actor: User, *, holder: User, kind: str) -> Seat:
    require(actor, MANAGERS, "give a seat")
    lock(DESK_CHAIN)
    if holder.role not in STAFF or not holder.is_active:
        raise Refused("Only an active member of staff can hold a seat.", "holder")
    if holder == actor:
        raise Refused("Another administrator must give you a seat.", "holder")
    if holder.offices.filter(ended=False).exists():
        raise Refused(f"{holder} already holds a seat, and nobody approves a change twice.", "holder")
    if kind == Seat.Kind.MANAGING_DIRECTOR and Seat.objects.filter(kind=kind, ended=False).exists():
        raise Refused("There is already a managing director. End that seat first.", "kind")
    seat = Seat(holder=holder, kind=kind)
    record(actor, "seat.given", seat, kind=kind)
    return seat


@transaction.atomic
def end_seat(actor: User, seat: Seat, reason: str) -> None:
    require(actor, MANAGERS, "end a seat")
    lock(DESK_CHAIN)
    seat = Seat.objects.get(pk=seat.pk)
    if seat.ended:
        raise Conflict("This seat has already ended.")
    seat.ended = True
    record(actor, "seat.ended", seat, reason=required(reason, "the reason", "reason"))


def holders(kind: str, market_id: int) -> QuerySet[User]:
    """Those with no declared conflict in the market."""
    barred = Assignment.objects.filter(market_id=market_id, barred=True).values("user")
    seated = User.objects.filter(offices__kind=kind, offices__ended=False, is_active=True, role__in=STAFF)
    return seated.exclude(pk__in=barred).order_by("username")
