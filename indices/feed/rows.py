"""All that a subscriber is told of a price, an average or a notice. The feed, files and deliveries share these rows."""

from collections.abc import Iterable, Iterator, Sequence
from datetime import UTC, date, datetime
from decimal import Decimal
from typing import Any

from indices.averaging import KnownAverage
from indices.engine import Quote
from indices.feed.models import Event
from indices.models import Instrument, Notice, PublishedPrice

Row = dict[str, Any]

FIGURES = ("low", "value", "high", "unit")
PRICE_COLUMNS = (
    *("code", "name", "date", *FIGURES, "update", "revision", "published_at"),
    *("effective_from", "origin", "late", "appraisal", "correction_reason"),
)
AVERAGE_COLUMNS = (
    *("code", "period", "method", "start", "end", *FIGURES),
    *("count", "provisional", "revision", "published_at"),
)
NOTICE_COLUMNS = ("id", "kind", "issued_at", "title", "body", "codes", "changes")
SPECIFIED = ("schedule", "zone", "publishes", "quality", "location", "incoterm", "payment_terms")
INSTRUMENT_COLUMNS = ("code", "name", "market", "method", "unit", *SPECIFIED, "live_since", "retired_on")
EVENT_COLUMNS = tuple(dict.fromkeys(("cursor", "id", "type", *PRICE_COLUMNS, *AVERAGE_COLUMNS, *NOTICE_COLUMNS)))


def price_columns(rationale: bool) -> tuple[str, ...]:
    return (*PRICE_COLUMNS, "rationale") if rationale else PRICE_COLUMNS


def instrument_row(instrument: Instrument) -> Row:
    methodology = instrument.methodology
    return {
        "code": instrument.code,
        "name": instrument.name,
        "market": instrument.market.name,
        "method": methodology.method,
        "unit": methodology.price_unit,
        **{name: getattr(methodology, name) for name in SPECIFIED},
        "live_since": instrument.live_since,
        "retired_on": instrument.retired_on,
    }


def price_row(price: PublishedPrice, rationale: bool = False) -> Row:
    """For a price fetched with its instrument and version."""
    instrument = price.instrument
    return named_price_row(price, instrument.code, instrument.name, price.version.settings["price_unit"], rationale)


def named_price_row(price: PublishedPrice, code: str, name: str, unit: str, rationale: bool = False) -> Row:
    return {
        "code": code,
        "name": name,
        "date": price.date,
        **_figures(price.quote, unit),
        "update": price.sequence,
        "revision": price.revision,
        "published_at": price.published_at,
        "effective_from": price.effective_from,
        "origin": price.origin,
        "late": price.late,
        "appraisal": price.appraisal,
        "correction_reason": price.correction_reason,
        **({"rationale": price.rationale} if rationale else {}),
    }


def average_row(instrument: Instrument, known: KnownAverage) -> Row:
    average = known.average
    return {
        "code": instrument.code,
        "period": known.period,
        "method": known.method,
        "start": average.start,
        "end": average.end,
        **_figures(average.quote, instrument.version_on(average.end).settings["price_unit"]),
        "count": average.count,
        "provisional": known.provisional,
        "revision": known.revision,
        "published_at": known.published_at,
    }


def notice_row(notice: Notice, codes: frozenset[str]) -> Row:
    """For a reader who is entitled to these codes."""
    return {
        "id": notice.pk,
        "kind": notice.kind,
        "issued_at": notice.issued_at,
        "title": notice.title,
        "body": notice.body,
        "codes": [code for code in notice.codes if code in codes],
        "changes": [change for change in notice.changes if change["code"] in codes],
    }


def event_row(event: Event, codes: frozenset[str]) -> Row:
    if event.price:
        told = price_row(event.price, rationale=True)
    elif event.average:
        told = average_row(event.average.instrument, KnownAverage.published(event.average))
    else:
        assert event.notice
        told = notice_row(event.notice, codes)
    return {"id": str(event.pk), "type": event.type, event.type: told}


def change_in_words(change: dict[str, str]) -> str:
    return "{code}, {what}: was {old}, now {new} {unit}".format(**change)


def as_json(row: Row) -> Row:
    """Figures become strings, so that none passes through a float."""
    return {name: _in_json(value) for name, value in row.items()}


def as_cells(columns: Sequence[str], rows: Iterable[Row]) -> Iterator[list[Any]]:
    """For `tabular.writing`."""
    return ([_cell(name, row.get(name)) for name in columns] for row in rows)


def _figures(quote: Quote, unit: str) -> Row:
    return {"low": quote.low, "value": quote.value, "high": quote.high, "unit": unit}


def _in_json(value: Any) -> Any:
    if isinstance(value, dict):
        return as_json(value)
    if isinstance(value, datetime):
        return value.astimezone(UTC).isoformat().replace("+00:00", "Z")
    if isinstance(value, date):
        return value.isoformat()
    return f"{value:f}" if isinstance(value, Decimal) else value


def _cell(name: str, value: Any) -> Any:
    if value is None:
        return None
    if name == "rationale":
        return " ".join([*value.get("summary", ()), value.get("commentary", "")]).strip()
    if name == "changes":
        return "; ".join(map(change_in_words, value))
    return " ".join(value) if name == "codes" else value
