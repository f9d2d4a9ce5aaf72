from collections.abc import Iterable

from pricing_desk import clock
from pricing_desk.accounts.models import Notification, User


def notify(people: Iterable[User], text: str, url: str) -> None:
    """In the desk and by email. The text must name no source and no unpublished figure."""
    Notification.objects.bulk_create(
        Notification(user=person, text=text[:300], url=url, at=clock.now(), to_email=bool(person.email))
        for person in people
    )
