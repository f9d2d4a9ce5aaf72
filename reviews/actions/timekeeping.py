"""What the clock does for one price: open, close, recalculate, publish, and warn. All of it is safe to repeat."""

from datetime import timedelta

from django.db import transaction
from django.db.models import Exists, OuterRef, Q

from indices.actions.notices import issue_notice
from indices.engine import Slot
from indices.engine.calendars import DAY
from indices.engine.methodology import DERIVED
from indices.lookup import Timetable
from indices.models import Instrument, Notice, PublishedPrice, Stale
from pricing_desk import clock
from pricing_desk.accounts.access import people_in
from pricing_desk.accounts.models import User
from pricing_desk.accounts.notifications import notify
from pricing_desk.accounts.roles import EDITORS
from pricing_desk.common.refusals import Refused, required
from pricing_desk.ledger.journal import lock, record
from reviews.actions.corrections import publish_correction
from reviews.actions.holding import held_session, refresh, tell_whoever_is_next
from reviews.actions.publishing import finished, publish, require_signatures
from reviews.disclosure import check_public_text
from reviews.models import Remark, Session, Stage
from reviews.models.sessions import AUTOMATIC, SIGNED

WARNING = timedelta(minutes=15)  # before a price would be late
TIMES = ("opens", "deadline", "publish_from", "late_at")
ON_COURSE = (Stage.SIGNED_OFF, Stage.SCHEDULED)  # nobody has anything left to do


def signed_and_due() -> list[int]:
    due = Session.objects.filter(stage=Stage.SIGNED_OFF, publish_from__lte=clock.now()).order_by("publish_from", "pk")
    return list(dict.fromkeys(due.values_list("instrument_id", flat=True)))


@transaction.atomic
def publish_signed(instrument_id: int) -> None:
    """The short way, for when many are due at once.

    Gathering the inputs again is skipped only if the price's chain has had no entry since they were last gathered, and
    nothing elsewhere has marked the price stale. Otherwise it goes the long way.
    """
    instrument = Instrument.objects.get(pk=instrument_id)
    chain = lock(instrument.chain)
    due = instrument.sessions.filter(stage=Stage.SIGNED_OFF, publish_from__lte=clock.now())
    sessions = list(due.select_related("version", "calculation", "provisional"))
    checked = len(sessions) == 1 and getattr(getattr(sessions[0], "provisional", None), "entries", 0) == chain.length
    if checked and not sessions[0].revision and not Stale.objects.filter(instrument=instrument).exists():
        publish(User.system(), sessions[0], require_signatures(sessions[0]), PublishedPrice.Origin.SIGNED)
    elif sessions:
        advance(instrument_id)


def prices_due() -> list[int]:
    """Those with a derived price to publish come first."""
    now, working = clock.now(), Session.objects.unfinished()
    publishable = working.filter(stage=Stage.SCHEDULED, publish_from__lte=now)
    timed = working.filter(
        Q(stage=Stage.COLLECTING, deadline__lt=now)
        | Q(delay_noticed=False, late_at__lt=now)
        | Q(warned=False, late_at__lt=now + WARNING) & ~Q(stage__in=ON_COURSE)
    )
    ahead = Session.objects.filter(instrument=OuterRef("pk"), date__gte=now.date() - DAY, deadline__gte=now, revision=0)
    # A retiring price opens its last sessions as the ones before them close.
    unopened = Instrument.objects.filter(live_since__isnull=False, retired_on=None)
    unopened = unopened.filter(~Exists(ahead.exclude(stage=Stage.CANCELLED)))
    sources = [rows.values_list("instrument_id", flat=True) for rows in (publishable, timed, Stale.objects.distinct())]
    return list(dict.fromkeys(pk for source in (*sources, unopened.values_list("pk", flat=True)) for pk in source))


@transaction.atomic
def advance(instrument_id: int) -> None:
    lock(Instrument.objects.get(pk=instrument_id).chain)
    instrument, system = Instrument.objects.get(pk=instrument_id), User.system()
    # Only the marks seen now are cleared: one that commits later gets a look of its own.
    Stale.objects.filter(pk__in=list(Stale.objects.filter(instrument=instrument).values_list("pk", flat=True))).delete()
    timetable = Timetable(instrument)
    for session in instrument.sessions.filter(stage__in=(Stage.COLLECTING, Stage.SCHEDULED), revision=0):
        _keep_to_timetable(system, session, timetable)
    _open_sessions(system, instrument, timetable)
    for session in instrument.sessions.unfinished().order_by("date", "sequence", "revision"):
        session.version = next(each for each in instrument.all_versions if each.pk == session.version_id)
        _advance_session(system, session)


def advance_if_due(session: Session) -> Session:
    """For a page or an API call that should not wait for the next beat."""
    overdue = session.stage == Stage.COLLECTING and session.deadline < clock.now()
    # A draft is calculated afresh for whoever looks at it, so it can wait.
    stale = Stale.objects.filter(instrument=session.instrument_id)
    if overdue or (session.stage in (*SIGNED, *AUTOMATIC) and stale.exists()):
        advance(session.instrument_id)
        session.refresh_from_db()
    return session


