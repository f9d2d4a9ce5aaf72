"""Filling the demo, and bringing it to a moment when a session waits at every stage."""

from collections.abc import Callable
from datetime import date, datetime, time, timedelta
from decimal import Decimal
from zoneinfo import ZoneInfo

from django.db import transaction

from indices.actions import spreads
from indices.actions.catalogue import load_catalogue, switch_on
from indices.engine import Spread
from indices.engine.calendars import DAY
from indices.holidays import shipped_calendar
from indices.lookup import instrument_by_code
from pricing_desk import clock
from pricing_desk.accounts.models import Notification
from pricing_desk.clock.duties import run_due
from pricing_desk.clock.time import set_demo_time
from pricing_desk.demo import governance, sources, subscribers
from pricing_desk.demo.cast import Cast
from pricing_desk.demo.market import add_companies
from pricing_desk.demo.simulation import Simulation
from pricing_desk.ledger.models import Entry
from pricing_desk.operations.setup import found_desk
from reviews.models import Session, Stage

SHANGHAI = ZoneInfo("Asia/Shanghai")
FLAGSHIP = "MB-STE-0144"
CURTAIN = time(16, 25)  # five minutes before the flagship publishes
# Days of history: the prices that start then, each after its inputs.
STARTS = {
    70: (FLAGSHIP, "MB-STE-0147", "MB-STE-0418", "MB-STE-0185", "MX-HMS1", "MX-HMS1-USD"),
    14: ("MS-SH-REBAR", "MS-SH-REBAR-USD"),
    7: ("MB-STE-0184", "MB-STE-0903", "MB-STE-0916", "MB-STE-0917"),
    4: (
        *("MS-REBAR", "MS-WIREROD", "MS-SECTIONS", "MS-PLATE", "MS-HRC", "MS-CRC", "MS-GALV", "MS-STRIP"),
        *("MS-LONG", "MS-FLAT", "MS-CHINA", "MS-CHINA-REL", "MS-P-HRC", "MS-P-CRC"),
    ),
}
WAITING = {FLAGSHIP: Stage.WITH_REPORTER, "MS-P-HRC": Stage.IN_REVIEW, "MS-P-CRC": Stage.AWAITING_SIGN_OFF}
STAGES = {Stage.COLLECTING, *WAITING.values(), Stage.SIGNED_OFF}


def fill(progress: Callable[[float], None]) -> None:
    """In one transaction, so that an interrupted demo leaves nothing half made."""
    day = _tuesday(clock.today() - DAY, -1)
    first = _morning(day - max(STARTS) * DAY)
    with transaction.atomic():
        with clock.stopped_at(first):
            load_catalogue(found_desk(demo=True))
            cast = Cast.hire()
            add_companies(cast.editor)
            _agree_adjustments(cast)
        simulation = _simulation(cast, first, day)
        for days in range(max(STARTS), 0, -1):
            simulation.run_until(_morning(day - days * DAY))
            with clock.stopped_at(simulation.now):
                for code in STARTS.get(days, ()):
                    switch_on(cast.editor, instrument_by_code(code))
            progress(0.8 * (1 - days / max(STARTS)))
        simulation.run_until(_morning(day))
        with clock.stopped_at(simulation.now):
            run_due()
            for area in (sources, subscribers, governance):
                area.fill(cast)
        _raise_curtain(simulation, day)
    set_demo_time(simulation.now)


def resume() -> None:
    """Pick the demo up where it was left. If a stage has no session waiting, play on to the next Tuesday."""
    now = Entry.objects.latest("at").at
    waiting = Session.objects.unfinished()
    if not set(waiting.values_list("stage", flat=True)) >= STAGES or waiting.filter(late_at__lt=now).exists():
        day = _tuesday(now.astimezone(SHANGHAI).date() + DAY, 1)
        simulation = _simulation(Cast.find(), now, day)
        with transaction.atomic():
            _raise_curtain(simulation, day)
        now = simulation.now
    set_demo_time(max(now, datetime.combine(now.astimezone(SHANGHAI).date(), CURTAIN, SHANGHAI)))


def _simulation(cast: Cast, now: datetime, day: date) -> Simulation:
    simulation = Simulation(cast, now)
    simulation.holds = {(code, day): stage for code, stage in WAITING.items()}
    return simulation


def _raise_curtain(simulation: Simulation, day: date) -> None:
    simulation.run_until(datetime.combine(day, CURTAIN, SHANGHAI))
    with clock.stopped_at(simulation.now):
        run_due()
    Notification.objects.filter(at__lt=simulation.now - timedelta(hours=1)).update(unread=False)


def _tuesday(day: date, way: int) -> date:
    """The nearest, that way, on which both China indices have a session and so did the day before."""
    works = shipped_calendar("CN").works
    while not (day.weekday() == 1 and works(day) and works(day - DAY)):
        day += way * DAY
    return day


def _morning(day: date) -> datetime:
    return datetime.combine(day, time(8), SHANGHAI)


def _agree_adjustments(cast: Cast) -> None:
    price, today = instrument_by_code(FLAGSHIP), clock.today()
    freight = [Spread("port", "Shanghai", Decimal(3)), Spread("port", "Bayuquan", Decimal("-1.5"))]
    proposals = (
        spreads.propose_spreads(
            cast.senior,
            price,
            attribute="port",
            spreads=freight,
            effective_from=today,
            basis="broker",
            note="Synthetic.",
        ),
        spreads.propose_interest_rate(
            cast.senior, price, percent=Decimal("5.5"), effective_from=today, note="Synthetic."
        ),
    )
    for proposal in proposals:
        spreads.decide(cast.editor, proposal, approve=True)
