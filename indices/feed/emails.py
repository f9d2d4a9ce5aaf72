"""An event as a plain-text email, made from the same row that the feed and the webhooks carry."""

from django.conf import settings
from django.core.mail import EmailMessage
from django.urls import reverse

from indices.feed.rows import Row, change_in_words


def email_about(event: Row, address: str) -> EmailMessage:
    subject, lines = {"price": _price, "average": _average, "notice": _notice}[event["type"]](event[event["type"]])
    lines += ["", f"Event {event['id']}. Your addresses: {settings.DESK_URL}{reverse('deliveries')}", ""]
    headers = {"X-Event-Id": event["id"], "Auto-Submitted": "auto-generated"}
    return EmailMessage(" ".join(subject.split()), "\n".join(lines), to=[address], headers=headers)


def _price(price: Row) -> tuple[str, list[str]]:
    subject = f"{_revised(price)}{price['code']} for {price['date']}: {_figure(price)}"
    rationale = price["rationale"]
    words = [price["correction_reason"], " ".join(rationale.get("summary", ())), rationale.get("commentary")]
    return subject, [price["name"], subject, *(f"\n{each}" for each in words if each), "", _link(price)]


def _average(average: Row) -> tuple[str, list[str]]:
    what = f"{average['method']} average of the {average['period']} from {average['start']}"
    subject = f"{_revised(average)}{average['code']}, {what}: {_figure(average)}"
    return subject, [subject, "", _link(average)]


def _notice(notice: Row) -> tuple[str, list[str]]:
    changes = [change_in_words(change) for change in notice["changes"]]
    link = settings.DESK_URL + reverse("notices")
    return notice["title"], [notice["title"], "", notice["body"], *([""] if changes else []), *changes, "", link]


def _figure(row: Row) -> str:
    figure = f"{row['low']}–{row['high']}" if row["low"] else row["value"]
    return f"{figure}{' (a)' if row.get('appraisal') else ''} {row['unit']}"


def _revised(row: Row) -> str:
    return "Corrected: " if row["revision"] else ""


def _link(row: Row) -> str:
    return settings.DESK_URL + reverse("price", args=[row["code"]])
