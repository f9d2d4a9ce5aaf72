"""What a calculation returns: the figure, every point's fate, and the working that a page shows."""

from dataclasses import dataclass, field
from fractions import Fraction
from typing import Literal

from indices.engine.inputs import Eligible, Previous, Quote, Side

Status = Literal["calculated", "suggested", "carried", "needs_judgment"]
Fate = Literal[
    "outside_window", "source_ineligible", "discarded", "off_spec", "not_normalisable", "not_needed", "outlier", "used"
]


@dataclass(frozen=True)
class Adjustment:
    """One step of normalisation, and the price after it."""

    step: Literal["unit", "currency", "vat", "weight_basis", "credit", "spread", "judgment"]
    words: str
    price: Fraction


@dataclass(frozen=True, kw_only=True)
class Outcome:
    """What became of one point."""

    id: int
    fate: Fate
    why: str
    adjustments: tuple[Adjustment, ...] = ()
    eligible: Eligible | None = None


@dataclass(frozen=True)
class Entry:
    """A point on a side. `step` is the fall-back step that brought it there, or 0."""

    point: Eligible
    side: Side | None
    step: int = 0
    outlier: bool = False


@dataclass(frozen=True, kw_only=True)
class Finding:
    """A method's answer. `fates` holds the eligible points' fates, each with its reason."""

    status: Status
    quote: Quote | None = None
    fates: dict[int, tuple[Fate, str]] = field(default_factory=dict)
    rule: str | None = None
    fallback_steps: tuple[int, ...] = ()
    flags: tuple[str, ...] = ()
    entries: tuple[Entry, ...] = ()
    workings: dict[str, Fraction] = field(default_factory=dict)  # unrounded, and never published
    explanation: tuple[str, ...] = ()
    needs_previous: bool = False  # the answer could change with the previous session


@dataclass(frozen=True, kw_only=True)
class Result:
    status: Status
    quote: Quote | None  # the method's figure
    final: Quote | None  # the figure to publish: the reporter's judgment, or else the method's
    points: tuple[Outcome, ...]  # in the order of the inputs
    rule: str | None = None
    fallback_steps: tuple[int, ...] = ()
    flags: tuple[str, ...] = ()
    entries: tuple[Entry, ...] = ()
    workings: dict[str, Fraction] = field(default_factory=dict)
    explanation: tuple[str, ...] = ()
    needs_previous: bool = False

    @property
    def eligible(self) -> list[Eligible]:
        return [outcome.eligible for outcome in self.points if outcome.eligible]

    @property
    def tonnage(self) -> Fraction:
        """The volume of the session's own eligible transactions."""
        return sum((point.weight for point in self.eligible if point.kind == "transaction"), Fraction(0))

    def as_previous(self, published: Quote | None) -> Previous:
        """Only its own points are left to the next session: data is carried for one session."""
        kept = (outcome.eligible for outcome in self.points if outcome.eligible and outcome.fate != "outlier")
        return Previous(published, tuple(kept))
