"""Importing price histories and exchange rates. An import adds, and never changes what is stored."""

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from datetime import date, timedelta
from decimal import Decimal

from django.db import transaction

from indices.actions.catalogue import create_instrument, held
from indices.engine import Methodology, Quote
from indices.engine.arithmetic import CENT, mean, to_tick
from indices.engine.calendars import DAY
from indices.feed.outbox import announce
from indices.lookup import calendar_of
from indices.models import ExchangeRate, Instrument, PublishedPrice
from indices.readers import Dated
from indices.readers.refusals import as_refusal
from indices.staleness import dependents_of, mark_live_stale, mark_stale
from pricing_desk import clock
from pricing_desk.accounts.access import require
from pricing_desk.accounts.models import Market, User
from pricing_desk.accounts.people import add_market
from pricing_desk.accounts.roles import PRICING, SENIORS, Role
from pricing_desk.common.refusals import Refused
from pricing_desk.ledger.journal import lock, record_many
from pricing_desk.tabular.problems import Problem, Problems

HISTORY_MARKET = "imported"
RATES_AHEAD = timedelta(days=10)  # a gazette's rate is known before its date


@dataclass(frozen=True)
class Imported:
    added: list[date]
    known: int  # rows that were already stored


class _Wrong(Exception):
    """One row cannot be stored."""


@transaction.atomic
def import_prices(
    actor: User, instrument: Instrument, rows: Sequence[Dated], *, file: str = "", column: str = "", trial: bool = False
) -> Imported:
    """A trial stores nothing. `file` and `column` only say, in a refusal, where the rows came from."""
    require(actor, (*SENIORS, Role.SYSTEM), "import a price history", instrument.market_id)
    instrument = held(instrument)
    stored = {price.date: price.quote for price in instrument.prices.current()}
    today = instrument.today

    def quote_of(row: Dated) -> Quote:
        quote = _quote(row, instrument.version_on(row.date).methodology)
        if row.date not in stored and instrument.live_since and row.date >= instrument.live_since:
            raise _Wrong(f"but from {instrument.live_since} {instrument.code} is published only through its review")
        if row.date > today:
            raise _Wrong("which has not come yet")
        return quote

    new = _new(rows, stored, quote_of, Problems(file or instrument.code), column)
    if new and not trial:
        prices = [_price(instrument, day, quote) for day, quote in new.items()]
        record_many(actor, "price.imported", prices, about=instrument)
        announce(prices)
        mark_stale([instrument.pk, *dependents_of(instrument.code)])
    return Imported(list(new), len(rows) - len(new))


@transaction.atomic
def import_rates(
    actor: User, pair: str, rows: Sequence[Dated], *, file: str = "", column: str = "", trial: bool = False
) -> Imported:
    require(actor, (*PRICING, Role.SYSTEM), "import exchange rates")
    pair = currency_pair(pair)
    lock(ExchangeRate(pair=pair).chain)
    known = ExchangeRate.objects.filter(pair=pair).values_list("date", "value")
    stored = {day: None if value is None else Quote(value) for day, value in known}
    latest = clock.today() + RATES_AHEAD

    def quote_of(row: Dated) -> Quote:
        if row.value is None or row.value <= 0:
            raise _Wrong("and a rate must be above zero")
        if row.date > latest:
            raise _Wrong("which has not come yet")
        return Quote(row.value)

    new = _new(rows, stored, quote_of, Problems(file or pair), column)
    if new and not trial:
        rates = [ExchangeRate(pair=pair, date=day, value=quote.value, imported=True) for day, quote in new.items()]
        record_many(actor, "rate.imported", rates, pair=pair)
        mark_live_stale()
    return Imported(list(new), len(rows) - len(new))


def currency_pair(text: str) -> str:
    found = re.fullmatch(r"([A-Z]{3})/?([A-Z]{3})", text.strip().upper())
    if not found or found[1] == found[2]:
        raise Refused(f"“{text}” is not a currency pair. Write it as USDMXN.", "pair")
    return found[1] + found[2]


def as_gazetted(rows: Sequence[Dated], pair: str) -> list[Dated]:
    """Rates dated by determination, each moved to the next banking day: the next row's, or else the calendar's."""
    rows = sorted(rows)
    banks = calendar_of("MX-bank" if "MXN" in pair else "weekdays")
    following = [row.date for row in rows[1:]] + [banks.on_or_after(row.date + DAY) for row in rows[-1:]]
    return [row._replace(date=day) for row, day in zip(rows, following, strict=True)]


@transaction.atomic
def create_history(actor: User, code: str, price_unit: str = "") -> Instrument:
    """A price that the desk does not make, and only keeps the history of."""
    market = Market.objects.filter(code=HISTORY_MARKET).first() or add_market(
        actor, "Imported histories", HISTORY_MARKET
    )
    methodology = Methodology(method="history", price_unit=price_unit, tick=CENT, allow_negative=True)
    return create_instrument(actor, code=code, name=code.strip().upper(), market=market, methodology=methodology)


def _new(
    rows: Sequence[Dated],
    stored: Mapping[date, Quote | None],
    quote_of: Callable[[Dated], Quote],
    problems: Problems,
    column: str,
) -> dict[date, Quote]:
    new: dict[date, Quote] = {}
    with as_refusal():
        for row in sorted(rows, key=lambda row: row.date):
            try:
                quote = quote_of(row)
                other = stored[row.date] if row.date in stored else new.setdefault(row.date, quote)
                if other is None:
                    raise _Wrong("which is confirmed as a day without a rate")
                if other.ends != quote.ends:
                    raise _Wrong(f"which already has {other}. An import never changes a stored figure")
            except _Wrong as wrong:
                value = f"{row.value:f}" if row.low is None else f"{row.low:f}–{row.high:f}"
                problems.add(Problem(f"is for {row.date}, {wrong}", row.row, column, value))
        problems.refuse_if_any()
    return new


def _quote(row: Dated, methodology: Methodology) -> Quote:
    """The figures as they were published. Only a range's midpoint is worked out."""
    if row.low is None or row.high is None:
        assert row.value is not None
        quote = Quote(row.value)
    else:
        middle = mean([row.low, row.high])
        quote = Quote(to_tick(middle, min(CENT, methodology.tick)), row.low, row.high)
        if row.value is not None:
            # The file may have rounded its midpoint, up or down, to its own last digit.
            last_digit = Decimal(1).scaleb(min(0, int(row.value.as_tuple().exponent)))
            if abs(2 * row.value - row.low - row.high) > last_digit:
                raise _Wrong(
                    f"and {row.value:f} is not its midpoint. To import that column alone, choose it (--column)"
                )
    if quote.ends[0] <= 0 and not methodology.allow_negative:
        raise _Wrong("and this price is always above zero")
    return quote


def _price(instrument: Instrument, day: date, quote: Quote) -> PublishedPrice:
    version = instrument.version_on(day)
    return PublishedPrice(
        instrument=instrument,
        version=version,
        date=day,
        value=quote.value,
        low=quote.low,
        high=quote.high,
        places=version.places,
        origin=PublishedPrice.Origin.IMPORTED,
        published_at=clock.now(),
    )
