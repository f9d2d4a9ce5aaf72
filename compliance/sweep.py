"""The clock's daily look at each market: new alerts, overdue replies, and reviews and declarations that fall due."""

from collections.abc import Iterable, Iterator

from django.db import transaction
from django.urls import reverse

from compliance.governance.complaints import handlers
from compliance.governance.declarations import standings
from compliance.governance.timetable import review_standing
from compliance.models import Complaint, Sweep
from compliance.surveillance.detecting import detect
from compliance.surveillance.gathering import sessions_seen
from indices.models import Instrument
from pricing_desk import clock
from pricing_desk.accounts.access import people_in
from pricing_desk.accounts.models import Market, Notification, User
from pricing_desk.accounts.notifications import notify
from pricing_desk.accounts.roles import DESK, Role

DAYS = 90
# What it is about, so that it is said once; who is told; what they are told; and where to look.
Word = tuple[str, Iterable[User], str, str]


def markets_due() -> Iterable[int]:
    running = Instrument.objects.filter(live_since__lt=clock.today()).values("market")
    return Market.objects.filter(pk__in=running).exclude(sweep__on__gte=clock.today()).values_list("pk", flat=True)


def sweep(market_id: int) -> None:
    market = Market.objects.get(pk=market_id)
    # Outside the transaction, which on SQLite would keep every other writer waiting.
    words = [*_alerts(market), *_reminders(market)]
    with transaction.atomic():
        last, _ = Sweep.objects.select_for_update().get_or_create(market=market, defaults={"on": clock.today()})
        for key, people, text, url in words:
            if key not in last.told:
                unread = Notification.objects.filter(text=text, url=url, unread=True).values_list("user", flat=True)
                notify((each for each in people if not unread.filter(user=each).exists()), text, url)
        last.on, last.told = clock.today(), [key for key, *_ in words]
        last.save()


def _alerts(market: Market) -> Iterator[Word]:
    officers, url = people_in(market.pk, (Role.COMPLIANCE,)), f"{reverse('surveillance')}?market={market.code}"
    for alert in detect(sessions_seen(market, DAYS)):
        yield f"alert:{alert.key}", officers, f"Surveillance has a new alert in {market}", url


def _reminders(market: Market) -> Iterator[Word]:
    for each in Complaint.objects.filter(market=market, replied_on=None):
        if each.overdue:
            text = f"{each}: {each.overdue.lower()}"
            yield text, handlers(each), text, each.get_absolute_url()
    if (review := review_standing(market)) and review.near:
        text = f"The yearly review of {market} {'was' if review.overdue else 'is'} due on {review.due}"
        yield text, people_in(market.pk, (Role.EDITOR, Role.COMPLIANCE)), text, reverse("yearly_reviews")
    for person, own in standings(people_in(market.pk, DESK)).items():
        for standing in own:
            if standing.due and standing.lapsed:
                text = f"Your yearly record lapsed on {standing.due}: {standing.kind.label.lower()}"
                yield f"{person.pk}:{text}", [person], text, reverse("declarations")
