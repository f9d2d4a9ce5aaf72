from collections.abc import Collection
from datetime import date

from django.db import transaction
from django.urls import reverse

from compliance.models import Grant
from indices.models import Instrument
from pricing_desk import clock
from pricing_desk.accounts.access import require
from pricing_desk.accounts.models import User
from pricing_desk.accounts.notifications import notify
from pricing_desk.accounts.roles import Role
from pricing_desk.common.refusals import Conflict, Refused, required
from pricing_desk.ledger.journal import lock, record
from pricing_desk.ledger.models import DESK_CHAIN

LONGEST = 366  # days


@transaction.atomic
def grant_access(
    actor: User,
    *,
    auditor: User,
    prices: Collection[Instrument],
    first: date,
    last: date,
    expires_on: date,
    purpose: str,
) -> Grant:
    if not prices:
        raise Refused("Choose at least one price.", "prices")
    for market_id in {price.market_id for price in prices}:
        require(actor, (Role.COMPLIANCE,), "give an auditor access", market_id)
    if auditor.role != Role.AUDITOR or not auditor.is_active:
        raise Refused(f"{auditor} is not an active auditor. An administrator adds one under People.", "auditor")
    if last < first:
        raise Refused("The last date is before the first.", "last")
    if not 0 <= (expires_on - clock.today()).days <= LONGEST:
        raise Refused("Access ends between today and a year from now.", "expires_on")
    grant = Grant(auditor=auditor, codes=sorted(price.code for price in prices), first=first, last=last)
    grant.expires_on, grant.granted_by, grant.purpose = expires_on, actor, required(purpose, "the purpose", "purpose")
    record(actor, "auditor.access_granted", grant)
    notify([auditor], f"You have access to the record until {expires_on}", reverse("audit_prices"))
    return grant


@transaction.atomic
def revoke_access(actor: User, grant: Grant, reason: str) -> None:
    require(actor, (Role.COMPLIANCE,), "end an auditor's access")
    lock(DESK_CHAIN)
    grant = Grant.objects.get(pk=grant.pk)
    if grant.revoked:
        raise Conflict("This access has already been ended.")
    grant.revoked = True
    record(actor, "auditor.access_ended", grant, reason=required(reason, "the reason", "reason"))
