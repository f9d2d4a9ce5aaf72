"""Defining prices: loading the catalogue, creating, versioning, switching on and retiring."""

from collections.abc import Iterable
from datetime import date

from django.db import transaction

from indices.catalogue import MARKETS, shipped
from indices.engine import Methodology
from indices.engine.calendars import DAY
from indices.engine.errors import SettingError
from indices.engine.formulas import CODE, find_cycle, input_codes, rate_pair
from indices.engine.schedule import EARLIEST
from indices.engine.stored import dump
from indices.engine.validation import check
from indices.holidays import CALENDARS
from indices.lookup import Timetable
from indices.models import Dependency, Instrument, MethodologyVersion
from indices.staleness import mark_stale
from indices.wording import SETTINGS
from pricing_desk import clock
from pricing_desk.accounts.access import require
from pricing_desk.accounts.models import Market, User
from pricing_desk.accounts.people import add_market
from pricing_desk.accounts.roles import Role
from pricing_desk.common.refusals import Conflict, Refused, required
from pricing_desk.ledger.journal import lock, record

DEFINERS = (Role.EDITOR, Role.SYSTEM)
# Definitions change one at a time, or two editors could each close half of a cycle.
DEFINITIONS = "definitions"


def held(instrument: Instrument) -> Instrument:
    """The price afresh, with its lock held until the transaction ends."""
    lock(instrument.chain)
    return Instrument.objects.get(pk=instrument.pk)


@transaction.atomic
def load_catalogue(actor: User) -> int:
    """Add the shipped prices that the desk lacks, switched off. It never touches one that is there."""
    markets = {market.code: market for market in Market.objects.all()}
    for code, name in MARKETS.items():
        if code not in markets:
            markets[code] = add_market(actor, name, code)
    present = set(Instrument.objects.values_list("code", flat=True))
    missing = [listing for listing in shipped().values() if listing.code not in present]
    for listing in missing:
        instrument = Instrument(code=listing.code, name=listing.name, market=markets[listing.market])
        _store(actor, "price.created", instrument, listing.methodology, "From the shipped catalogue.")
    return len(missing)


@transaction.atomic
def create_instrument(actor: User, *, code: str, name: str, market: Market, methodology: Methodology) -> Instrument:
    require(actor, DEFINERS, "create a price", market.pk)
    lock(DEFINITIONS)
    code = code.strip().upper()
    if not CODE.fullmatch(code):
        raise Refused(f"“{code}” cannot be a code: use up to 40 letters, digits, dots and hyphens.", "code")
    if Instrument.objects.filter(code=code).exists():
        raise Refused(f"There is already a price with the code {code}.", "code")
    check_methodology(code, methodology)
    instrument = Instrument(code=code, name=required(name, "the price a name", "name"), market=market)
    _store(actor, "price.created", instrument, methodology, "")
    return instrument


@transaction.atomic
def revise_methodology(
    actor: User,
    instrument: Instrument,
    methodology: Methodology,
    reason: str,
    name: str = "",
    based_on: int | None = None,
) -> MethodologyVersion:
    """A new version of a price that is not switched on. A live one changes only through a consultation.

    `based_on` is the number of the version that the editor was looking at.
    """
    require(actor, DEFINERS, "change a methodology", instrument.market_id)
    lock(DEFINITIONS)
    instrument = held(instrument)
    if instrument.live_since:
        raise Refused(f"{instrument.code} is live, so its methodology changes only through a consultation.")
    if instrument.retired_on:
        raise Refused(f"{instrument.code} is retired. Clone it to start again.")
    latest = instrument.all_versions[-1]
    if based_on not in (None, latest.number):
        raise Conflict(f"Someone has since saved version {latest.number}. Load the price again, and start from that.")
    if name and name != instrument.name:
        instrument.name = name
        record(actor, "price.renamed", instrument, reason=required(reason, "the reason for the change", "reason"))
        if methodology == latest.methodology:
            return latest
    if methodology == latest.methodology:
        raise Refused(f"Nothing differs from version {latest.number}.")
    return put_into_effect(actor, instrument, methodology, latest.effective_from, reason)


