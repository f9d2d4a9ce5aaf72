"""Gathering a session's inputs from the live tables, and calculating them.

Only what the result can depend on is frozen, so that a change elsewhere voids no signature.
"""

from dataclasses import dataclass, field, replace
from datetime import timedelta
from decimal import Decimal
from fractions import Fraction
from typing import Any
from zoneinfo import ZoneInfo

from dateutil.relativedelta import relativedelta
from django.db.models import Q

from indices import engine
from indices.actions.spreads import interest_rate_in_force, spreads_in_force
from indices.derivation import base_price, day_rates, derived_inputs, rates_awaited, week_rates
from indices.engine import DerivedInputs, Inputs, MissingInput, Point, Previous, Quote, Rate, Result
from indices.engine.arithmetic import to_tick
from indices.engine.attributes import is_base
from indices.engine.formulas import input_codes, rate_pair
from indices.engine.methodology import LADDERS
from indices.engine.rates import pairs_between
from indices.engine.stored import dump
from indices.models import PublishedPrice
from pricing_desk import clock
from pricing_desk.ledger.digests import as_stored
from reviews.models import Calculation, Decision, Session, Stage
from reviews.models.sessions import SIGNED
from reviews.rationale import draft_rationale
from submissions.models import DataPoint

Kind = Decision.Kind


@dataclass
class Run:
    """A calculation that is not stored yet, and whatever it waits for."""

    calculation: Calculation | None  # None: a derived price lacks an input
    waits_for: list[str] = field(default_factory=list)
    points: list[DataPoint] | None = None  # those in its window, withdrawn ones too, if they were fetched


def run_session(session: Session) -> Run:
    if session.is_derived:
        return _run_derived(session)
    if session.rationale_only and session.corrects and not session.corrects_import:
        original = session.corrects.session.calculation
        assert original
        return Run(_calculation(session, original.inputs, original.result, original.notes))
    return _Gathering(session).run()


def current_digest(session: Session) -> str:
    calculation = run_session(session).calculation
    return calculation.digest if calculation else ""


def shown_run(session: Session) -> Run:
    """Once a session is signed, people see the signed calculation itself."""
    return Run(session.calculation) if session.stage in (*SIGNED, Stage.PUBLISHED) else run_session(session)


def previous_of(session: Session) -> tuple[PublishedPrice | None, Previous]:
    """The last price published for an earlier date, and what its session leaves to this one."""
    last = session.instrument.prices.latest_on_or_before(session.date - timedelta(days=1))
    if not last:
        return None, Previous()
    made = Session.objects.filter(published=last).select_related("calculation").first()
    return last, made.calculation.result.as_previous(last.quote) if made and made.calculation else Previous(last.quote)


def _run_derived(session: Session) -> Run:
    inputs = derived_inputs(session.methodology, session.date)
    waits = [
        f"the {rate_pair(inputs.methodology)} rate of {day}" for day in rates_awaited(inputs.methodology, inputs.date)
    ]
    have = {component.code for component in inputs.components}
    waits += [code for code in input_codes(session.methodology) if code not in have]
    # The day's price of an intraday input is its last update.
    updating = Session.objects.unfinished().filter(instrument__code__in=have, date=session.date, revision=0)
    waits += [f"the last update of {code}" for code in updating.values_list("instrument__code", flat=True)]
    if waits:
        return Run(None, waits)
    try:
        result = engine.derive(inputs)
    except MissingInput as error:
        return Run(None, [f"an input: {error}"])
    leans_on = [each.published_id for each in inputs.components]
    if (base := base_price(inputs.methodology)) and base.pk not in leans_on:
        leans_on.append(base.pk)
    return Run(_calculation(session, inputs, result, {"leans_on": leans_on}))


