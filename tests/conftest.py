import os

import pytest
import time_machine
from django.core.cache import caches
from django.db import connection
from hypothesis import HealthCheck
from hypothesis import settings as hypothesis_settings

from pricing_desk.ledger import guards
from tests.cast import START
from tests.desk import Desk
from tests.needs import program

hypothesis_settings.register_profile(
    "seeded", derandomize=True, deadline=None, database=None, suppress_health_check=[HealthCheck.too_slow]
)
hypothesis_settings.load_profile("seeded")


def pytest_collection_modifyitems(config, items):
    """CI runs the suite on each database, so there the SQLite run leaves these to the other, and nothing skips."""
    elsewhere = [item for item in items if item.get_closest_marker("postgres") and connection.vendor != "postgresql"]
    for item in elsewhere:
        item.add_marker(pytest.mark.skip("it needs DATABASE_URL to name a PostgreSQL database"))
    if os.environ.get("CI"):
        config.hook.pytest_deselected(items=elsewhere)
        items[:] = [item for item in items if item not in elsewhere]


@pytest.fixture
def desk(db, settings, tmp_path):
    """A desk whose time stands still until `desk.at` moves it. For threads, ask for `transactional_db` too."""
    settings.MEDIA_ROOT = tmp_path / "attachments"
    for cache in caches.all():
        cache.clear()
    with time_machine.travel(START, tick=False) as traveller:
        yield Desk(traveller)


@pytest.fixture(autouse=True)
def _flushable(request):
    """The guards would refuse the flush that ends a transactional test. The flush puts them back."""
    transactional = {"transactional_db", "live_server"} & {*request.fixturenames}
    if transactional:
        request.getfixturevalue("transactional_db")
    yield
    if transactional:
        guards.remove()


@pytest.fixture(scope="module")
def chromium():
    from playwright.sync_api import sync_playwright

    path = program("chromium", "chromium-browser", "google-chrome")
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=path)
        yield browser
        browser.close()


@pytest.fixture
def visit(chromium, live_server, transactional_db):
    """`visit(person)` is a new window in which that person has signed in. A script error fails the test."""
    from tests.browser import Visitor

    visitors = []

    def open_window(person=None, width=1440):
        visitors.append(Visitor(chromium.new_context(viewport={"width": width, "height": 900}), live_server.url))
        if person:
            visitors[-1].sign_in(person.username)
        return visitors[-1]

    yield open_window
    for visitor in visitors:
        visitor.page.context.close()
    assert not [error for visitor in visitors for error in visitor.errors]