@transaction.atomic
def put_into_effect(
    actor: User, instrument: Instrument, methodology: Methodology, effective_from: date, reason: str
) -> MethodologyVersion:
    """Store a version. The caller has established the authority for it: see `revise_methodology` and compliance."""
    lock(DEFINITIONS)
    instrument = held(instrument)
    check_methodology(instrument.code, methodology)
    if methodology.price_unit != instrument.methodology.price_unit and instrument.prices.exists():
        raise Refused("A price with a history keeps its unit. Create a new price for the new unit.", "price_unit")
    reason = required(reason, "the reason for the change", "reason")
    version = _store(actor, "methodology.changed", instrument, methodology, reason, effective_from)
    mark_stale([instrument.pk])
    return version


@transaction.atomic
def switch_on(actor: User, instrument: Instrument, since: date | None = None) -> Instrument:
    """Start its sessions, from today unless a later date is given."""
    require(actor, DEFINERS, "switch a price on", instrument.market_id)
    instrument = held(instrument)
    if instrument.live_since:
        raise Refused(f"{instrument.code} has been switched on since {instrument.live_since}.")
    if instrument.retired_on or instrument.methodology.method == "history":
        raise Refused(f"{instrument.code} is retired or holds only a history, so it has no sessions.")
    if since and since < instrument.today:
        raise Refused("A price cannot be switched on for a date that has passed.", "since")
    # Its inputs may have been redefined since it was.
    check_methodology(instrument.code, instrument.methodology)
    inputs = Instrument.objects.filter(code__in=input_codes(instrument.methodology))
    if retired := [each.code for each in inputs if each.retired_on]:
        raise Refused(f"It is made from {', '.join(retired)}, which the desk has retired or is retiring.")
    if off := [each.code for each in inputs if not each.live_since]:
        raise Refused(f"Switch on its inputs first: {', '.join(off)}.")
    first, last = since or instrument.today, instrument.prices.newest_first().first()
    # A session whose deadline has passed could take no data, and would be late from the start.
    if (slot := Timetable(instrument).on(first)) and slot.deadline < clock.now():
        first += DAY
    inputs_start = [each.live_since for each in inputs if each.live_since]
    instrument.live_since = max(first, last.date + DAY if last else EARLIEST, *inputs_start)
    record(actor, "price.switched_on", instrument)
    mark_stale([instrument.pk])
    return instrument


def switch_on_many(
    actor: User, instruments: Iterable[Instrument], since: date | None = None, with_inputs: bool = False
) -> dict[str, str]:
    """Inputs first, each in a transaction of its own. By code: why it was refused, or else nothing."""
    require(actor, DEFINERS, "switch a price on")
    outcomes: dict[str, str] = {}
    for instrument in starting_order(instruments, with_inputs):
        try:
            switch_on(actor, instrument, since)
            outcomes[instrument.code] = ""
        except Refused as error:
            outcomes[instrument.code] = str(error)
    return outcomes


def starting_order(instruments: Iterable[Instrument], with_inputs: bool) -> list[Instrument]:
    """Each after its inputs. `with_inputs` adds those that are still off, at any depth."""
    chosen = {instrument.code: instrument for instrument in instruments}
    ordered: dict[str, Instrument] = {}

    def place(instrument: Instrument) -> None:
        if instrument.code in ordered:
            return
        for needed in Instrument.objects.filter(code__in=input_codes(instrument.methodology), live_since=None):
            if with_inputs or needed.code in chosen:
                place(needed)
        ordered[instrument.code] = instrument

    for instrument in chosen.values():
        place(instrument)
    return list(ordered.values())


