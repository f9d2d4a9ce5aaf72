from collections.abc import Iterable

from django.conf import settings
from django.core.mail import send_mail

from pricing_desk.accounts.models import Notification
from pricing_desk.clock.duties import Duty


def _unsent() -> Iterable[int]:
    return Notification.objects.filter(to_email=True).order_by("id").values_list("id", flat=True)[:500]


def _send(key: int) -> None:
    row = Notification.objects.filter(pk=key)
    if not row.filter(to_email=True).update(to_email=False):
        return
    notification = row.select_related("user").get()
    subject = " ".join(notification.text.split())
    try:
        send_mail(subject, f"{subject}\n\n{settings.DESK_URL}{notification.url}\n", None, [notification.user.email])
    except Exception:
        row.update(to_email=True)
        raise


DUTIES = [Duty("email notifications", _unsent, _send, slow=True)]
