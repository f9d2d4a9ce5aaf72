"""Finding published figures for a reader. The price book, its files and the feed all read through here."""

from collections.abc import Collection, Iterator, Sequence
from datetime import date, datetime
from typing import Any

from django.db import connection
from django.db.models import Q, QuerySet

from indices.averaging import known_averages
from indices.engine.averages import AverageMethod, Period
from indices.feed.entitlements import Reader, condition, entitled_instruments, listed_instruments
from indices.feed.models import Event
from indices.feed.rows import Row, average_row, named_price_row, price_row
from indices.models import Instrument, PublishedPrice
from indices.models.published import PublishedPriceQuerySet
from pricing_desk.common.refusals import Refused

Place = tuple[int, date, int, int]  # in the order of `history`
ORDER = ("instrument_id", "date", "sequence", "revision")
UNIT = {"sqlite": "json_extract(v.settings, '$.price_unit')", "postgresql": "v.settings ->> 'price_unit'"}
LATEST = """
    SELECT p.*, i.code, i.name, {unit} AS unit FROM indices_instrument i
    JOIN indices_publishedprice p ON p.id = (
        SELECT q.id FROM indices_publishedprice q WHERE q.instrument_id = i.id AND q.date <= %s{known}
        ORDER BY q.date DESC, q.sequence DESC, q.revision DESC LIMIT 1)
    JOIN indices_methodologyversion v ON v.id = p.version_id
    WHERE {entitled}{chosen} ORDER BY i.code"""


class NotEntitled(Refused):
    """The same answer for a price that does not exist."""

    status = 404
    code = "not_found"


def chosen_instruments(reader: Reader, codes: Collection[str]) -> QuerySet[Instrument]:
    """With no codes, all of the reader's. A mistyped code is refused, since an empty answer would hide the slip."""
    if not codes:
        return listed_instruments(reader)
    found = entitled_instruments(reader).filter(code__in=codes)
    if unknown := sorted({*codes} - {*found.values_list("code", flat=True)}):
        raise NotEntitled(f"Your subscription has no price with the code {', '.join(unknown)}.", "code")
    return found


def latest(
    reader: Reader,
    codes: Sequence[str] = (),
    day: date | None = None,
    known_at: datetime | None = None,
    rationale: bool = False,
) -> list[Row]:
    """Each price's last figure dated on or before the day. In SQL, because programs ask for it all the time."""
    entitled, reader_ids = condition(reader)
    sql = LATEST.format(
        unit=UNIT[connection.vendor],
        known=" AND q.published_at <= %s" if known_at else "",
        entitled=entitled,
        chosen=f" AND i.code IN ({', '.join(['%s'] * len(codes))})" if codes else "",
    )
    known = [connection.ops.adapt_datetimefield_value(known_at)] if known_at else []
    found: Any = PublishedPrice.objects.raw(sql, [day or date.max, *known, *reader_ids, *codes])
    rows = [named_price_row(price, price.code, price.name, price.unit, rationale) for price in found]
    if len(rows) < len(codes):
        chosen_instruments(reader, codes)
    return rows


def history(
    instruments: QuerySet[Instrument],
    first: date | None = None,
    last: date | None = None,
    known_at: datetime | None = None,
    revisions: bool = False,
) -> PublishedPriceQuerySet:
    """Price by price, oldest first: each date's standing figure, or with `revisions` all that were ever published."""
    prices = PublishedPrice.objects.filter(
        instrument__in=instruments, date__range=(first or date.min, last or date.max)
    )
    if not revisions:
        prices = prices.current(known_at)
    elif known_at:
        prices = prices.filter(published_at__lte=known_at)
    return prices.prefetch_related("instrument", "version").order_by(*ORDER)


def place_of(price: PublishedPrice) -> Place:
    return price.instrument_id, price.date, price.sequence, price.revision


def after(prices: PublishedPriceQuerySet, place: Place) -> PublishedPriceQuerySet:
    later = Q()
    for depth, name in enumerate(ORDER):
        later |= Q(**dict(zip(ORDER[:depth], place, strict=False)), **{f"{name}__gt": place[depth]})
    return prices.filter(later, instrument_id__gte=place[0])


def price_rows(prices: PublishedPriceQuerySet, rationale: bool = False) -> Iterator[Row]:
    prices = prices if rationale else prices.defer("rationale")
    return (price_row(price, rationale) for price in prices.iterator(2000))


def average_rows(
    instruments: QuerySet[Instrument],
    period: Period,
    method: AverageMethod | None = None,
    first: date | None = None,
    last: date | None = None,
    known_at: datetime | None = None,
) -> Iterator[Row]:
    """The periods that touch the span, by each price's own method unless one is given."""
    for instrument in instruments.prefetch_related("versions"):
        known = known_averages(instrument, period, method or instrument.methodology.average_method, known_at, first)
        yield from (average_row(instrument, each) for each in known if each.average.start <= (last or date.max))


def changes(reader: Reader, position: int, head: int) -> QuerySet[Event]:
    """The reader's events after a position, up to `head`. Notices still need `outbox.concerns`."""
    own = Q(instrument__in=entitled_instruments(reader)) | Q(instrument=None)
    found = Event.objects.filter(own, position__gt=position, position__lte=head).select_related("price", "average")
    related = ("instrument", "notice", "price__instrument", "price__version", "average__instrument__versions")
    return found.prefetch_related(*related).order_by("position")
