import datetime as dt
from dataclasses import dataclass
from math import exp, lgamma, log

from compliance.surveillance.observing import SessionSeen

# A pattern is reported only if chance alone would give it less than once in a thousand times.
RARE = 0.001
KINDS = {
    "lean": "Leans one way",
    "outliers": "Often an outlier",
    "influence": "Moves the price most",
    "band": "Just inside the band",
    "deadline": "Just before the deadline",
    "mismatch": "Counterparties disagree",
    "discards": "One-sided discards",
    "rubber_stamp": "Approvals within seconds",
    "overrides": "Frequent overrides",
    "fall_backs": "Frequent fall-backs",
    "rollover": "Long rollover",
    "late": "Often late",
    "corrections": "Repeated corrections",
}


@dataclass(frozen=True)
class Exhibit:
    code: str
    date: dt.date
    price_id: int
    words: str
    figure: float | None = None

    @classmethod
    def of(cls, session: SessionSeen, words: str, figure: float | None = None) -> "Exhibit":
        return cls(session.code, session.date, session.price_id, words, figure)


@dataclass(frozen=True)
class Alert:
    kind: str
    code: str  # blank when it spans a market's prices
    about: tuple[str, ...]  # "company 5", "group 2" or "person 7"
    summary: str
    evidence: list[Exhibit]
    measure: str = ""  # what its exhibits' figures are

    @property
    def key(self) -> str:
        return ":".join((self.kind, self.code, *self.about))

    @property
    def label(self) -> str:
        return KINDS[self.kind]


def chance_of_at_least(hits: int, tries: int, rate: float) -> float:
    """The binomial's upper tail."""
    if not hits or rate >= 1:
        return 1

    def exactly(n: int) -> float:
        ways = lgamma(tries + 1) - lgamma(n + 1) - lgamma(tries - n + 1)
        return exp(ways + n * log(rate) + (tries - n) * log(1 - rate))

    return sum(map(exactly, range(hits, tries + 1)))


def one_sided(figures: list[float]) -> tuple[int, str] | None:
    """How many lie on one side of zero, and which, if a fair coin would rarely give so many."""
    above, below = sum(each > 0 for each in figures), sum(each < 0 for each in figures)
    if 2 * chance_of_at_least(max(above, below), above + below, 0.5) >= RARE:
        return None
    return (above, "above") if above > below else (below, "below")
