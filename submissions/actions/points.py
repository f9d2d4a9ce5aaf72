"""Entering a data point. Amending and withdrawing one are a session's business: see `reviews`."""

from datetime import timedelta
from fractions import Fraction
from typing import Any

from django.db import transaction

from indices.engine import Methodology, RuleError, Slot
from indices.engine.attributes import as_number
from indices.engine.methodology import REPORTED, TWO_SIDED
from indices.engine.units import convert_price, split_unit
from indices.lookup import Timetable
from indices.models import Instrument, PublishedPrice
from indices.moves import is_large_move
from indices.staleness import mark_stale
from pricing_desk import clock
from pricing_desk.accounts.access import require
from pricing_desk.accounts.models import User
from pricing_desk.accounts.roles import PRICING
from pricing_desk.common.refusals import NeedsConfirmation, Refused
from pricing_desk.ledger.journal import lock, record
from submissions.models import DataPoint

# A computer's clock that runs a little fast should not stop its reporter.
CLOCK_SLACK = timedelta(minutes=1)
LONGEST_CREDIT = 3650


@transaction.atomic
def enter_point(
    actor: User, instrument: Instrument, *, confirmed: bool = False, entry_key: str = "", **reported: Any
) -> DataPoint:
    """Store what a source said. The same `entry_key` again returns the first point and stores nothing."""
    require(actor, PRICING, "enter data", instrument.market_id)
    lock(instrument.chain)
    if entry_key and (first := DataPoint.objects.filter(entered_by=actor, entry_key=entry_key).first()):
        return first
    point = DataPoint(instrument=instrument, entered_by=actor, entered_at=clock.now(), entry_key=entry_key, **reported)
    point.received_at = point.received_at or point.entered_at
    slot = check_point(point, Timetable(instrument))
    point.entered_late = slot.opens < point.received_at and slot.deadline < point.entered_at
    if point.entered_late and not point.notes.strip():
        raise Refused(f"The deadline of its session, {slot.date}, has passed. Say in a note why it comes now.", "notes")
    if not confirmed:
        query_far_price(point, slot)
    record(actor, "point.entered", point, reason=point.notes if point.entered_late else "", confirmed=confirmed)
    mark_stale([instrument.pk])
    return point


def check_point(point: DataPoint, timetable: Timetable) -> Slot:
    """Refuse a point that no calculation could read, fill in what is implied, and return its session's times."""
    if point.received_at > clock.now() + CLOCK_SLACK:
        raise Refused("The time of receipt is in the future.", "received_at")
    if point.received_at.year < 1950:
        raise Refused(f"Check the year of receipt: {point.received_at.year}.", "received_at")
    instrument, submitter = point.instrument, point.submitter
    slot = timetable.next_from(point.received_at)
    methodology = instrument.version_on(slot.date).methodology
    if methodology.method not in REPORTED:
        raise Refused(f"{instrument.code} is not made from data points.")
    if submitter and not submitter.coverage.filter(market_id=instrument.market_id, ended=False).exists():
        raise Refused("That source is not a submitter in this market. Add it first.", "source")
    point.side = point.side or (submitter.side if submitter else "")
    check_terms(point, methodology)
    return slot


def check_terms(point: DataPoint, methodology: Methodology) -> None:
    if not point.side and methodology.method in TWO_SIDED:
        raise Refused("Say which side it is on: its source's role does not tell.", "side")
    if point.price <= 0 and not methodology.allow_negative:
        raise Refused("The price must be above zero.", "price")
    if point.volume is not None and point.volume <= 0:
        raise Refused("The volume must be above zero, or blank.", "volume")
    if point.kind == "aggregate" and point.volume is None:
        raise Refused("An aggregate needs its total volume.", "volume")
    if point.weight_deviation_pct is not None and abs(point.weight_deviation_pct) >= 100:
        raise Refused("The weight deviation lies between -100 and 100 percent.", "weight_deviation_pct")
    if point.credit_days > LONGEST_CREDIT:
        raise Refused(f"Credit of more than {LONGEST_CREDIT} days cannot be right.", "credit_days")
    try:
        split_unit(point.price_unit or methodology.price_unit)
    except RuleError as error:
        raise Refused(f"{error}.", "price_unit") from error
    point.attributes = {name: value.strip() for name, value in point.attributes.items() if value.strip()}
    for name, value in point.attributes.items():
        if name not in methodology.attributes:
            known = ", ".join(methodology.attributes) or "none"
            raise Refused(f"“{name}” is not an attribute of this price. It has: {known}.", "attributes")
        if name in methodology.ranges and as_number(value) is None:
            raise Refused(f"{name} must be one number, not “{value}”.", f"attribute_{name}")


def query_far_price(point: DataPoint, slot: Slot) -> None:
    """A slipped figure is caught where it is typed."""
    methodology = point.instrument.version_on(slot.date).methodology
    last = PublishedPrice.objects.filter(instrument=point.instrument).latest_on_or_before(slot.date)
    currency, weight = split_unit(point.price_unit or methodology.price_unit)
    own_currency, own_weight = split_unit(methodology.price_unit)
    if last and currency == own_currency:
        price = convert_price(Fraction(point.price), weight, own_weight)
        if is_large_move(price, last.quote, methodology):
            raise NeedsConfirmation(
                f"{point.price:f} is far from the last published price, {last.quote} {methodology.price_unit}. "
                "Check it, then confirm.",
                "price",
            )
