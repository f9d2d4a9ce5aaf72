"""Real processes, killed at the worst moment."""

from concurrent.futures import ThreadPoolExecutor

import pytest
import requests

from tests.services.deployment import CODES, DEALS, SECOND
from tests.services.servers import eventually

pytestmark = pytest.mark.services
OUTBOX = "feed_event"  # written after the price, in the same transaction


def test_a_worker_is_killed_in_mid_publication(deployment):
    sessions = deployment.sign_a_day()
    with deployment.stalled_at(OUTBOX) as reached:
        deployment.move_to(sessions[0], "publish_from")
        reached()
        deployment.worker.kill()
    assert deployment.published(sessions[0]) == []
    deployment.worker.start()
    deployment.assert_sound(sessions)


def test_reporters_work_on_while_redis_is_down_and_it_comes_back_empty(deployment):
    deployment.collecting()
    deployment.redis.kill()
    sessions = deployment.sign_a_day()
    deployment.move_to(sessions[0], "publish_from")
    deployment.redis.start()
    deployment.assert_sound(sessions)


def test_postgresql_crashes_in_mid_publication(deployment):
    sessions = deployment.sign_a_day()
    with deployment.stalled_at(OUTBOX) as reached:
        deployment.move_to(sessions[0], "publish_from")
        reached()
        deployment.postgres.crash()
    try:
        assert [requests.get(deployment.site.url + path).status_code for path in ("/healthz", "/readyz")] == [200, 503]
    finally:
        deployment.postgres.start()
    deployment.assert_sound(sessions)


def test_two_beats_run_and_every_task_is_delivered_twice(deployment):
    deployment.worker.kill()
    extra = [deployment.site.beat(), deployment.site.worker(app="tests.services.twice")]
    sessions = deployment.sign_a_day()
    deployment.move_to(sessions[0], "publish_from")
    deployment.assert_sound(sessions)
    for process in extra:
        process.kill()
    deployment.worker.start()


def test_the_web_server_is_killed_in_mid_import(deployment):
    sessions = deployment.collecting()
    received = sessions[0]["deadline"].replace("T08", "T06")
    lines = [
        f"{received},{each['code']},Marker {letter},transaction,{side},{price}"
        for each in sessions
        for letter, (side, price) in DEALS.items()
    ]
    sheet = {"file": ("deals.csv", "\n".join(["received_at,code,source,kind,side,price", *lines]))}
    before = deployment.rows("SELECT count(*) FROM submissions_datapoint")[0][0]
    with deployment.stalled_at("submissions_historicaldatapoint") as reached, ThreadPoolExecutor() as pool:
        upload = pool.submit(deployment.reporter.send, "imports/deals/", files=sheet)
        reached()
        deployment.web.kill()
        assert isinstance(upload.exception(), requests.ConnectionError)
    assert deployment.rows("SELECT count(*) FROM submissions_datapoint") == [(before,)]
    deployment.web.start()
    deployment.site.wait_for_web()
    assert [deployment.reporter.send("imports/deals/", files=sheet).json()["added"] for _ in "12"] == [len(lines), 0]
    deployment.move_to(sessions[0], "deadline")
    deployment.sign_a_day(sessions)
    deployment.move_to(sessions[0], "publish_from")
    deployment.assert_sound(sessions)


def test_mail_is_refused_and_then_taken(deployment):
    sessions, mail = deployment.sign_a_day(), deployment.mail
    mail.refusing = True
    deployment.move_to(sessions[0], "publish_from")
    eventually(lambda: deployment.delivered(sessions[0])[0] == {*CODES[:-1]} and mail.refused, "the webhooks")
    assert deployment.delivered(sessions[0])[1] == set()
    mail.refusing = False
    deployment.move_to(sessions[0], "publish_from", 120 * SECOND)
    deployment.assert_sound(sessions)
