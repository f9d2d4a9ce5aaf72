"""Signing and posting one webhook."""

import hmac
import socket
import ssl
import threading
from base64 import b64encode
from contextlib import closing, suppress
from http.client import HTTPConnection

from django.utils.crypto import salted_hmac

from indices.feed.addresses import check_url, resolve
from indices.feed.models import Endpoint
from pricing_desk import clock

TIMEOUT = 5  # seconds to connect, and again for the whole answer
MOST_ADDRESSES = 3


def secret_of(endpoint: Endpoint) -> str:
    return "whsec_" + b64encode(_key(endpoint)).decode()


def post(endpoint: Endpoint, event_id: str, body: bytes) -> int:
    """The receiver's status. A redirect is not followed, and the answer's body is never read."""
    url = check_url(endpoint.address)
    host, secure = url.hostname or "", url.scheme == "https"
    port, timestamp = url.port or (443 if secure else 80), int(clock.now().timestamp())
    signature = hmac.digest(_key(endpoint), f"{event_id}.{timestamp}.".encode() + body, "sha256")
    headers = {
        "Host": url.netloc,
        "Content-Type": "application/json",
        "User-Agent": "pricing-desk",
        "Webhook-Id": event_id,
        "Webhook-Timestamp": str(timestamp),
        "Webhook-Signature": "v1," + b64encode(signature).decode(),
    }
    with closing(HTTPConnection(host, port)) as connection:
        connection.sock = _connect(resolve(host, port)[:MOST_ADDRESSES], port)
        if secure:
            connection.sock = ssl.create_default_context().wrap_socket(connection.sock, server_hostname=host)
        # A socket's own timeout starts afresh with every byte, so a receiver could drip its answer for ever.
        watchdog = threading.Timer(TIMEOUT, _cut, [connection.sock])
        watchdog.start()
        try:
            connection.request("POST", (url.path or "/") + (f"?{url.query}" if url.query else ""), body, headers)
            with connection.getresponse() as answer:
                return answer.status
        finally:
            watchdog.cancel()


def _key(endpoint: Endpoint) -> bytes:
    return salted_hmac("webhook signing secret", endpoint.salt, algorithm="sha256").digest()


def _connect(addresses: list[str], port: int) -> socket.socket:
    for address in addresses[:-1]:
        with suppress(OSError):
            return socket.create_connection((address, port), TIMEOUT)
    return socket.create_connection((addresses[-1], port), TIMEOUT)


def _cut(link: socket.socket) -> None:
    with suppress(OSError):
        link.shutdown(socket.SHUT_RDWR)
