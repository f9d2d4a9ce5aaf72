from indices.feed.models import Event
from indices.feed.outbox import fan_out, number_events
from indices.feed.sending import deliver, deliveries_due
from pricing_desk.clock.duties import Duty


def _once_if(**which: object) -> list[int]:
    """These duties take a batch at a time, so they have one key."""
    return [0] if Event.objects.filter(**which).exists() else []


DUTIES = [
    Duty("number changes", lambda: _once_if(position=None), lambda _: number_events()),
    Duty("fan out events", lambda: _once_if(to_send=True), lambda _: fan_out(), slow=True),
    Duty("deliver events", deliveries_due, deliver, slow=True),
]