@transaction.atomic
def declare_missed(actor: User, session: Session, reason: str, confirmed: bool = False) -> Session:
    """No price for this date. Subscribers are told, and the next session leans on the last published one."""
    session = held_session(actor, session, "declare a session missed", EDITORS)
    if session.revision or session.sequence:
        raise Refused("This date already has a price.")
    if clock.now() <= session.deadline:
        raise Refused("Its deadline has not passed. To skip a date ahead, change the calendar.")
    reason = required(reason, "the reason, as subscribers will read it", "reason")
    check_public_text(session, reason, "reason", confirmed)
    _end(actor, session, Stage.MISSED, reason)
    issue_notice(actor, Notice.Kind.MISSED, f"No price: {session}", reason, [session.instrument])
    return session


def _open_sessions(system: User, instrument: Instrument, timetable: Timetable) -> None:
    """Every session since the last one, up to the first whose deadline is still ahead."""
    if not instrument.live_since:
        return
    regular = instrument.sessions.filter(revision=0, sequence=0).exclude(stage=Stage.CANCELLED).order_by("date")
    now = clock.now()
    last = regular.filter(Q(deadline__lt=now) | ~Q(stage__in=(Stage.COLLECTING, Stage.SCHEDULED))).last()
    if last and last.deadline >= now:
        return
    slot = timetable.after(last.date if last else instrument.live_since - DAY)
    while instrument.runs_on(slot.date):
        # A price switched on after today's deadline starts with the next session.
        passed_at_start = not last and slot.date == instrument.live_since == instrument.today and slot.deadline < now
        if not passed_at_start and not regular.filter(date=slot.date).exists():
            last = _open(system, instrument, slot, last)
        if slot.deadline >= now:
            return
        slot = timetable.after(slot.date)


def _open(system: User, instrument: Instrument, slot: Slot, last: Session | None) -> Session:
    version = instrument.version_on(slot.date)
    stage = Stage.SCHEDULED if version.methodology.method in DERIVED else Stage.COLLECTING
    session = Session(instrument=instrument, version=version, date=slot.date, stage=stage)
    _set_times(session, slot, last)
    record(system, "session.opened", session)
    return session


def _set_times(session: Session, slot: Slot, last: Session | None) -> None:
    for name in TIMES:
        setattr(session, name, getattr(slot, name))
    # The real previous session, since a schedule may have changed or a contract settled early.
    if last and session.methodology.window == "since previous":
        session.opens = last.cutoff if last.cutoff and last.mode == "on settlement" else last.deadline


def _keep_to_timetable(system: User, session: Session, timetable: Timetable) -> None:
    """Until its deadline, a session follows changes to the calendar and to the methodology."""
    instrument = session.instrument
    if session.sequence or session.deadline < clock.now():
        return
    slot = timetable.on(session.date)
    if not slot or not instrument.runs_on(session.date):
        return _end(system, session, Stage.CANCELLED, "The date is no longer in the schedule.")
    before = session.row_digest()
    session.version = instrument.version_on(session.date)
    session.stage = Stage.SCHEDULED if session.methodology.method in DERIVED else Stage.COLLECTING
    earlier = instrument.sessions.filter(date__lt=session.date, revision=0, sequence=0).exclude(stage=Stage.CANCELLED)
    _set_times(session, slot, earlier.order_by("date").last())
    if session.row_digest() != before:
        record(system, "session.rescheduled", session)


def _advance_session(system: User, session: Session) -> None:
    now = clock.now()
    if session.stage == Stage.COLLECTING and now > session.deadline and session.sequence:
        return _end(system, session, Stage.CANCELLED, "The day ended with no further update.")
    run = refresh(session)
    if session.stage == Stage.COLLECTING and now > session.deadline and run.calculation:
        session.stage, session.calculation = Stage.WITH_REPORTER, run.calculation
        record(system, "session.closed", run.calculation, session, about=session)
        tell_whoever_is_next(session)
    elif session.stage == Stage.SIGNED_OFF and now >= session.publish_from:
        calculation = require_signatures(session)
        if session.revision:
            publish_correction(system, session, calculation)
        else:
            publish(system, session, calculation, PublishedPrice.Origin.SIGNED)
    elif session.stage in AUTOMATIC and now >= session.publish_from:
        if run.calculation:
            publish(system, session, run.calculation, PublishedPrice.Origin.DERIVED)
        elif session.stage == Stage.SCHEDULED:
            session.stage = Stage.AWAITING_INPUTS
            record(system, "session.awaiting_inputs", session)
    if session.unfinished and session.late_at:
        _warn_of_delay(system, session)


def _warn_of_delay(system: User, session: Session) -> None:
    assert session.late_at
    editors, url = people_in(session.instrument.market_id, EDITORS), session.get_absolute_url()
    if session.is_late and not session.delay_noticed:
        session.warned = session.delay_noticed = True
        record(system, "session.late", session)
        notify(editors, f"{session} is late", url)
        body = f"{session.instrument.name} for {session.date} is delayed. It will be published as soon as it is ready."
        issue_notice(system, Notice.Kind.DELAY, f"Delay: {session}", body, [session.instrument])
    elif not session.warned and session.stage not in ON_COURSE and clock.now() + WARNING > session.late_at:
        session.warned = True
        record(system, "session.at_risk", session)
        notify(editors, f"{session} is close to being late", url)


def _end(actor: User, session: Session, stage: Stage, reason: str) -> None:
    session.stage = stage
    remark = Remark(session=session, kind=Remark.Kind.ENDED, text=reason, by=actor, at=clock.now())
    record(actor, f"session.{stage}", session, remark, reason=reason)
    finished(session)
