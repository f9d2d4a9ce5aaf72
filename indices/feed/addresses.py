"""Which webhook addresses the desk will call. A subscriber must not be able to aim it at the desk's own network."""

import re
import socket
from contextlib import suppress
from ipaddress import IPv4Address, IPv6Address, ip_address, ip_network
from urllib.parse import SplitResult, urlsplit

from django.conf import settings

from pricing_desk.common.refusals import Refused

LOCAL_ENDINGS = (".localhost", ".local", ".localdomain", ".internal", ".lan", ".home.arpa")
NAME = re.compile(r"(?:[a-z0-9_-]{1,63}\.)*[a-z0-9_-]{1,63}")
GLOBAL_UNICAST, NAT64 = ip_network("2000::/3"), ip_network("64:ff9b::/96")
PRIVATE = "Webhooks may not go to a private, loopback or link-local address."


def check_url(url: str) -> SplitResult:
    """Decided from the text alone: nothing is looked up or connected to."""
    if not re.fullmatch(r"[!-\[\]-~]+", url):
        raise Refused("Write the address in plain ASCII, without spaces or backslashes.", "address")
    try:
        parts = urlsplit(url)
        host, port = (parts.hostname or "").removesuffix("."), parts.port
    except ValueError:
        raise Refused("The address's host or port is not valid.", "address") from None
    literal = _literal(host)
    if parts.scheme not in ("http", "https") or port == 0 or not (literal or NAME.fullmatch(host)):
        raise Refused("Give a whole web address, such as https://example.com/prices.", "address")
    if "@" in parts.netloc:
        raise Refused("Leave the user name and password out: the signature proves who is calling.", "address")
    private = not is_public(literal) if literal else "." not in host or host.endswith(LOCAL_ENDINGS)
    if private and not settings.DESK_ALLOW_PRIVATE_WEBHOOKS:
        raise Refused(PRIVATE, "address")
    return parts


def resolve(host: str, port: int) -> list[str]:
    """The name's addresses, if all are allowed. Connect to these, since a second look-up could give others."""
    found = list(dict.fromkeys(str(each[4][0]) for each in socket.getaddrinfo(host, port, type=socket.SOCK_STREAM)))
    if not settings.DESK_ALLOW_PRIVATE_WEBHOOKS and not all(is_public(ip_address(each)) for each in found):
        raise Refused(PRIVATE, "address")
    return found


def is_public(address: IPv4Address | IPv6Address) -> bool:
    if isinstance(address, IPv4Address):
        return address.is_global and not address.is_multicast
    # Several kinds of IPv6 address only wrap an IPv4 one.
    inner = IPv4Address(address.packed[-4:]) if address in NAT64 else address.ipv4_mapped or address.sixtofour
    return is_public(inner) if inner else address in GLOBAL_UNICAST and address.is_global


def _literal(host: str) -> IPv4Address | IPv6Address | None:
    with suppress(ValueError):
        return ip_address(host)
    with suppress(OSError):  # resolvers also read 127.1, 0x7f000001 and 2130706433 as addresses
        return IPv4Address(socket.inet_aton(host))
    return None
