"""Exchange rates that are typed in. A day with no value is one that someone has confirmed has no rate."""

from datetime import date, timedelta
from decimal import Decimal

from django.db import transaction

from indices.engine.arithmetic import plain
from indices.engine.formulas import PAIR
from indices.models import ExchangeRate
from indices.staleness import mark_live_stale
from pricing_desk import clock
from pricing_desk.accounts.access import require
from pricing_desk.accounts.models import User
from pricing_desk.accounts.roles import PRICING, SENIORS
from pricing_desk.common.refusals import Conflict, NeedsConfirmation, Refused, required
from pricing_desk.ledger.journal import lock, record

LARGE_MOVE_PCT = 3
# The Gazette dates a rate by the next banking day, which a long weekend can put several days ahead.
FURTHEST_AHEAD = timedelta(days=7)
EARLIEST_ZONE = "Etc/GMT-14"


@transaction.atomic
def enter_rate(actor: User, *, pair: str, date: date, value: Decimal, confirmed: bool = False) -> ExchangeRate:
    """Entering the same rate again changes nothing."""
    require(actor, PRICING, "enter an exchange rate")
    if date > clock.today() + FURTHEST_AHEAD:
        raise Refused(f"No rate can be known yet for {date}.", "date")
    rate = _day(pair, date, value)
    if rate.pk is None:
        _check_value(rate, confirmed)
        _store(actor, "rate.entered", rate)
    return rate


@transaction.atomic
def confirm_no_rate(actor: User, *, pair: str, date: date, reason: str) -> ExchangeRate:
    """Prices that wait for the day's rate go ahead without it."""
    require(actor, PRICING, "confirm that a day has no rate")
    if date > clock.today(EARLIEST_ZONE):
        raise Refused(f"{date} has not begun, so its rate may yet be announced.", "date")
    rate = _day(pair, date, None)
    if rate.pk is None:
        _store(actor, "rate.none_confirmed", rate, required(reason, "the reason why there is none", "reason"))
    return rate


@transaction.atomic
def amend_rate(
    actor: User, rate: ExchangeRate, *, value: Decimal | None, reason: str, confirmed: bool = False
) -> ExchangeRate:
    """A price that is already published keeps the rate that it used until it is corrected."""
    require(actor, SENIORS, "amend an exchange rate")
    lock(rate.chain)
    rate.refresh_from_db()
    if value != rate.value:
        reason = required(reason, "the reason for the amendment", "reason")
        rate.value = value
        _check_value(rate, confirmed)
        _store(actor, "rate.amended", rate, reason)
    return rate


def _day(pair: str, day: date, value: Decimal | None) -> ExchangeRate:
    """The stored rate if it agrees, or else a new one, under the pair's lock."""
    pair = pair.strip().upper()
    if not PAIR.fullmatch(pair) or pair[:3] == pair[3:]:
        raise Refused(f"“{pair}” is not a pair: write two currencies, as USDMXN.", "pair")
    new = ExchangeRate(pair=pair, date=day, value=value)
    lock(new.chain)
    stored = ExchangeRate.objects.filter(pair=pair, date=day).first()
    if stored and stored.value != value:
        has = "is confirmed to have no rate" if stored.value is None else f"has the rate {plain(stored.value)}"
        raise Conflict(f"{pair} already {has} for {day}. A senior person can amend it, with a reason.", "date")
    return stored or new


def _check_value(rate: ExchangeRate, confirmed: bool) -> None:
    if rate.value is None:
        return
    if rate.value <= 0:
        raise Refused("A rate is above zero.", "value")
    others = ExchangeRate.objects.filter(pair=rate.pair, value__isnull=False).exclude(date=rate.date).order_by("date")
    near = others.filter(date__lt=rate.date).last() or others.first()
    if near and not confirmed and abs(rate.value - near.rate.value) * 100 > near.rate.value * LARGE_MOVE_PCT:
        raise NeedsConfirmation(
            f"That is more than {LARGE_MOVE_PCT}% from {plain(near.rate.value)}, the rate of {near.date}.", "value"
        )


def _store(actor: User, action: str, rate: ExchangeRate, reason: str = "") -> None:
    record(actor, action, rate, reason=reason, date=rate.date, value=rate.value)
    # Any price may have a point in another currency.
    mark_live_stale()
