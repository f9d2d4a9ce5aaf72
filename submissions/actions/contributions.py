"""What a contributor sends for its own company. No answer here may depend on anyone else's data or on a price."""

from collections.abc import Iterable, Sequence
from dataclasses import asdict
from typing import Any

from django.db import transaction

from indices.engine.methodology import REPORTED
from indices.lookup import Timetable
from indices.models import Instrument
from indices.staleness import mark_stale
from pricing_desk import clock
from pricing_desk.accounts.access import require
from pricing_desk.accounts.models import User
from pricing_desk.accounts.roles import Role
from pricing_desk.common.refusals import Conflict, Forbidden, Refused
from pricing_desk.ledger.digests import digest_of
from pricing_desk.ledger.journal import lock, record, record_many
from pricing_desk.tabular.files import MEGABYTE, TableFile
from pricing_desk.tabular.options import Options
from submissions.actions.points import check_point
from submissions.imports.actions import import_contribution
from submissions.imports.sessions import Sessions
from submissions.models import DataPoint, Evidence, Receipt, Submitter
from submissions.models.points import Channel
from submissions.models.submitters import Status

MOST_DEALS = 200
LARGEST_SHEET = MEGABYTE  # it is read while its sender waits, and on SQLite while other writers do
LONGEST_KEY = 100


def company_of(user: User) -> Submitter | None:
    return Submitter.objects.filter(contacts__account=user, contacts__departed=False).first()


def obstacle(company: Submitter | None) -> str:
    """Why its contributor cannot submit; empty if they can."""
    if not company:
        return "Your account is not an authorised contact of any company. Ask the desk to link it."
    if company.status == Status.EXCLUDED:
        return "The desk is not taking submissions from your company. Please contact it."
    return ""


def prices_of(company: Submitter | None) -> list[Instrument]:
    """The running prices in its markets that are made from data points."""
    if not company:
        return []
    live = Instrument.objects.live().filter(market__in=company.coverage.filter(ended=False).values("market"))
    return [
        each
        for each in live.select_related("market").prefetch_related("versions")
        if each.methodology.method in REPORTED
    ]


@transaction.atomic
def submit_deals(actor: User, deals: Sequence[dict[str, Any]], *, key: str = "") -> tuple[Receipt, bool]:
    """Each deal is a `code` and its terms. All are stored or none. Returns the receipt, and whether it is new."""
    receipt = _begin(actor, key, deals)
    if receipt.pk:
        return receipt, False
    if not 0 < len(deals) <= MOST_DEALS:
        raise Refused(f"Send from 1 to {MOST_DEALS} deals at a time.", "deals")
    prices = {each.code: each for each in prices_of(receipt.submitter)}
    codes = [deal["code"].strip().upper() for deal in deals]
    timetables = {code: Timetable(prices[code]) for code in sorted(prices.keys() & {*codes})}
    for code in timetables:
        lock(prices[code].chain)
    # Stamped under the locks, so that it cannot land in a session that closed while it waited.
    now = receipt.received_at = clock.now()
    stamp = {"received_at": now, "entered_at": now, "entered_by": actor, "channel": Channel.DIRECT}
    points = []
    for number, (code, deal) in enumerate(zip(codes, deals, strict=True), 1):
        try:
            if code not in prices:
                raise Refused(f"There is no price with the code {code} among yours.", "code")
            terms = {name: value for name, value in deal.items() if name != "code"}
            points.append(DataPoint(instrument=prices[code], submitter=receipt.submitter, **stamp, **terms))
            check_point(points[-1], timetables[code])
            record(actor, "point.submitted", points[-1])
        except Refused as error:
            raise Refused(f"Deal {number}: {error}" if len(deals) > 1 else str(error), error.field) from error
    mark_stale(point.instrument_id for point in points)
    receipt.point_ids = [point.pk for point in points]
    return _finish(receipt, points, prices.values()), True


@transaction.atomic
def submit_sheet(
    actor: User, file: TableFile, *, code: str = "", options: Options | None = None, key: str = ""
) -> tuple[Receipt, bool]:
    """`code` is for rows that name no price. Returns the receipt, and whether it is new."""
    if file.size > LARGEST_SHEET:
        raise Refused(f"{file.name} is over the limit of {LARGEST_SHEET // MEGABYTE} MB. Send it in parts.", "file")
    receipt = _begin(actor, key, [file.sha256(), code, asdict(options or Options())])
    if receipt.pk:
        return receipt, False
    prices = prices_of(receipt.submitter)
    sheet = import_contribution(actor, receipt.submitter, prices, file, code=code, options=options)
    points = list(sheet.points.only("instrument", "received_at", "price", "price_unit"))
    receipt.received_at = points[0].received_at if points else clock.now()
    receipt.document, receipt.known, receipt.notes = sheet.document, sheet.known, sheet.notes
    receipt.file_name = "".join(filter(str.isprintable, file.name))[-200:]
    return _finish(receipt, points, prices), True


def _begin(actor: User, key: str, request: Any) -> Receipt:
    """The stored receipt if this is a retry, or else one to fill in."""
    require(actor, (Role.CONTRIBUTOR,), "submit data")
    company = company_of(actor)
    if not company:
        raise Forbidden(obstacle(company))
    if len(key) > LONGEST_KEY or not key.isprintable():
        raise Refused(f"An idempotency key is at most {LONGEST_KEY} printable characters.")
    receipt = Receipt(submitter=company, by=actor, key=key, fingerprint=digest_of(request))
    lock(receipt.chain)
    if key and (first := company.receipts.filter(key=key).first()):
        if first.fingerprint != receipt.fingerprint:
            raise Conflict(f"Something else was already sent with this key or form (receipt {first.number}).")
        return first
    if why := obstacle(company):
        raise Forbidden(why)
    return receipt


def _finish(receipt: Receipt, points: Sequence[DataPoint], prices: Iterable[Instrument]) -> Receipt:
    receipt.added = len(points)
    record(receipt.by, "contribution.received", receipt, added=receipt.added, known=receipt.known)
    for instrument in prices:
        if own := [point for point in points if point.instrument_id == instrument.pk]:
            _query_far_prices(instrument, own)
    return receipt


def _query_far_prices(instrument: Instrument, points: Sequence[DataPoint]) -> None:
    """For the reporter. Asking the contributor to confirm one would tell it where the price stands."""
    session = Sessions(instrument).of(points[0].received_at)
    if far := [point for point in points if session.is_far(point.price, point.price_unit)]:
        system = User.system()
        queries = [Evidence(point=point, step=Evidence.Step.QUERIED, at=clock.now(), by=system) for point in far]
        record_many(system, "evidence.queried", queries, about=instrument)
