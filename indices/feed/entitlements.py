"""Who may read which prices. Pages, downloads, the feed and deliveries all ask here."""

from django.db.models import Exists, OuterRef, Q, QuerySet
from django.db.models.expressions import RawSQL

from indices.feed.models import Audience, Subscriber
from indices.models import Instrument, Notice, PublishedPrice
from pricing_desk.accounts.models import User
from pricing_desk.accounts.roles import STAFF, Role

READERS = (*STAFF, Role.SUBSCRIBER)
MANAGERS = (Role.EDITOR, Role.ADMINISTRATOR)

Reader = User | Subscriber

# In SQL, so that the latest price, which cannot spare the ORM's time, shares the rule with everything else.
_GRANTED = """EXISTS (
    SELECT 1 FROM feed_entitlement e JOIN feed_subscriber s ON s.id = e.subscriber_id
    WHERE s.id = {} AND s.active AND NOT e.ended AND (e.instrument_id = i.id OR e.market_id = i.market_id))"""
_SEATED_AT = "(SELECT subscriber_id FROM feed_seat WHERE user_id = %s AND NOT ended)"


def condition(reader: Reader) -> tuple[str, list[int]]:
    """SQL, with its parameters, that is true of an instrument `i` that the reader may read."""
    if isinstance(reader, Subscriber):
        return _GRANTED.format("%s"), [reader.pk]
    if reader.is_active and reader.role == Role.SUBSCRIBER:
        return _GRANTED.format(_SEATED_AT), [reader.pk]
    return "1 = 1" if reader.is_active and reader.role in STAFF else "1 = 0", []


def entitled_instruments(reader: Reader) -> QuerySet[Instrument]:
    """Staff read every published price, whichever markets they cover."""
    sql, parameters = condition(reader)
    return Instrument.objects.filter(pk__in=RawSQL(f"SELECT i.id FROM indices_instrument i WHERE {sql}", parameters))


def listed_instruments(reader: Reader) -> QuerySet[Instrument]:
    """Less those that were never switched on and have no history: they are still the desk's drafts."""
    has_prices = Exists(PublishedPrice.objects.filter(instrument=OuterRef("pk")))
    return entitled_instruments(reader).filter(Q(live_since__isnull=False) | has_prices)


def entitled_codes(reader: Reader) -> frozenset[str]:
    return frozenset(entitled_instruments(reader).order_by().values_list("code", flat=True))


def entitled_notices(reader: Reader, about: Instrument | None = None) -> QuerySet[Notice]:
    """Show them through `rows.notice_row`, which leaves out the codes and figures of other prices."""
    addressed = Audience.objects.filter(notice=OuterRef("pk"), instrument__in=entitled_instruments(reader))
    if about:
        return Notice.objects.filter(Exists(addressed.filter(instrument=about)))
    return Notice.objects.filter(Q(codes=[]) | Exists(addressed)) if subscribes(reader) else Notice.objects.none()


def subscriber_of(user: User) -> Subscriber | None:
    if user.role != Role.SUBSCRIBER or not user.is_active:
        return None
    return Subscriber.objects.filter(active=True, seats__user=user, seats__ended=False).first()


def managed_subscribers(user: User) -> QuerySet[Subscriber]:
    """Those whose addresses and deliveries this person sees."""
    if user.role in MANAGERS:
        return Subscriber.objects.all()
    own = subscriber_of(user)
    return Subscriber.objects.filter(pk=own.pk) if own else Subscriber.objects.none()


def subscribes(reader: Reader) -> bool:
    if isinstance(reader, Subscriber):
        return reader.active
    return (reader.is_active and reader.role in STAFF) or subscriber_of(reader) is not None
