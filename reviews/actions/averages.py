"""Publishing a period's averages once it has closed and none of its sessions is unfinished."""

from collections.abc import Iterable
from datetime import datetime, time
from zoneinfo import ZoneInfo

from django.db import transaction
from django.db.models import Q

from indices.actions.catalogue import held
from indices.averaging import publish_averages
from indices.engine.averages import period_of
from indices.engine.calendars import DAY
from indices.models import Instrument
from pricing_desk import clock
from pricing_desk.accounts.models import User
from reviews.actions.timekeeping import advance
from reviews.models import AveragesDue


def averages_due() -> Iterable[int]:
    due = Q(averages_due=None) | Q(averages_due__at__lte=clock.now())
    return Instrument.objects.filter(due, live_since__isnull=False).values_list("pk", flat=True)


@transaction.atomic
def close_periods(instrument_id: int) -> None:
    # After downtime the period's last sessions may not even be open yet.
    advance(instrument_id)
    instrument = held(Instrument.objects.get(pk=instrument_id))
    assert instrument.live_since
    today = instrument.today
    due = AveragesDue.objects.filter(instrument=instrument).first()
    due = due or AveragesDue(instrument=instrument, since=instrument.live_since)
    waiting = instrument.sessions.unfinished().filter(revision=0, date__lt=today).order_by("date").first()
    before = waiting.date if waiting else today
    if due.since < before:
        publish_averages(User.system(), instrument, due.since, before)
        due.since = before
    next_close = min(period_of(today, "week")[1], period_of(today, "month")[1]) + DAY
    # With no time, it is looked at again when a session finishes.
    due.at = None if waiting else datetime.combine(next_close, time(), ZoneInfo(instrument.methodology.zone))
    due.save()
