"""Detectors of patterns in what sources report. Each takes one price's sessions, oldest first."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from statistics import fmean, median

from compliance.surveillance.alerts import RARE, Alert, Exhibit, chance_of_at_least, one_sided
from compliance.surveillance.observing import PointSeen, SessionSeen

LEAN_PCT = 0.5
MOVE_PCT = 0.25
BAND_EDGE = 0.75
LAST_SECONDS = 300
FEWEST_HITS = 5
Sessions = Sequence[SessionSeen]


def daily_leans(sessions: Sessions) -> dict[str, list[tuple[SessionSeen, float]]]:
    """One figure for each source and session, since one source's points of a day are not independent."""
    leans = defaultdict(list)
    for session in sessions:
        own = defaultdict(list)
        for point in session.points:
            if point.off_peers is not None:
                own[point.source].append(point.off_peers)
        for source, figures in own.items():
            leans[source].append((session, fmean(figures)))
    return leans


def lean(sessions: Sessions) -> Iterator[Alert]:
    for source, days in daily_leans(sessions).items():
        figures = [figure for _, figure in days]
        if abs(usual := median(figures)) >= LEAN_PCT and (side := one_sided(figures)):
            summary = (
                f"It was {side[1]} other sources in {side[0]} of {len(days)} sessions, usually by {abs(usual):.2f}%."
            )
            evidence = [Exhibit.of(day, f"{figure:+.2f}% from other sources", figure) for day, figure in days]
            yield Alert(
                "lean", sessions[0].code, (source,), summary, evidence, "Percent from other sources' like points"
            )


def influence(sessions: Sessions) -> Iterator[Alert]:
    moves = defaultdict(list)
    for session in sessions:
        for source, move in session.moves.items() if len(session.moves) > 2 else ():
            moves[source].append((session, move))
    for source, days in moves.items():
        most = sum(
            all(abs(move) > abs(other) for who, other in day.moves.items() if who != source) for day, move in days
        )
        size, fair = fmean(abs(move) for _, move in days), fmean(1 / len(day.moves) for day, _ in days)
        if size >= MOVE_PCT and most >= 2 * fair * len(days) and chance_of_at_least(most, len(days), fair) < RARE:
            summary = (
                f"It moved the figure more than any other source in {most} of {len(days)} sessions, where chance "
                f"gives {fair * len(days):.0f}. Its average effect was {size:.2f}%."
            )
            evidence = [Exhibit.of(day, f"Its data moved the figure {move:+.2f}%", move) for day, move in days]
            yield Alert("influence", sessions[0].code, (source,), summary, evidence, "Percent that it moved the figure")


def outliers(sessions: Sessions) -> Iterator[Alert]:
    return _more_than_others("outliers", sessions, "were outliers", lambda point: point.fate == "outlier")


def band(sessions: Sessions) -> Iterator[Alert]:
    what = "lay in the outer quarter of the band"
    return _more_than_others("band", sessions, what, lambda point: BAND_EDGE <= (point.band_used or 0) <= 1)


def deadline(sessions: Sessions) -> Iterator[Alert]:
    what = f"came in the last {LAST_SECONDS // 60} minutes"
    return _more_than_others("deadline", sessions, what, lambda point: point.seconds_left <= LAST_SECONDS)


def mismatch(sessions: Sessions) -> Iterator[Alert]:
    found = defaultdict(list)
    for session in sessions:
        for one, other, words in session.mismatches:
            found[tuple(sorted({one, other}))].append(Exhibit.of(session, words))
    for pair, evidence in found.items():
        yield Alert("mismatch", sessions[0].code, pair, f"They reported {len(evidence)} deal(s) differently.", evidence)


def _more_than_others(kind: str, sessions: Sessions, what: str, is_hit: Callable[[PointSeen], bool]) -> Iterator[Alert]:
    """Counted by session, so that one sheet of many points is one occasion."""
    tries: dict[str, int] = defaultdict(int)
    hits: dict[str, list[tuple[SessionSeen, list[PointSeen]]]] = defaultdict(list)
    for session in sessions:
        by_source = defaultdict(list)
        for point in session.points:
            by_source[point.source].append(point)
        for source, points in by_source.items():
            tries[source] += 1
            if caught := list(filter(is_hit, points)):
                hits[source].append((session, caught))
    all_tries, all_hits = sum(tries.values()), sum(map(len, hits.values()))
    for source, own in hits.items():
        others, their_hits = all_tries - tries[source], all_hits - len(own)
        usual = (their_hits + 1) / (others + 2)
        marked = len(own) >= max(FEWEST_HITS, 3 * usual * tries[source])
        if marked and chance_of_at_least(len(own), tries[source], usual) < RARE:
            summary = (
                f"Its points {what} in {len(own)} of {tries[source]} sessions ({len(own) / tries[source]:.0%}), "
                f"against {their_hits / others:.0%} for other sources."
            )
            evidence = [_exhibit(kind, session, point) for session, points in own for point in points]
            measure = "Seconds before the deadline" if kind == "deadline" else "Percent from the published price"
            yield Alert(kind, sessions[0].code, (source,), summary, evidence, measure)


def _exhibit(kind: str, session: SessionSeen, point: PointSeen) -> Exhibit:
    which = f"Point {point.id}, {point.kind} at {point.price:,.2f}"
    if kind == "deadline":
        return Exhibit.of(session, f"{which}, {point.seconds_left:.0f} seconds before the deadline", point.seconds_left)
    return Exhibit.of(session, f"{which}, {point.off_price or 0:+.2f}% from the price", point.off_price)


DETECTORS = (lean, outliers, influence, band, deadline, mismatch)
