"""How much of the record a person may read."""

from datetime import UTC, date, datetime, time, timedelta, tzinfo
from zoneinfo import ZoneInfo

from django.db.models import Q, QuerySet

from compliance.models.base import market_chain
from indices.models import Instrument, PublishedPrice
from indices.models.published import PublishedPriceQuerySet
from pricing_desk.accounts.models import Market, User
from pricing_desk.accounts.roles import Role
from pricing_desk.ledger.models import Entry

READERS = (Role.COMPLIANCE, Role.EDITOR, Role.AUDITOR)


def instruments_for(user: User) -> QuerySet[Instrument]:
    if user.role == Role.AUDITOR:
        return Instrument.objects.filter(code__in={code for grant in user.grants.in_force() for code in grant.codes})
    return Instrument.objects.all() if user.role == Role.SYSTEM else Instrument.objects.visible_to(user)


def prices_for(user: User) -> PublishedPriceQuerySet:
    prices = PublishedPrice.objects.select_related("instrument", "version")
    if user.role != Role.AUDITOR:
        return prices.filter(instrument__in=instruments_for(user))
    granted = Q(pk=None)
    for grant in user.grants.in_force():
        granted |= Q(instrument__code__in=grant.codes, date__range=(grant.first, grant.last))
    return prices.filter(granted)


def entries_for(user: User) -> QuerySet[Entry]:
    if user.role == Role.AUDITOR:
        return Entry.objects.filter(_granted(user))
    if user.role == Role.SYSTEM:
        return Entry.objects.all()
    # Put as what is hidden, so that the database walks the trail by time and stops at a full page.
    barred = Market.objects.exclude(pk__in=user.market_ids)
    hidden = [each.chain for each in Instrument.objects.filter(market__in=barred)]
    entries = Entry.objects.exclude(chain__in=[*hidden, *(market_chain(market.code) for market in barred)])
    if user.role == Role.COMPLIANCE:
        return entries
    return entries.filter(Q(chain__startswith="price:") | Q(chain__startswith="rates:") | Q(chain="notices"))


def start_of(day: date, zone: tzinfo) -> datetime:
    return datetime.combine(day, time.min, zone).astimezone(UTC)


def _granted(auditor: User) -> Q:
    """What was recorded on the granted prices' chains on the granted days, in each price's own zone."""
    granted = Q(pk=None)
    instruments = list(instruments_for(auditor).prefetch_related("versions"))
    for grant in auditor.grants.in_force():
        chains: dict[ZoneInfo, list[str]] = {}
        for each in instruments:
            if each.code in grant.codes:
                chains.setdefault(ZoneInfo(each.methodology.zone), []).append(each.chain)
        for zone, names in chains.items():
            start, end = start_of(grant.first, zone), start_of(grant.last + timedelta(days=1), zone)
            granted |= Q(chain__in=names, at__gte=start, at__lt=end)
    return granted
