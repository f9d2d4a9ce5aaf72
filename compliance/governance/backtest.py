"""The last 12 months under proposed settings. It only reads."""

from copy import copy
from dataclasses import dataclass, replace
from datetime import date
from decimal import Decimal

from dateutil.relativedelta import relativedelta

from compliance.surveillance.observing import fell_back
from indices import engine
from indices.derivation import derived_inputs
from indices.engine import DerivedInputs, Inputs, Methodology, Previous, Quote, Result, RuleError, Slot
from indices.engine.methodology import DERIVED
from indices.engine.stored import dump
from indices.lookup import calendar_of
from indices.models import Instrument, MethodologyVersion, PublishedPrice
from reviews.display.flags import in_words
from reviews.freezing import previous_of, run_session
from reviews.models import Session, Stage

TIMETABLE = ("schedule", "zone", "calendar", "on_holiday", "window", "deadline")
# A calculation freezes only what these settings made it need, so a change to one means gathering afresh.
GATHERING = (*TIMETABLE, "method", "base", "rate_basis", "reference_price", "inputs", "base_value")


@dataclass(frozen=True)
class Row:
    date: date
    published: Quote | None  # None: the proposed timetable adds this date
    proposed: Quote | None
    flags_then: list[str]
    flags: list[str]
    fell_back_then: bool = False
    falls_back: bool = False
    method_alone: Quote | None = None  # where the reporter's judgment stands in its place

    @property
    def difference(self) -> Decimal | None:
        return self.proposed.value - self.published.value if self.proposed and self.published else None

    @property
    def differs(self) -> bool:
        return self.proposed != self.published


def backtest(instrument: Instrument, proposed: Methodology) -> list[Row]:
    """Each session leans on the one before as the proposal would have made it. People's decisions stand."""
    prices = instrument.prices.current().exclude(origin=PublishedPrice.Origin.IMPORTED)
    prices = prices.filter(date__gt=instrument.today - relativedelta(months=12))
    found = Session.objects.filter(published__in=prices).select_related("calculation", "version", "published")
    if not (made := {session.date: session for session in found.order_by("date") if not session.corrects_import}):
        return []
    slots: dict[date, Slot | None] = dict.fromkeys(made)
    if _differ(instrument.all_versions[-1].methodology, proposed, TIMETABLE):
        calendar = calendar_of(proposed.calendar, instrument)
        slots = {slot.date: slot for slot in engine.slots(proposed, calendar, min(made), max(made))}
    version = MethodologyVersion(instrument=instrument, settings=dump(proposed))
    rows, previous = [], previous_of(made[min(made)])[1]
    for day in sorted(made.keys() | slots.keys()):
        session, result, flags = made.get(day), None, ["No session under the proposed timetable"]
        if day in slots:
            try:
                result = _calculate(_inputs(version, day, session, slots[day]), previous)
                flags, previous = _flags(result), result.as_previous(result.final or previous.quote)
            except RuleError as error:
                flags = [f"Cannot be calculated: {error}"]
        then = session.calculation.result if session and session.calculation else None
        rows.append(
            Row(
                date=day,
                published=session.published.quote if session and session.published else None,
                proposed=result.final if result else None,
                flags_then=_flags(then) if then else [],
                flags=flags,
                fell_back_then=bool(then and fell_back(then)),
                falls_back=bool(result and fell_back(result)),
                method_alone=result.quote if result and "judgment" in result.flags else None,
            )
        )
    return rows


def _inputs(
    version: MethodologyVersion, day: date, session: Session | None, slot: Slot | None
) -> Inputs | DerivedInputs:
    proposed = version.methodology
    stored = session.calculation.inputs if session and session.calculation else None
    if stored and not slot and not _differ(stored.methodology, proposed, GATHERING):
        return replace(stored, methodology=proposed)
    if proposed.method in DERIVED:
        return derived_inputs(proposed, day)
    # An unsaved stand-in, which reads the day's points and decisions as the real session did.
    trial = copy(session) if session else Session(pk=0, instrument=version.instrument, date=day, stage=Stage.COLLECTING)
    trial.version, trial.rationale_only = version, False
    if slot:
        trial.opens, trial.deadline, trial.cutoff = slot.opens, slot.deadline, None
    calculation = run_session(trial).calculation
    assert calculation and isinstance(calculation.inputs, Inputs)
    frozen = {point.id: point for point in getattr(stored, "points", ())}
    return replace(calculation.inputs, points=tuple(frozen.get(each.id, each) for each in calculation.inputs.points))


def _calculate(inputs: Inputs | DerivedInputs, previous: Previous) -> Result:
    if isinstance(inputs, DerivedInputs):
        return engine.derive(inputs)
    return engine.calculate(replace(inputs, previous=previous))


def _flags(result: Result) -> list[str]:
    rule = [f"Rule: {result.rule.replace('_', ' ')}"] if result.rule and fell_back(result) else []
    return rule + in_words(result.status, result.flags, result.fallback_steps)


def _differ(one: Methodology, other: Methodology, settings: tuple[str, ...]) -> bool:
    return any(getattr(one, name) != getattr(other, name) for name in settings)
