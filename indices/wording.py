"""A methodology's settings in words: for its form, its page, and the list of what a version changed."""

from dataclasses import dataclass
from decimal import Decimal
from typing import Any, get_args

from indices.engine import Methodology, Range
from indices.engine.arithmetic import plain
from indices.engine.methodology import DERIVED, LADDERS, REPORTED, TWO_SIDED, Ground, Method
from indices.holidays import CALENDARS

METHODS = {
    "two_sided": "Two-sided index",
    "two_sided_trades": "Two-sided index of trades",
    "ladder": "Ladder index",
    "assessment": "Assessed range",
    "assessment_single": "Assessed single figure",
    "formula": "Formula",
    "composite": "Composite",
    "relative": "Relative to a base period",
    "fx_daily": "Converted at the day's rate",
    "fx_week_average": "Converted at last week's mean rate",
    "history": "History only",
}
CHOICES: dict[str, dict[str, str]] = {
    "method": METHODS,
    "calendar": CALENDARS,
    "on_holiday": {"skip": "No session", "next": "The next working day"},
    "window": {"since previous": "Since the previous deadline", "24h": "The 24 hours to the deadline"},
    "rate_basis": {"daily": "The rate of the day of receipt", "week_average": "The mean rate of the week before"},
    "average_method": {"simple": "Simple", "rolling": "Rolling"},
    "correction_grounds": {ground: ground.replace("_", " ").capitalize() for ground in get_args(Ground)},
}
EVERY: tuple[str, ...] = get_args(Method)
SCHEDULED = (*REPORTED, *DERIVED)
RANGED = ("assessment",)
WEIGHED = (*TWO_SIDED, *LADDERS)


@dataclass(frozen=True)
class Setting:
    label: str
    methods: tuple[str, ...] = EVERY  # those that read it
    help: str = ""


SECTIONS: dict[str, dict[str, Setting]] = {
    "Method": {
        "method": Setting("Method"),
        "price_unit": Setting("Unit", help="Such as USD/tonne or USD/cwt."),
        "tick": Setting("Tick", help="The price is rounded to this."),
        "allow_negative": Setting("Zero and negative prices are valid"),
        "inputs": Setting(
            "Inputs",
            DERIVED,
            "Price codes. A formula: mean(A, B) + C, or A - 5%. A composite: A, B, C. A conversion: A / USDMXN.",
        ),
        "weights": Setting("Weights", ("composite",), "One a line, as MS-REBAR: 2. With none, they are equal."),
        "base_value": Setting("Base-period value", ("relative",), "If empty, the earliest published value."),
        "max_rate_age_days": Setting("Oldest usable rate (days)", ("fx_daily",)),
    },
    "Specification": {
        "quality": Setting("Quality"),
        "location": Setting("Location"),
        "incoterm": Setting("Incoterm"),
        "payment_terms": Setting("Payment terms"),
        "volume_unit": Setting("Volume unit", REPORTED),
        "min_volume": Setting("Minimum volume", REPORTED),
        "max_volume": Setting("Maximum volume", REPORTED),
        "max_volume_included": Setting("The maximum itself is allowed", REPORTED),
        "base": Setting(
            "Base", REPORTED, "One a line, as grade: Q235B | SS400, or vat: included. Other values need a spread."
        ),
        "ranges": Setting(
            "Ranges",
            REPORTED,
            "One a line, as width_mm: 1250 to 1800, carbon_pct: up to 0.22, or length_m: 6 or more.",
        ),
        "notes": Setting("Notes"),
    },
    "Timetable": {
        "schedule": Setting("Schedule", help="Such as daily, weekly Tue, monthly last Fri or monthly 10th."),
        "zone": Setting("Time zone"),
        "calendar": Setting("Calendar"),
        "on_holiday": Setting("On a holiday", SCHEDULED),
        "deadline": Setting("Data deadline", REPORTED, "Such as 16:00."),
        "window": Setting("Window", REPORTED),
        "publishes": Setting("Publishes", SCHEDULED, "Such as at 16:30, by 17:00 or from 17:00 by 18:00."),
        "late_after_minutes": Setting("Grace after an “at” time (minutes)", SCHEDULED),
    },
    "Calculation": {
        "min_points": Setting("Fewest points on a side", ("two_sided",)),
        "band_pct": Setting("Outlier band (%)", TWO_SIDED),
        "low_volume_pct": Setting("Low volume (% of the usual week)", ("two_sided_trades",)),
        "fence_iqr": Setting("Fences (times the IQR)", LADDERS),
        "min_trades": Setting("Deals that are enough alone", LADDERS),
        "min_quotes": Setting("Bids, and offers, needed", LADDERS),
        "trades_weight_pct": Setting("Weight of deals beside quotes (%)", LADDERS),
        "tradeable_weight_pct": Setting("Weight of indications (%)", LADDERS),
        "reference_price": Setting("Reference price", LADDERS, "The code of the price whose move is followed."),
        "antitrust_cap_pct": Setting("Antitrust cap on one source (%)", RANGED),
        "priority_hours": Setting("Narrower window (hours)", RANGED, "Its points are tried first."),
        "vat_pct": Setting("VAT (%)", REPORTED),
        "days_in_year": Setting("Days in a year of credit", REPORTED),
        "rate_basis": Setting("Other currencies convert at", REPORTED),
        "probation_eligible": Setting("Sources on probation count", (*TWO_SIDED, "ladder")),
        "heard_as_indication": Setting("A heard deal is an indication", WEIGHED),
        "aggregate_has_max_volume": Setting("The maximum volume holds for aggregates", REPORTED),
        "spread_study": Setting("Spreads need a monthly study and a committee", REPORTED),
    },
    "Review and publication": {
        "large_move_pct": Setting("A move to confirm (%)", SCHEDULED),
        "average_method": Setting("Headline average"),
        "mark_appraisals": Setting("Appraisals print with “(a)”", (*RANGED, *DERIVED)),
        "trade_log": Setting("A trade log is published", REPORTED),
        "regulated": Setting("It is a regulated benchmark", SCHEDULED),
        "correction_grounds": Setting("Grounds for a correction"),
    },
    "Provenance": {
        "source": Setting("Follows", help="The published methodology that this one reads, if any."),
        "assumptions": Setting("Assumptions", help="One a line: what that methodology does not say."),
    },
}
SETTINGS = {name: setting for section in SECTIONS.values() for name, setting in section.items()}


