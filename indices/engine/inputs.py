"""Everything that one session's calculation may look at."""

import datetime as dt
from dataclasses import dataclass, field
from decimal import Decimal
from fractions import Fraction
from typing import Literal, Self

from indices.engine.arithmetic import CENT, mean, to_tick
from indices.engine.methodology import Methodology

Side = Literal["buy", "sell"]
Kind = Literal["transaction", "aggregate", "bid", "offer", "indication"]
Standing = Literal["approved", "probation", "excluded", "anonymous"]

SIDES: tuple[Side, Side] = ("buy", "sell")
TRANSACTIONS = ("transaction", "aggregate")


@dataclass(frozen=True)
class Quote:
    """A price as it is published: one figure, or a range and its midpoint."""

    value: Decimal
    low: Decimal | None = None
    high: Decimal | None = None

    @classmethod
    def of_range(cls, low: Fraction | Decimal, high: Fraction | Decimal, tick: Decimal) -> Self:
        ends = sorted((to_tick(low, tick), to_tick(high, tick)))
        return cls(to_tick(mean(ends), min(CENT, tick)), *ends)

    @property
    def ends(self) -> tuple[Decimal, Decimal]:
        """Low and high; a single figure is both."""
        return (self.value, self.value) if self.low is None or self.high is None else (self.low, self.high)

    def __str__(self) -> str:
        return f"{self.value:f}" if self.low is None else f"{self.low:f}–{self.high:f}"


@dataclass(frozen=True, kw_only=True)
class Point:
    """A deal, bid, offer or indication as it was reported. A blank field means the base."""

    id: int
    received_at: dt.datetime
    source: str  # the corporate group
    standing: Standing = "approved"  # the source's, at the time of receipt
    side: Side | None = None
    kind: Kind
    price: Decimal
    volume: Decimal | None = None
    price_unit: str = ""
    volume_unit: str = ""
    heard: bool = False
    firm: bool = False
    vat: str = ""
    weight_basis: str = ""
    weight_deviation_pct: Decimal | None = None
    credit_days: int = 0
    attributes: dict[str, str] = field(default_factory=dict)
    open_market: bool = False
    dsa: bool = False
    discarded: bool = False
    readmitted: bool = False
    adjustment: Decimal | None = None  # by judgment, added in place of the spreads


@dataclass(frozen=True, kw_only=True)
class Eligible:
    """A point that passed screening, at its normalised price. The next session may borrow it as it stands."""

    id: int
    source: str
    side: Side | None
    kind: Kind  # what it counts as: never `aggregate`
    price: Fraction
    weight: Fraction
    direct: bool = True  # neither heard nor from a source on probation
    firm: bool = False
    dsa: bool = False
    borrowed: bool = False


@dataclass(frozen=True)
class Spread:
    """The premium of an attribute's value over the base.

    With `curve`, the value is numeric and the premium between two such knots is read off the line that joins them.
    """

    attribute: str
    value: str
    amount: Decimal | None = None
    percent: Decimal | None = None
    curve: bool = False


@dataclass(frozen=True)
class Rate:
    """Units of the pair's second currency for one of its first. Without a date it is stated for the session."""

    pair: str
    value: Decimal
    date: dt.date | None = None


@dataclass(frozen=True)
class Previous:
    """What the previous session leaves: its published price, and its eligible points that were not outliers."""

    quote: Quote | None = None
    points: tuple[Eligible, ...] = ()


@dataclass(frozen=True, kw_only=True)
class Inputs:
    methodology: Methodology
    date: dt.date
    opens: dt.datetime
    deadline: dt.datetime
    points: tuple[Point, ...] = ()
    spreads: tuple[Spread, ...] = ()
    interest_rate_pct: Decimal | None = None
    rates: tuple[Rate, ...] = ()
    previous: Previous = Previous()
    weekly_volume: Fraction | None = None
    reference_move: Decimal | None = None
    bring_previous: bool = False  # an assessment's reporter brings in the previous session's points
    judgment: Quote | None = None  # the reporter's own figure, in place of the method's
