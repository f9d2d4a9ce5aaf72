"""Who had a part in a published price."""

from collections.abc import Iterator

from indices.models import PublishedPrice
from pricing_desk.ledger.models import Seal
from reviews.display.story import trail_of
from reviews.models import Session


def sessions_behind(price: PublishedPrice) -> Iterator[Session]:
    """Every published session of its date, and of the prices that it was derived from."""
    sessions = price.instrument.sessions.filter(date=price.date, published__isnull=False)
    for session in sessions.select_related("calculation", "version", "published"):
        yield session
        if session.is_derived and session.calculation:
            for each in PublishedPrice.objects.filter(pk__in=session.calculation.notes["leans_on"]):
                yield from sessions_behind(each)


def people_behind(price: PublishedPrice) -> set[int]:
    """Whoever entered, amended, decided, commented or signed, up to its publication; or imported it."""
    sealed = Seal.objects.filter(model=price._meta.label_lower, object_id=price.pk)
    last, actor = sealed.values_list("entry", "entry__actor").latest("entry")
    people = {actor}
    for session in sessions_behind(price):
        assert session.calculation
        ids = [
            *session.points().values_list("id", flat=True),
            *(e.point.id for e in session.calculation.result.entries),
        ]
        people |= set(trail_of(session, ids).filter(id__lte=last).values_list("actor", flat=True))
    return people
