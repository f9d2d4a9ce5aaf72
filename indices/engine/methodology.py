"""A price's methodology: its specification, its timetable and every number that its method uses.

A new setting needs a default that keeps old results, because stored calculations replay without it.
"""

from dataclasses import dataclass, field
from decimal import Decimal
from typing import Literal

Method = Literal[
    "two_sided",
    "two_sided_trades",
    "ladder",
    "assessment",
    "assessment_single",
    "formula",
    "composite",
    "relative",
    "fx_daily",
    "fx_week_average",
    "history",
]
Ground = Literal["administrative", "calculation", "technical", "interpretation", "incorrect_submission"]

TWO_SIDED = ("two_sided", "two_sided_trades")
LADDERS = ("ladder", "assessment_single")
INDICES = (*TWO_SIDED, "ladder")
ASSESSMENTS = ("assessment", "assessment_single")
REPORTED = (*INDICES, *ASSESSMENTS)
DERIVED = ("formula", "composite", "relative", "fx_daily", "fx_week_average")

# Base attributes that a point carries in fields of their own, and that have their own normalisation step.
TERMS = ("vat", "weight_basis")


@dataclass(frozen=True)
class Range:
    """Both ends are included; a missing end is open."""

    low: Decimal | None = None
    high: Decimal | None = None

    def __contains__(self, figure: Decimal) -> bool:
        return (self.low is None or figure >= self.low) and (self.high is None or figure <= self.high)

    def __str__(self) -> str:
        if self.low is None or self.high is None:
            return f"up to {self.high}" if self.low is None else f"{self.low} or more"
        return f"{self.low} to {self.high}"


@dataclass(frozen=True, kw_only=True)
class Methodology:
    method: Method
    price_unit: str
    tick: Decimal
    allow_negative: bool = False  # a differential: zero and negative prices are valid

    # Specification
    min_volume: Decimal | None = None
    max_volume: Decimal | None = None
    max_volume_included: bool = True
    volume_unit: str = "tonne"
    base: dict[str, tuple[str, ...]] = field(default_factory=dict)  # any listed value is the base
    ranges: dict[str, Range] = field(default_factory=dict)
    quality: str = ""
    location: str = ""
    incoterm: str = ""
    payment_terms: str = ""
    notes: str = ""
    source: str = ""  # the published methodology that this one reads
    assumptions: tuple[str, ...] = ()

    # Timetable, in the words that `schedule.py` reads
    schedule: str = "daily"
    zone: str = "UTC"
    calendar: str = "weekdays"
    on_holiday: Literal["skip", "next"] = "skip"
    window: Literal["24h", "since previous"] = "since previous"
    deadline: str = ""
    publishes: str = ""
    late_after_minutes: int = 5

    # Screening and normalisation
    probation_eligible: bool = False  # in an index; assessments always take it, with low confidence
    heard_as_indication: bool = True
    aggregate_has_max_volume: bool = False
    vat_pct: Decimal = Decimal(13)
    days_in_year: int = 360
    rate_basis: Literal["daily", "week_average"] = "daily"
    spread_study: bool = False  # a changed spread needs a study, two months of observation and a committee review

    # two_sided and two_sided_trades
    min_points: int = 2
    band_pct: Decimal = Decimal(4)
    low_volume_pct: Decimal = Decimal(20)

    # ladder and assessment_single
    fence_iqr: Decimal = Decimal("1.5")
    min_trades: int = 5
    min_quotes: int = 2
    trades_weight_pct: Decimal = Decimal(80)
    tradeable_weight_pct: Decimal = Decimal(20)
    reference_price: str = ""

    # assessment
    antitrust_cap_pct: Decimal | None = None
    priority_hours: int | None = None  # a narrower window, before the deadline, of greater weight
    mark_appraisals: bool = False

    # Derived prices
    inputs: str = ""
    weights: dict[str, Decimal] = field(default_factory=dict)  # composite; equal when empty
    base_value: Decimal | None = None  # relative; the earliest published value when empty
    max_rate_age_days: int = 10

    # Review and publication
    large_move_pct: Decimal = Decimal(5)
    correction_grounds: tuple[Ground, ...] = ("administrative", "calculation")
    average_method: Literal["simple", "rolling"] = "simple"
    trade_log: bool = False
    regulated: bool = False

    @property
    def attributes(self) -> list[str]:
        """What a point may state about its material and delivery, beyond the fixed fields."""
        return [name for name in {**self.base, **self.ranges} if name not in TERMS]
