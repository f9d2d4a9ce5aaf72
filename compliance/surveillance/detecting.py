from collections import defaultdict
from collections.abc import Sequence

from compliance.surveillance import desk, sources
from compliance.surveillance.alerts import Alert
from compliance.surveillance.observing import SessionSeen


def by_price(sessions: Sequence[SessionSeen]) -> dict[str, list[SessionSeen]]:
    prices = defaultdict(list)
    for session in sessions:
        prices[session.code].append(session)
    return dict(sorted(prices.items()))


def detect(sessions: Sequence[SessionSeen]) -> list[Alert]:
    """Every alert in one market's sessions, which come oldest first, one for each price and date."""
    alerts = [*desk.rubber_stamp(sessions), *desk.discards(sessions)]
    for own in by_price(sessions).values():
        for detector in (*sources.DETECTORS, desk.habits):
            alerts += detector(own)
    return alerts
