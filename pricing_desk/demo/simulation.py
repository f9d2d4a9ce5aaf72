"""A desk at work on a simulated clock: people act, and the real clock's duties do the rest."""

import heapq
from collections.abc import Callable
from datetime import UTC, date, datetime, time, timedelta
from functools import partial
from itertools import count
from random import Random
from typing import Any

from indices.actions.rates import enter_rate
from indices.engine.calendars import DAY
from indices.models import ExchangeRate
from pricing_desk import clock
from pricing_desk.clock.duties import run_due
from pricing_desk.demo.cast import Cast
from pricing_desk.demo.market import RATES, Reports, rate_on
from reviews.actions.decisions import decide
from reviews.actions.signing import sign
from reviews.freezing import current_digest, run_session
from reviews.models import Decision, Session, Stage
from reviews.readiness import NEXT_TIER, Tier
from submissions.actions.points import enter_point
from submissions.models import Submitter

MINUTE = timedelta(minutes=1)
Kind = Decision.Kind


class Simulation:
    def __init__(self, cast: Cast, now: datetime) -> None:
        self.cast, self.now = cast, now
        self.companies = list(Submitter.objects.filter(name__startswith="Synthetic").order_by("pk")[:10])
        self.holds: dict[tuple[str, date], Stage] = {}  # sessions that people leave waiting at a stage
        self._agenda: list[tuple[datetime, int, Callable[[], object]]] = []
        self._order = count()
        self._planned: set[int] = set()
        self._looks: set[datetime] = set()
        self._at(now, self._enter_rates)

    def run_until(self, end: datetime) -> None:
        self._at(self.now, self._look)
        self._at(end, self._look)
        while self._agenda and self._agenda[0][0] <= end:
            self.now, _, act = heapq.heappop(self._agenda)
            with clock.stopped_at(self.now):
                act()

    def _at(self, moment: datetime, act: Callable[[], object]) -> None:
        heapq.heappush(self._agenda, (max(moment, self.now), next(self._order), act))

    def _look_at(self, moment: datetime) -> None:
        if (moment := max(moment, self.now + timedelta(seconds=1))) not in self._looks:
            self._looks.add(moment)
            self._at(moment, self._look)

    def _look(self) -> None:
        run_due(slow=False)  # the rest can wait until someone is there to look
        fresh = Session.objects.unfinished().filter(sequence=0, revision=0).exclude(pk__in=self._planned)
        for session in fresh.select_related("instrument", "version").order_by("pk"):
            self._planned.add(session.pk)
            self._plan(session)

    def _plan(self, session: Session) -> None:
        self._look_at(session.deadline + timedelta(seconds=1))
        if session.is_derived:
            return self._look_at(session.publish_from)
        code, random = session.instrument.code, Random(session.pk)
        closes = session.deadline - 50 * MINUTE if session.mode else session.deadline
        if session.stage == Stage.COLLECTING and not session.points().exists():
            opens = max(
                session.opens, closes - 420 * MINUTE if session.methodology.schedule == "daily" else session.opens
            )
            busy = self.holds.get((code, session.date)) == Stage.WITH_REPORTER
            for report in Reports(code, session.methodology, session.date, self.companies).all(busy):
                received = opens + (closes - opens) * random.uniform(0.02, 0.98)
                self._at(received.replace(microsecond=0), partial(self._enter, session, report))
        signed = max(closes, self.now)
        for tier in Tier:
            signed += timedelta(seconds=random.randint(120, 280))
            self._at(signed, partial(self._sign, session.pk, tier))
        # On the quarter hour, so that one look of the clock serves many prices.
        quarter = signed.replace(minute=signed.minute // 15 * 15, second=0, microsecond=0) + 15 * MINUTE
        self._look_at(max(quarter, session.publish_from))

    def _enter(self, session: Session, report: dict[str, Any]) -> None:
        enter_point(self.cast.reporter, session.instrument, confirmed=True, **report)

    def _sign(self, session_id: int, tier: Tier) -> None:
        session = Session.objects.select_related("instrument", "version").get(pk=session_id)
        if (
            NEXT_TIER.get(session.stage) != tier
            or self.holds.get((session.instrument.code, session.date)) == session.stage
        ):
            return
        senior = self.cast.senior if session.date.toordinal() % 3 else self.cast.editor
        signer = {Tier.REPORTER: self.cast.reporter, Tier.REVIEWER: self.cast.reviewer, Tier.SIGN_OFF: senior}[tier]
        digest = session.calculation.digest if session.calculation and tier != Tier.REPORTER else self._prepare(session)
        sign(signer, session, tier, digest, confirmed=True)

    def _prepare(self, session: Session) -> str:
        """What a reporter does before submitting. Returns the digest that results."""
        calculation = run_session(session).calculation
        assert calculation
        result, note = calculation.result, partial(decide, self.cast.reporter, session)
        outliers = session.points().filter(pk__in=[each.id for each in result.points if each.fate == "outlier"])
        for point in outliers:
            note(Kind.INVESTIGATION, point=point, rationale="Called the source: a one-off lot, away from the market.")
        if not result.final:
            figure = result.quote or Reports(session.instrument.code, session.methodology, session.date, []).quote()
            rationale = "Few deals were left; they agree with the bids and offers."
            note(Kind.JUDGMENT, amount=figure.value, low=figure.ends[0], high=figure.ends[1], rationale=rationale)
        elif result.rule == "previous" and session.methodology.method != "assessment":
            note(Kind.CARRY, rationale="The market was closed by weather.")
        elif not outliers:
            return calculation.digest
        return current_digest(session)

    def _enter_rates(self) -> None:
        """Each morning, for the day and for any of the last two weeks that lack one."""
        today = self.now.astimezone(UTC).date()
        days = [today - DAY * n for n in range(14, -1, -1)]
        known = set(ExchangeRate.objects.filter(date__in=days).values_list("pair", "date"))
        for pair in RATES:
            for day in days:
                if (pair, day) not in known and (day.weekday() < 5 or pair == "USDCNH"):
                    enter_rate(self.cast.reporter, pair=pair, date=day, value=rate_on(pair, day), confirmed=True)
        self._at(datetime.combine(today + DAY, time(1), UTC), self._enter_rates)