class _Gathering:
    def __init__(self, session: Session) -> None:
        self.session, self.methodology = session, session.methodology
        self.received = list(session.points().with_sources().order_by("id"))
        self.stored = [point for point in self.received if not point.withdrawn]
        present = {None, *(point.pk for point in self.stored)}
        self.decisions = [d for d in session.decisions.filter(revoked_by=None).order_by("id") if d.point_id in present]
        self.decided = {(decision.kind, decision.point_id): decision for decision in self.decisions}
        self.leans_on: list[int] = []
        self.adjusted_by: list[str] = []
        self.last: PublishedPrice | None = None

    def run(self) -> Run:
        session, points = self.session, tuple(map(self.point, self.stored))
        judgment = self.decided.get((Kind.JUDGMENT, None))
        inputs = Inputs(
            methodology=self.methodology,
            date=session.date,
            opens=session.opens,
            deadline=session.deadline,
            points=points,
            spreads=self.spreads(points),
            interest_rate_pct=self.interest_rate(points),
            rates=self.rates(points),
            weekly_volume=self.weekly_volume(),
            bring_previous=(Kind.BRING_PREVIOUS, None) in self.decided,
            judgment=self.at_tick(judgment.quote) if judgment else None,
        )
        if session.corrects_import:
            inputs = replace(inputs, methodology=replace(self.methodology, method="assessment"))
        result, waits = engine.calculate(inputs), []
        if result.needs_previous and not session.corrects_import:
            inputs = replace(inputs, previous=self.previous())
            result, waits = engine.calculate(inputs), self.unfinished_before()
            if result.rule == "previous" and self.methodology.method in LADDERS:
                inputs = replace(inputs, reference_move=self.reference_move())
                result = engine.calculate(inputs)
        if "missing_rate" in result.flags:
            waits.append("an exchange rate, for a point in another currency")
        return Run(_calculation(session, inputs, result, self.notes()), waits, self.received)

    def point(self, stored: DataPoint) -> Point:
        adjustment = self.decided.get((Kind.ADJUST, stored.pk))
        return stored.as_point(
            discarded=(Kind.DISCARD, stored.pk) in self.decided,
            readmitted=(Kind.READMIT, stored.pk) in self.decided,
            adjustment=adjustment.amount if adjustment else None,
        )

    def at_tick(self, quote: Quote) -> Quote:
        tick = self.methodology.tick
        return Quote(to_tick(quote.value, tick)) if quote.low is None else Quote.of_range(*quote.ends, tick)

    def spreads(self, points: tuple[Point, ...]) -> tuple[engine.Spread, ...]:
        differing = {
            name
            for point in points
            for name, value in point.attributes.items()
            if not is_base(self.methodology, name, value)
        }
        in_force = spreads_in_force(self.session.instrument, self.session.date) if differing else {}
        tables = [in_force[name] for name in sorted(differing) if name in in_force]
        self.adjusted_by += [table.reference for table in tables]
        return tuple(spread for table in tables for spread in table.spreads)

    def interest_rate(self, points: tuple[Point, ...]) -> Decimal | None:
        if not any(point.credit_days for point in points):
            return None
        rate = interest_rate_in_force(self.session.instrument, self.session.date)
        self.adjusted_by += [rate.reference] if rate else []
        return rate.percent if rate else None

    def rates(self, points: tuple[Point, ...]) -> tuple[Rate, ...]:
        own, zone = self.methodology.price_unit[:3], ZoneInfo(self.methodology.zone)
        weekly = self.methodology.rate_basis == "week_average"
        wanted = {
            (pair, self.session.date if weekly else point.received_at.astimezone(zone).date())
            for point in points
            if point.price_unit[:3] not in ("", own)
            for pair, _ in pairs_between(point.price_unit[:3], own)
        }
        found = (rate for pair, day in sorted(wanted) for rate in (week_rates if weekly else day_rates)(pair, day))
        return tuple(dict.fromkeys(found))

    def weekly_volume(self) -> Fraction | None:
        """The eligible transaction tonnage of the last 12 months' sessions, over the weeks that they covered."""
        if self.methodology.method != "two_sided_trades":
            return None
        day = self.session.date
        past = self.session.instrument.sessions.filter(
            stage=Stage.PUBLISHED, date__gte=day - relativedelta(months=12), date__lt=day
        )
        rows = past.order_by("date", "revision").values_list("date", "opens", "deadline", "calculation__tonnage")
        latest = {date: (deadline - opens, Fraction(tonnage)) for date, opens, deadline, tonnage in rows}
        # Whole days, so that a change to daylight saving does not lengthen a week.
        days = sum(round(span / timedelta(days=1)) for span, _ in latest.values())
        return sum((tonnage for _, tonnage in latest.values()), Fraction(0)) * 7 / days if days else None

    def previous(self) -> Previous:
        self.last, previous = previous_of(self.session)
        self.leans_on += [self.last.pk] if self.last else []
        return previous

    def unfinished_before(self) -> list[str]:
        earlier = self.session.instrument.sessions.unfinished().filter(date__lt=self.session.date, revision=0)
        earlier = earlier.filter(date__gte=self.last.date) if self.last else earlier
        return [f"the session of {day}" for day in earlier.order_by("date").values_list("date", flat=True)]

    def reference_move(self) -> Decimal | None:
        if stated := self.decided.get((Kind.MOVE, None)):
            return stated.amount
        if not (self.methodology.reference_price and self.last):
            return None
        reference = PublishedPrice.objects.filter(instrument__code=self.methodology.reference_price)
        today, before = (reference.latest_on_or_before(day) for day in (self.session.date, self.last.date))
        if not (today and before and today.date == self.session.date):
            return None
        self.leans_on += [before.pk, today.pk]
        return today.value - before.value

    def notes(self) -> dict[str, Any]:
        decided = ("kind", "point_id", "category", "amount", "low", "high", "rationale", "by_id")
        marks = ("submitter_id", "entered_late", "related_party", "side_terms")
        return {
            "decisions": [{name: getattr(decision, name) for name in decided} for decision in self.decisions],
            "points": {str(point.pk): {name: getattr(point, name) for name in marks} for point in self.stored},
            "leans_on": self.leans_on,
            "adjusted_by": self.adjusted_by,
            "dsa_earlier": self.dsa_earlier(),
        }

    def dsa_earlier(self) -> bool:
        """Whether a figure already published for this date rested on DSA data, which may since be withdrawn."""
        session = self.session
        if not (session.sequence or session.revision):
            return False
        earlier = Q(sequence__lt=session.sequence) | Q(sequence=session.sequence, revision__lt=session.revision)
        made = session.instrument.sessions.filter(earlier, date=session.date, stage=Stage.PUBLISHED)
        frozen = (each.calculation.inputs for each in made.select_related("calculation") if each.calculation)
        return any(point.dsa for inputs in frozen if isinstance(inputs, Inputs) for point in inputs.points)


def _calculation(
    session: Session, inputs: Inputs | DerivedInputs, result: Result, notes: dict[str, Any]
) -> Calculation:
    correction = {"ground": session.ground, "reason": session.reason} if session.revision else None
    notes = as_stored({**notes, "session": session.pk, "commentary": session.commentary, "correction": correction})
    calculation = Calculation(
        session=session,
        at=clock.now(),
        engine_version=engine.ENGINE_VERSION,
        input_data=dump(inputs),
        result_data=dump(result),
        notes=notes,
        rationale=as_stored(draft_rationale(inputs, result, notes)),
        tonnage=str(result.tonnage),
    )
    calculation.digest = calculation.work_out_digest()
    calculation.inputs, calculation.result = inputs, result
    return calculation
