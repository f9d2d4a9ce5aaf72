"""Every route against every role. Each module beside this one lists `ROUTES`: name -> roles, or (read, write)."""

import logging
from importlib import import_module
from pathlib import Path

import pytest
from django.test import Client
from django.urls import get_resolver, reverse
from django.urls.converters import UUIDConverter

from tests.routes.roles import ANYONE

MODULES = [path.stem for path in Path(__file__).parent.glob("*.py") if not path.stem.startswith(("_", "test_"))]
TABLES = [import_module(f"tests.routes.{name}") for name in MODULES]
TABLE = {name: roles for table in TABLES for name, roles in getattr(table, "ROUTES", {}).items()}
NOTHING = {UUIDConverter: "00000000-0000-0000-0000-000000000000"}


def routes(resolver=None):
    for pattern in (resolver or get_resolver()).url_patterns:
        yield from routes(pattern) if hasattr(pattern, "url_patterns") else [pattern]


def readers_of(name):
    return TABLE[name][0] if isinstance(TABLE[name], tuple) else TABLE[name]


def address(route):
    converters, names = route.pattern.converters, route.pattern.regex.groupindex
    return reverse(route.name, kwargs={name: NOTHING.get(type(converters.get(name)), "987654") for name in names})


def denied(response, url):
    to_sign_in = response.status_code == 302 and response.url == f"/accounts/login/?next={url}"
    return to_sign_in or response.status_code in (401, 403)


def test_every_route_is_in_the_table_once():
    assert sorted(str(route.name) for route in routes()) == sorted(TABLE)


@pytest.mark.parametrize("role", sorted(ANYONE))
def test_a_role_reaches_its_own_routes_and_no_others(desk, role, caplog):
    caplog.set_level(logging.ERROR, "django.request")
    person = None if role == "anonymous" else desk.person("someone", role)
    client, wrong = None, []
    for route in routes():
        allowed, url = TABLE.get(route.name, set()), address(route)
        read, write = allowed if isinstance(allowed, tuple) else (allowed, allowed)
        for method, roles in (("get", read), ("post", write)):
            client = client or (desk.client(person) if person else Client())
            response = getattr(client, method)(url)
            if denied(response, url) == (role in roles):
                wrong.append(f"{method} {route.name}: {response.status_code}")
            if route.name == "account_logout":
                client = None
    assert not wrong


def test_no_api_route_fails_on_a_method_that_it_does_not_take(desk):
    api = desk.api(desk.editor)
    urls = [address(route) for route in routes() if route.name.startswith("api_")]
    assert {method(url).status_code for url in urls for method in (api.options, api.put, api.delete)} == {403, 405}