@dataclass(frozen=True)
class Difference:
    setting: str
    label: str
    before: str
    after: str

    def __str__(self) -> str:
        return f"{self.label}: was “{self.before}”, now “{self.after}”"


def differences(old: Methodology, new: Methodology) -> list[Difference]:
    """What changed, in the form's order. A base value, range or weight is a difference of its own."""
    found = []
    for name, setting in SETTINGS.items():
        before, after = getattr(old, name), getattr(new, name)
        parts = [(setting.label, before, after)]
        if isinstance(before, dict):
            parts = [(f"{setting.label}, {key}", before.get(key), after.get(key)) for key in before | after]
        found += [Difference(name, label, told(name, a), told(name, b)) for label, a, b in parts if a != b]
    return found


def facts(methodology: Methodology, section: str) -> list[tuple[str, str]]:
    """The labels and values of a section's settings that the method reads and that are set."""
    stated = [(name, each, getattr(methodology, name)) for name, each in SECTIONS[section].items()]
    moot = {
        "max_volume_included": not methodology.max_volume,
        "aggregate_has_max_volume": not methodology.max_volume,
        "late_after_minutes": not methodology.publishes.startswith("at "),
        "allow_negative": not methodology.allow_negative,
    }
    return [
        (setting.label, told(name, value))
        for name, setting, value in stated
        if methodology.method in setting.methods and value not in (None, "", (), {})
        if not moot.get(name)
    ]


def told(name: str, value: Any) -> str:
    if value in (None, "", (), {}):
        return "none"
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, dict):
        return "\n".join(f"{key}: {told(name, each)}" for key, each in value.items())
    if isinstance(value, tuple):
        return {"base": " | ", "assumptions": "\n"}.get(name, ", ").join(told(name, each) for each in value)
    if isinstance(value, Range):
        return str(Range(*(None if end is None else Decimal(plain(end)) for end in (value.low, value.high))))
    return plain(value) if isinstance(value, Decimal) else CHOICES.get(name, {}).get(value, str(value))
