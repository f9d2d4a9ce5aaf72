"""Every catalogue price, through the real workflow, on a simulated clock."""

from datetime import UTC, date, datetime

import pytest

from indices.actions.catalogue import load_catalogue, switch_on
from indices.catalogue import shipped
from indices.engine.calendars import DAY
from indices.engine.formulas import input_codes
from indices.lookup import Timetable
from indices.models import Instrument, Notice, PublishedPrice
from pricing_desk import clock
from pricing_desk.clock.models import Fault
from pricing_desk.demo.cast import Cast
from pricing_desk.demo.market import add_companies
from pricing_desk.demo.simulation import Simulation

pytestmark = pytest.mark.slow
# New York's clocks go back on 2 November, Veterans Day is the 11th and Thanksgiving the 27th.
FIRST, LAST = date(2025, 10, 28), date(2025, 11, 28)
# China's 140 daily prices join for the last day, to keep this within minutes.
CHINA_JOINS = LAST


def test_every_catalogue_price_is_published_and_verifies(desk):
    start = datetime(2025, 10, 27, tzinfo=UTC)
    with clock.stopped_at(start):
        load_catalogue(desk.system)
        cast = Cast.hire()
        add_companies(cast.editor)
        waiting = list(Instrument.objects.all())
        while waiting:
            instrument = waiting.pop(0)
            if any(each.code in input_codes(instrument.methodology) for each in waiting):
                waiting.append(instrument)
            else:
                switch_on(cast.editor, instrument, CHINA_JOINS if instrument.code.startswith("MS-") else FIRST)
    Simulation(cast, start).run_until(datetime(2025, 11, 30, 17, tzinfo=UTC))

    assert not Fault.objects.exists()
    assert Instrument.objects.count() == len(shipped()) == 201
    for instrument in Instrument.objects.all():
        scheduled = [slot.date for slot in Timetable(instrument).between(instrument.live_since, LAST + 2 * DAY)]
        assert scheduled, instrument.code
        assert list(instrument.prices.order_by("date").values_list("date", flat=True)) == scheduled, instrument.code
    assert not PublishedPrice.objects.filter(late=True).exists()
    assert not Notice.objects.exists()

    daily = Instrument.objects.get(code="MB-STE-0184")
    deadlines = {session.date.isoformat(): session.deadline.hour for session in daily.sessions.all()}
    assert (deadlines["2025-10-31"], deadlines["2025-11-03"]) == (20, 21)
    assert "2025-11-11" not in deadlines and "2025-11-27" not in deadlines
    assert daily.averages.filter(period="month", start=date(2025, 10, 1)).count() == 2
    assert not desk.problems()
