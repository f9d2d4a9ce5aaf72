"""Detectors of patterns in the desk's own work."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import groupby
from statistics import median

from compliance.surveillance.alerts import Alert, Exhibit, one_sided
from compliance.surveillance.observing import SessionSeen

QUICK_SECONDS = 20
FEWEST_APPROVALS = 10
QUICK_SHARE = 0.8
LONG_ROLLOVER = 5
# kind: (what a session shows, in words, the fewest sessions, the least share)
HABITS = {
    "overrides": ("overridden", "overridden by judgment", 5, 0.25),
    "fall_backs": ("fell_back", "made by a fall-back", 5, 0.25),
    "late": ("late", "published late", 3, 0.05),
    "corrections": ("corrected", "corrected", 2, 0.02),
}
Sessions = Sequence[SessionSeen]


def discards(sessions: Sessions) -> Iterator[Alert]:
    """Over all of a market's prices."""
    made = defaultdict(list)
    for session in sessions:
        for point in session.points:
            if point.discarded_by and point.off_price:
                words = f"Discarded point {point.id}, {point.off_price:+.2f}% from the price"
                made[point.discarded_by].append(Exhibit.of(session, words, point.off_price))
    for person, evidence in made.items():
        if side := one_sided([each.figure or 0 for each in evidence]):
            summary = f"{side[0]} of their {len(evidence)} discards lay {side[1]} the published price."
            yield Alert("discards", "", (f"person {person}",), summary, evidence, "Percent from the published price")


def rubber_stamp(sessions: Sessions) -> Iterator[Alert]:
    """Over all of a market's prices, whichever of the two signed first."""
    pairs = defaultdict(list)
    for session in sessions:
        for each in session.approvals:
            words = f"Approved {each.seconds:,.0f} seconds after the other signed"
            pairs[tuple(sorted((each.after, each.by)))].append(Exhibit.of(session, words, each.seconds))
    for pair, evidence in pairs.items():
        gaps = [each.figure or 0 for each in evidence]
        quick = sum(gap <= QUICK_SECONDS for gap in gaps)
        if quick >= max(FEWEST_APPROVALS, QUICK_SHARE * len(gaps)):
            summary = (
                f"{quick} of {len(gaps)} approvals between them came within {QUICK_SECONDS} seconds. "
                f"The usual gap was {median(gaps):.0f} seconds."
            )
            about = tuple(f"person {each}" for each in pair)
            yield Alert("rubber_stamp", "", about, summary, evidence, "Seconds between the two signatures")


def habits(sessions: Sessions) -> Iterator[Alert]:
    """Over one price."""
    for kind, (shown, words, fewest, share) in HABITS.items():
        evidence = [Exhibit.of(session, words.capitalize()) for session in sessions if getattr(session, shown)]
        if len(evidence) >= max(fewest, share * len(sessions)):
            yield Alert(
                kind, sessions[0].code, (), f"{len(evidence)} of {len(sessions)} prices were {words}.", evidence
            )
    if len(run := longest_rollover(sessions)) >= LONG_ROLLOVER:
        summary = f"The price was carried over for {len(run)} sessions running, from {run[0].date}."
        yield Alert("rollover", sessions[0].code, (), summary, [Exhibit.of(each, "Carried over") for each in run])


def longest_rollover(sessions: Sessions) -> list[SessionSeen]:
    runs = (list(run) for carried, run in groupby(sessions, lambda each: each.carried) if carried)
    return max(runs, key=len, default=[])
