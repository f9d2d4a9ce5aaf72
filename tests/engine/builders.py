"""Short ways to write a session."""

import datetime as dt
from dataclasses import replace
from decimal import Decimal

from indices.catalogue import shipped
from indices.engine import Inputs, Point, Previous, Quote, calculate

DAY = dt.date(2025, 3, 5)
DEADLINE = dt.datetime(2025, 3, 5, 8, tzinfo=dt.UTC)
OPENS = DEADLINE - dt.timedelta(days=1)
HRC, REBAR, SCRAP, LADDER, ASSESSED = "MB-STE-0144", "MB-STE-0147", "MB-STE-0418", "MS-SH-REBAR", "MB-STE-0185"


def rules(code, **changes):
    return replace(shipped()[code].methodology, **changes)


def point(kind, price, volume=None, **fields):
    """Its source is its own unless one is named."""
    volume = None if volume is None else Decimal(str(volume))
    usual = {"id": 0, "received_at": DEADLINE - dt.timedelta(hours=1), "source": ""}
    return Point(kind=kind, price=Decimal(str(price)), volume=volume, **usual | fields)


def deal(price, volume=None, **fields):
    return point("transaction", price, volume, **fields)


def buy(price, volume=None, kind="transaction", **fields):
    return point(kind, price, volume, side="buy", **fields)


def sell(price, volume=None, kind="transaction", **fields):
    return point(kind, price, volume, side="sell", **fields)


def session(price, *points, first_id=1, **fields):
    numbered = (replace(p, id=n, source=p.source or f"source {n}") for n, p in enumerate(points, first_id))
    methodology = rules(price) if isinstance(price, str) else price
    return Inputs(methodology=methodology, date=DAY, opens=OPENS, deadline=DEADLINE, points=tuple(numbered), **fields)


def run(price, *points, **fields):
    return calculate(session(price, *points, **fields))


def before(price, *points, value=None):
    """What a previous session of these points leaves."""
    return run(price, *points, first_id=101).as_previous(quote(value) if value else None)


def was(*figures):
    return Previous(quote(*figures))


def quote(*figures):
    exact = [Decimal(str(figure)) for figure in figures]
    return Quote(exact[0]) if len(exact) == 1 else Quote(sum(exact) / 2, *exact)


def fates(result):
    return [outcome.fate for outcome in result.points]


def value(result):
    return str(result.quote) if result.quote else None
