"""How long a consultation lasts, and when each methodology's review falls due."""

from dataclasses import dataclass
from datetime import date

from dateutil.relativedelta import relativedelta

from compliance.models import Consultation
from indices.engine import Calendar
from indices.engine.calendars import DAY
from indices.lookup import calendar_of
from indices.models import Instrument
from pricing_desk import clock
from pricing_desk.accounts.models import Market

YEAR = relativedelta(years=1)
REVIEW_NOTICE = 45 * DAY  # time to consult, and to approve


def working_days_on(calendar: Calendar, day: date, count: int) -> date:
    for _ in range(count):
        day = calendar.on_or_after(day + DAY)
    return day


def earliest_close(instrument: Instrument | None) -> date:
    """Of a consultation announced today: a month or 20 working days on, whichever is sooner."""
    today = instrument.today if instrument else clock.today()
    calendar = calendar_of(instrument.methodology.calendar) if instrument else Calendar()
    return min(today + relativedelta(months=1), working_days_on(calendar, today, 20))


@dataclass(frozen=True)
class ReviewStanding:
    market: Market
    prices: int
    due: date
    last: Consultation | None
    under_way: Consultation | None

    @property
    def overdue(self) -> bool:
        return self.due < clock.today()

    @property
    def near(self) -> bool:
        return self.due - REVIEW_NOTICE <= clock.today()


def review_standing(market: Market) -> ReviewStanding | None:
    """Each live price is due a year after its last review, or after it went live. The earliest sets the date."""
    if not (since := dict(Instrument.objects.live().filter(market=market).values_list("code", "live_since"))):
        return None
    reviews = Consultation.objects.filter(market=market, kind=Consultation.Kind.REVIEW).order_by("id")
    done = [each for each in reviews if each.stage == Consultation.Stage.ADOPTED]
    for review in done:
        since |= dict.fromkeys(since.keys() & review.versions.keys(), review.finished_on)
    under_way = next((each for each in reviews if not each.finished_on), None)
    return ReviewStanding(
        market, len(since), min(filter(None, since.values())) + YEAR, done[-1] if done else None, under_way
    )
