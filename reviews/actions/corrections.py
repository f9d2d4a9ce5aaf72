"""Correcting a published price, and everything that was made from it."""

from copy import copy
from dataclasses import dataclass, field
from graphlib import TopologicalSorter

from django.db import transaction
from django.db.models import Exists, OuterRef

from indices.actions.notices import issue_notice
from indices.averaging import revise_averages
from indices.engine.formulas import input_codes
from indices.models import Instrument, Notice, PublishedAverage, PublishedPrice
from indices.staleness import dependents_of
from pricing_desk import clock
from pricing_desk.accounts.access import people_in, require
from pricing_desk.accounts.models import User
from pricing_desk.accounts.notifications import notify
from pricing_desk.accounts.roles import EDITORS, PRICING
from pricing_desk.common.refusals import Conflict, Refused, required
from pricing_desk.ledger.journal import lock, record
from reviews.actions.holding import held_session, refresh
from reviews.actions.publishing import copy_decisions, publish
from reviews.disclosure import check_correction_reason
from reviews.freezing import run_session
from reviews.models import Calculation, Remark, Session, Stage
from reviews.models.sessions import Ground, SessionQuerySet

NEVER_GROUNDS = {
    "late_data": "Data received after the window",
    "downgraded_cargo": "A cargo downgraded on delivery",
}


@dataclass
class Impact:
    """Everything that a correction touches. Revisions come as (old, new)."""

    prices: list[tuple[PublishedPrice, PublishedPrice]] = field(default_factory=list)
    averages: list[tuple[PublishedAverage, PublishedAverage]] = field(default_factory=list)
    leaning: list[Session] = field(default_factory=list)  # later prices that used an old figure or its points

    def changes(self) -> list[dict[str, str]]:
        prices = [(f"price for {old.date}", old, new) for old, new in self.prices]
        averages = [
            (f"{old.method} average of the {old.period} from {old.start}", old, new) for old, new in self.averages
        ]
        return [
            {
                "code": old.instrument.code,
                "what": what,
                "old": str(old.quote),
                "new": str(new.quote),
                "unit": old.instrument.methodology.price_unit,
            }
            for what, old, new in (*prices, *averages)
        ]


@transaction.atomic
def open_correction(
    actor: User,
    price: PublishedPrice,
    *,
    ground: str,
    reason: str,
    rationale_only: bool = False,
    confirmed: bool = False,
) -> Session:
    """A session in which the faulty input or figure is amended, and which is then reviewed like any price."""
    require(actor, PRICING, "open a correction", price.instrument.market_id)
    lock(price.chain)
    allowed = price.version.methodology.correction_grounds
    if ground not in allowed:
        refused = NEVER_GROUNDS.get(ground) or dict(Ground.choices).get(ground, f"“{ground}”")
        grounds = " or ".join(Ground(each).label.lower() for each in allowed)
        raise Refused(f"{refused} is no ground for correcting this price. Its methodology allows: {grounds}.", "ground")
    if price.corrections.exclude(stage=Stage.CANCELLED).exists():
        raise Conflict("This revision is already corrected, or being corrected.")
    if rationale_only and price.origin == PublishedPrice.Origin.IMPORTED:
        raise Refused("An imported price has no rationale.", "rationale_only")
    correction = _revision_of(price, ground, required(reason, "the reason, as subscribers will read it", "reason"))
    correction.rationale_only = rationale_only
    check_correction_reason(correction, confirmed)
    original = Session.objects.filter(published=price).first()
    decisions = copy_decisions(original, correction) if original else []
    record(actor, "correction.opened", correction, *decisions, reason=correction.reason, ground=ground)
    refresh(correction)
    return correction


@transaction.atomic
def abandon_correction(actor: User, session: Session, reason: str) -> None:
    """The published price stands. Points amended meanwhile stay amended, and the story shows it."""
    session = held_session(actor, session, "abandon a correction", EDITORS)
    if not session.revision:
        raise Refused("This session is not a correction.")
    session.stage, reason = Stage.CANCELLED, required(reason, "the reason", "reason")
    remark = Remark(session=session, kind=Remark.Kind.ENDED, text=reason, by=actor, at=clock.now())
    record(actor, "correction.abandoned", session, remark, reason=reason)


def publish_correction(system: User, session: Session, calculation: Calculation) -> Impact:
    """The new revision, its derived prices and averages, and one notice, in the caller's transaction."""
    impact = _revise(system, session, calculation)
    changes, label = impact.changes(), Ground(session.ground).label
    what = "the rationale of " if session.rationale_only else ""
    issue_notice(
        system,
        Notice.Kind.CORRECTION,
        f"Correction to {what}{session.instrument.code} for {session.date}",
        f"{label}. {session.reason}",
        [old.instrument for old, _ in impact.prices],
        changes,
    )
    for later in impact.leaning:
        text = f"It used {session.instrument.code} for {session.date}, which has since been corrected."
        remark = Remark(session=later, kind=Remark.Kind.LEANED, text=text, by=system, at=clock.now())
        record(system, "session.leaned_on_correction", remark, about=later, reason=text)
        editors = people_in(later.instrument.market_id, EDITORS)
        notify(editors, f"{later} used a corrected price and needs a decision", later.get_absolute_url())
    return impact


