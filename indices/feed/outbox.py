from collections.abc import Sequence

from indices.feed.models import Event
from indices.models import Notice, PublishedAverage, PublishedPrice

FIELDS = {PublishedPrice: "price", PublishedAverage: "average", Notice: "notice"}


def announce(published: Sequence[PublishedPrice | PublishedAverage | Notice]) -> None:
    """Call it in the transaction that stores them. Imported history passes through here too."""
    Event.objects.bulk_create(Event(**{FIELDS[type(each)]: each}) for each in published)
