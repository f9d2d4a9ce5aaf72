"""The changes cursor, while transactions commit out of order."""

import random
import threading
import time
from concurrent.futures import ThreadPoolExecutor

import pytest
from django.db import connection, transaction

from indices.actions.catalogue import create_instrument, switch_on
from indices.feed.models import Event
from indices.feed.outbox import number_events
from reviews.actions.timekeeping import advance

pytestmark = pytest.mark.postgres


def alone(work):
    def run(*args):
        try:
            return work(*args)
        finally:
            connection.close()

    return run


def signed_and_due(desk, count):
    model = desk.price(live=False)
    terms = {"name": "Copy", "market": model.market, "methodology": model.methodology}
    copies = [switch_on(desk.system, create_instrument(desk.system, code=f"COPY-{n}", **terms)) for n in range(count)]
    desk.tick()
    for copy in copies:
        for n, side in enumerate(("buy", "sell") * 2):
            desk.enter(480, copy.code, f"Source {n}", side=side)
    sessions = [desk.sign(desk.collect([], copy.code)) for copy in copies]
    desk.traveller.move_to(sessions[0].publish_from)
    return copies


class Follower:
    def __init__(self, api):
        self.api, self.cursor, self.seen = api, 0, []

    def read(self):
        page = self.api.get("/api/v1/changes/", {"after": self.cursor, "page_size": 3}).json()
        self.cursor, self.seen = page["cursor"], self.seen + [each["price"]["code"] for each in page["results"]]
        return self.read() if page["more"] else self.seen


def test_a_slow_commit_with_an_earlier_id_is_not_skipped(transactional_db, desk):
    slow, quick = signed_and_due(desk, 2)
    follower, written, release = Follower(desk.api(desk.editor)), threading.Event(), threading.Event()

    @alone
    @transaction.atomic
    def publish_slowly():
        advance(slow.pk)
        written.set()
        release.wait(60)

    with ThreadPoolExecutor() as pool:
        pool.submit(publish_slowly)
        assert written.wait(60)
        advance(quick.pk)
        number_events()
        first = follower.read()
        release.set()
    number_events()
    assert (first, follower.read()) == ([quick.code], [quick.code, slow.code])
    assert Event.objects.earliest("id").instrument == slow


def test_a_reader_sees_each_change_once_during_concurrent_publishing(transactional_db, desk):
    copies, follower = signed_and_due(desk, 12), Follower(desk.api(desk.editor))

    @alone
    def publish(copy):
        with transaction.atomic():
            advance(copy.pk)
            time.sleep(random.Random(copy.code).random() / 3)
        number_events()

    with ThreadPoolExecutor(6) as pool:
        running = [pool.submit(publish, copy) for copy in copies]
        while not all(each.done() for each in running):
            follower.read()
            time.sleep(0.02)
    assert not any(each.exception() for each in running)
    assert sorted(follower.read()) == sorted(copy.code for copy in copies)