@transaction.atomic
def retire(actor: User, instrument: Instrument, reason: str) -> Instrument:
    """Retire a price that never ran. A live one ceases only through a consultation."""
    require(actor, DEFINERS, "retire a price", instrument.market_id)
    instrument = held(instrument)
    if instrument.live_since:
        raise Refused(f"{instrument.code} is live, so it ceases only through a consultation.")
    if instrument.retired_on:
        raise Conflict(f"{instrument.code} was retired on {instrument.retired_on}.")
    return cease(actor, instrument, instrument.today, reason)


@transaction.atomic
def cease(actor: User, instrument: Instrument, on: date, reason: str) -> Instrument:
    """No sessions from this date. The caller has established the authority for it."""
    instrument = held(instrument)
    running = Instrument.objects.filter(dependencies__needs=instrument.code, live_since__isnull=False)
    needing = [
        each.code
        for each in running.exclude(retired_on__lte=on)
        if instrument.code in input_codes(each.version_on(on).methodology)
    ]
    if needing:
        raise Refused(f"{', '.join(needing)} would be left without an input. Change or cease them first.")
    instrument.retired_on = on
    record(actor, "price.retired", instrument, reason=required(reason, "the reason", "reason"))
    mark_stale([instrument.pk])
    return instrument


def check_methodology(code: str, methodology: Methodology) -> None:
    """Refuse settings that the engine cannot run, unknown inputs, mixed currencies, and cycles."""
    try:
        check(methodology)
    except SettingError as error:
        raise Refused(f"{SETTINGS[error.setting].label}: {error.problem}.", error.setting) from error
    if methodology.calendar not in CALENDARS:
        raise Refused(f"“{methodology.calendar}” is not a calendar. Choose from {', '.join(CALENDARS)}.", "calendar")
    inputs = input_codes(methodology)
    made_from = {code: inputs}
    derived = MethodologyVersion.objects.exclude(instrument__code=code).filter(instrument__dependencies__isnull=False)
    for version in derived.select_related("instrument").distinct() if inputs else ():
        other = version.instrument.code
        made_from[other] = (*made_from.get(other, ()), *input_codes(version.methodology))
    if cycle := find_cycle(code, made_from):
        raise Refused(f"That would make a price from itself: {' → '.join(cycle)}.", "inputs")
    for needed in filter(None, (*inputs, methodology.reference_price)):
        field = "inputs" if needed in inputs else "reference_price"
        if not (found := Instrument.objects.filter(code=needed).first()):
            raise Refused(f"There is no price with the code {needed}.", field)
        _check_units(methodology, found, field)


def _check_units(methodology: Methodology, needed: Instrument, field: str) -> None:
    own, theirs = methodology.price_unit, needed.methodology.price_unit
    if field == "reference_price":
        fits = own == theirs
    elif pair := rate_pair(methodology):
        fits = {pair[:3], pair[3:].replace("CNH", "CNY")} == {own[:3], theirs[:3]}
    else:
        fits = methodology.method == "relative" or own == theirs or ("/" in own and own[:4] == theirs[:4])
    if not fits:
        raise Refused(f"{needed.code} is in {theirs}, which these settings cannot turn into {own}.", field)


def _store(
    actor: User, action: str, instrument: Instrument, methodology: Methodology, reason: str, effective: date = EARLIEST
) -> MethodologyVersion:
    new = instrument.pk is None
    version = MethodologyVersion(
        instrument=instrument,
        number=1 if new else len(instrument.all_versions) + 1,
        effective_from=effective,
        settings=dump(methodology),
        reason=reason,
    )
    record(actor, action, *([instrument] if new else []), version, about=instrument, reason=reason)
    known = set() if new else set(instrument.dependencies.values_list("needs", flat=True))
    needs = {*input_codes(methodology), rate_pair(methodology), methodology.reference_price} - known
    Dependency.objects.bulk_create(Dependency(instrument=instrument, needs=each) for each in needs if each)
    return version
