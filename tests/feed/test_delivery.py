import hmac
import socket
from base64 import b64decode, b64encode
from datetime import timedelta

import pytest

from indices.feed import addresses, endpoints, outbox, sending
from indices.feed.models import Delivery, Event
from indices.feed.subscribers import save_subscriber
from indices.feed.webhooks import secret_of
from pricing_desk.common.refusals import Forbidden, Refused
from reviews.actions.notices import write_notice
from tests.desk import HRC
from tests.feed.tools import give_history, results


@pytest.fixture
def hook(desk, receiver):
    return endpoints.add_endpoint(desk.subscriber, desk.subscribe(), address=receiver.url)


def test_a_webhook_is_signed_and_carries_what_the_feed_does(desk, receiver, hook):
    desk.publish()
    ((headers, body),) = receiver.calls
    signed = f"{headers['Webhook-Id']}.{headers['Webhook-Timestamp']}.".encode() + body
    key = b64decode(secret_of(hook).removeprefix("whsec_"))
    assert headers["Webhook-Signature"] == "v1," + b64encode(hmac.digest(key, signed, "sha256")).decode()
    (change,) = results(desk.api(desk.subscriber), "changes")
    assert {**receiver.events[0], "cursor": change["cursor"]} == change
    assert secret_of(endpoints.replace_secret(desk.subscriber, hook)) != secret_of(hook)


def test_a_receiver_that_is_down_and_returns_gets_every_event(desk, receiver, hook):
    receiver.stop()
    desk.correct(desk.publish(), 483)
    desk.publish()
    assert outbox.depth() == 4
    receiver.start()
    desk.at(timedelta(hours=1))
    assert sorted(int(event["id"]) for event in receiver.events) == sorted(Event.objects.values_list("pk", flat=True))
    assert outbox.depth() == 0
    page = desk.client(desk.subscriber).get("/deliveries/").text
    assert "did not answer" in page and "answered 200" in page


def test_retries_back_off_then_give_up_and_a_resend_starts_again(desk, receiver, hook, monkeypatch):
    monkeypatch.setattr(sending, "MOST_TRIES", 3)
    receiver.status, calls = 302, []
    desk.publish()
    for seconds in (29, 1, 59, 1, 600):
        desk.at(timedelta(seconds=seconds))
        calls.append(len(receiver.calls))
    assert calls == [1, 2, 2, 3, 3]
    delivery, receiver.status = Delivery.objects.get(state="failed"), 204
    desk.client(desk.subscriber).post(f"/deliveries/{delivery.pk}/resend/")
    desk.tick()
    assert (Delivery.objects.get().state, len({event["id"] for event in receiver.events})) == ("delivered", 1)


def test_an_entitlement_that_ends_stops_the_retries(desk, receiver, hook):
    receiver.stop()
    desk.publish()
    save_subscriber(desk.editor, hook.subscriber, name="Firm", people=[desk.subscriber])
    receiver.start()
    desk.at(timedelta(minutes=5))
    assert (receiver.calls, Delivery.objects.get().state) == ([], "cancelled")


def test_imported_history_and_other_prices_are_sent_to_nobody(desk, receiver, hook):
    give_history(desk, HRC)
    desk.publish(code="MB-STE-0147")
    assert "price" not in [event["type"] for event in receiver.events]


def test_a_notice_is_emailed_as_text_to_those_entitled(desk, mailoutbox):
    desk.subscribe()
    desk.subscribe("MB-STE-0147", person=desk.person("other", "subscriber"))
    notice = {"kind": "holiday", "title": "Closed\nBcc: x@example.com", "body": "<b>No price.</b>", "codes": [HRC]}
    assert desk.api(desk.editor).post("/api/v1/notices/issue/", notice).status_code == 201
    desk.tick()
    (mail,) = mailoutbox
    assert (mail.recipients(), mail.subject) == (["subscriber@example.com"], "Closed Bcc: x@example.com")
    assert "&lt;b&gt;No price." in desk.client(desk.subscriber).get("/notices/").text
    with pytest.raises(Refused, match="own procedure"):
        write_notice(desk.editor, kind="correction", title="A correction", body="Unreviewed.")


def test_one_subscriber_reaches_nothing_of_anothers(desk, hook):
    desk.publish()
    other = desk.person("other", "subscriber")
    desk.subscribe(person=other)
    firm, delivery = f"/subscribers/{hook.subscriber_id}/", Delivery.objects.get()
    urls = [firm, f"{firm}addresses/add/", f"/deliveries/{delivery.pk}/resend/"]
    urls += [f"/addresses/{hook.pk}/{action}/" for action in ("remove", "secret")]
    assert {desk.client(other).post(url).status_code for url in urls} == {404}
    with pytest.raises(Forbidden):
        endpoints.remove_endpoint(other, hook)


@pytest.fixture
def offline(monkeypatch):
    """Addresses are judged as text: a look-up or a connection fails the test."""
    for name in ("getaddrinfo", "create_connection"):
        monkeypatch.setattr(socket, name, lambda *args, **kwargs: pytest.fail("it used the network"))


@pytest.mark.parametrize(
    "host",
    ["localhost", "127.0.0.1", "127.1", "0x7f000001", "10.0.0.8", "192.168.1.8", "169.254.1.8", "100.64.0.8"]
    + ["[::1]", "[::ffff:10.0.0.8]", "[fd00::8]", "[64:ff9b::a00:8]", "desk.internal", "intranet"],
)
def test_a_private_address_is_refused_without_connecting(offline, settings, host):
    with pytest.raises(Refused, match="private"):
        addresses.check_url(f"https://{host}/hook")
    settings.DESK_ALLOW_PRIVATE_WEBHOOKS = True
    assert addresses.check_url(f"https://{host}/hook").path == "/hook"


@pytest.mark.parametrize(
    "url", ["ftp://example.com/", "https://a:b@example.com/", "https://example.com:0/", "https://"]
)
def test_a_malformed_address_is_refused(offline, url):
    with pytest.raises(Refused):
        addresses.check_url(url)


def test_a_public_name_that_resolves_to_a_private_address_is_refused(offline, monkeypatch):
    assert addresses.check_url("https://hooks.example.com/prices")
    monkeypatch.setattr(socket, "getaddrinfo", lambda *args, **kwargs: [(0, 0, 0, "", ("10.0.0.8", 443))])
    with pytest.raises(Refused, match="private"):
        addresses.resolve("hooks.example.com", 443)