def preview_impact(session: Session, calculation: Calculation) -> Impact:
    """What publishing would do, found by doing it and rolling back, so that the two can never differ."""
    with transaction.atomic():
        lock(session.chain)
        fresh = Session.objects.unfinished().filter(pk=session.pk).first()
        trial = copy(calculation)
        impact = _revise(User.system(), fresh, trial) if fresh and trial.result.final else Impact()
        transaction.set_rollback(True)
    return impact


@transaction.atomic
def let_stand(actor: User, session: Session, reason: str) -> None:
    """The editor's decision that a price which leaned on a corrected one needs no correction of its own."""
    require(actor, EDITORS, "let a price stand", session.instrument.market_id)
    lock(session.chain)
    if not awaiting_decision().filter(pk=session.pk).exists():
        raise Conflict("This price awaits no decision.")
    remark = Remark(session=session, kind=Remark.Kind.STANDS, by=actor, at=clock.now())
    remark.text = required(reason, "the reason", "reason")
    record(actor, "price.let_stand", remark, about=session, reason=remark.text)


def awaiting_decision() -> SessionQuerySet:
    """Published sessions that leaned on a corrected price, and are neither corrected nor let stand."""
    stood = Remark.objects.filter(kind=Remark.Kind.STANDS, session=OuterRef("session"), pk__gt=OuterRef("pk"))
    leaned = Remark.objects.filter(~Exists(stood), kind=Remark.Kind.LEANED)
    corrected = Session.objects.filter(corrects=OuterRef("published")).exclude(stage=Stage.CANCELLED)
    return Session.objects.filter(~Exists(corrected), pk__in=leaned.values("session"))


def _revision_of(price: PublishedPrice, ground: str, reason: str) -> Session:
    original = Session.objects.filter(published=price).first()
    return Session(
        instrument=price.instrument,
        version=price.version,
        date=price.date,
        sequence=price.sequence,
        revision=price.revision + 1,
        opens=original.opens if original else price.published_at,
        deadline=original.deadline if original else price.published_at,
        cutoff=original.cutoff if original else None,
        commentary=original.commentary if original else "",
        publish_from=price.published_at,
        stage=Stage.WITH_REPORTER,
        corrects=price,
        ground=ground,
        reason=reason,
    )


def _revise(system: User, session: Session, calculation: Calculation) -> Impact:
    downstream = [] if session.rationale_only else _downstream(session.instrument)
    for instrument in downstream:
        lock(instrument.chain)
    # All at one instant, so that "as known at" never shows a correction in part.
    with clock.stopped_at(clock.now()):
        return _revise_held(system, session, calculation, downstream)


def _revise_held(system: User, session: Session, calculation: Calculation, downstream: list[Instrument]) -> Impact:
    assert session.corrects
    impact = Impact([(session.corrects, publish(system, session, calculation, PublishedPrice.Origin.SIGNED))])
    if session.rationale_only:
        return impact
    for instrument in downstream:
        made = instrument.prices.current().filter(origin__in=("derived", "signed")).order_by("date")
        # Every date of a relative index rests on its base period.
        rebased = instrument.methodology.method == "relative" and not made.filter(date__lt=session.date).exists()
        for old in made if rebased else made.filter(date=session.date):
            if new := _rederive(system, old, session):
                impact.prices.append((old, new))
    for instrument in dict.fromkeys(old.instrument for old, _ in impact.prices):
        impact.averages += revise_averages(system, instrument, session.date)
    impact.leaning = [later for old, _ in impact.prices for later in _leaning_on(old)]
    return impact


def _downstream(instrument: Instrument) -> list[Instrument]:
    """The derived prices that it feeds, each after its own inputs."""
    feeds: dict[Instrument, set[Instrument]] = {}
    pending = [instrument]
    while pending:
        source = pending.pop()
        for each in Instrument.objects.filter(pk__in=dependents_of(source.code)):
            if any(source.code in input_codes(version.methodology) for version in each.all_versions):
                pending += [] if each in feeds else [each]
                feeds.setdefault(each, set()).add(source)
    return [each for each in TopologicalSorter(feeds).static_order() if each != instrument]


def _rederive(system: User, old: PublishedPrice, cause: Session) -> PublishedPrice | None:
    revision = _revision_of(old, cause.ground, f"Its input was corrected. {cause.reason}")
    calculation = run_session(revision).calculation if revision.is_derived else None
    if not calculation or calculation.result.final == old.quote:
        return None
    for overtaken in old.corrections.unfinished():
        overtaken.stage = Stage.CANCELLED
        record(system, "correction.abandoned", overtaken, reason="A corrected input revised the price first.")
    record(system, "correction.opened", revision, reason=revision.reason, ground=revision.ground)
    calculation = run_session(revision).calculation
    assert calculation
    return publish(system, revision, calculation, PublishedPrice.Origin.DERIVED)


def _leaning_on(old: PublishedPrice) -> list[Session]:
    """Only the next session can use a price as its previous one, or the next two as their reference."""
    found = []
    for instrument in Instrument.objects.filter(pk__in=[old.instrument_id, *dependents_of(old.instrument.code)]):
        nearest = instrument.prices.current().filter(date__gte=old.date, origin="signed").order_by("date")[:3]
        for later in Session.objects.filter(published__in=list(nearest)).select_related("calculation", "instrument"):
            if later.calculation and not later.is_derived and old.pk in later.calculation.notes["leans_on"]:
                found.append(later)
    return found
