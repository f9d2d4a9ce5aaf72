"""Through the API, on PostgreSQL and Redis, with a real worker and beat."""

from concurrent.futures import ThreadPoolExecutor
from threading import Barrier

import pytest
import requests

from tests.desk import HRC
from tests.services.deployment import DEALS, SECOND
from tests.services.servers import eventually

pytestmark = pytest.mark.services


def at_once(*calls):
    start = Barrier(len(calls))
    with ThreadPoolExecutor(len(calls)) as pool:
        return list(pool.map(lambda call: (start.wait(), call())[1], calls))


def signing(deployment, session, name, tier, digest):
    return lambda: (
        deployment.people[name].send(f"sessions/{session['id']}/sign/", {"tier": tier, "digest": digest}).status_code
    )


def test_a_session_goes_from_entry_to_publication(deployment):
    people, session = deployment.people, deployment.collecting()[0]
    path = f"sessions/{session['id']}/"
    points = [deployment.enter(HRC, letter, *deal) for letter, deal in DEALS.items()]
    odd = deployment.enter(HRC, "D", "sell", "499")
    people["reporter"].post(
        path + "decide/", kind="discard", point=odd["id"], category="unverified", rationale="Denied."
    )
    deployment.move_to(session, "deadline")
    closed = "SELECT 1 FROM reviews_session WHERE id = %s AND stage = 'with_reporter'"
    eventually(lambda: deployment.rows(closed, session["id"]), "the worker to close the session")

    deployment.sign(session, "reporter")
    assert people["reviewer"].post(path + "return/", reason="Check A's price.")["stage"] == "with_reporter"
    people["reporter"].post(f"points/{points[0]['id']}/amend/", price="480.37", reason="Misheard.")
    deployment.sign(session)
    assert deployment.published(session) == []

    deployment.move_to(session, "publish_from", -SECOND)
    assert eventually(lambda: deployment.published(session), "publication") == [(HRC, "484.120000")]
    trail = [entry["action"] for entry in people["compliance"].get(path + "trail/")]
    assert [action for action in trail if action != "point.entered"] == [
        *("session.opened", "point.discarded", "session.closed", "session.submitted", "session.returned"),
        *("point.amended", "session.submitted", "session.reviewed", "session.signed_off", "price.published"),
    ]
    deployment.site.command("verify")


def test_races_end_in_one_publication_and_no_self_approval(deployment):
    sessions = deployment.collect()
    deployment.site.worker()
    for session in sessions[:-1]:
        digest = deployment.digest(session)

        def race(*attempts, session=session, digest=digest):
            return at_once(*(signing(deployment, session, name, tier, digest) for name, tier in attempts))

        # One person tries every tier at once, twice over.
        assert race(*[("senior", tier) for tier in ("reporter", "reviewer", "sign_off")] * 2).count(200) == 1
        assert sorted(race(("reporter", "reviewer"), ("reviewer", "reviewer"))) == [200, 409]
        assert race(("editor", "sign_off"), ("editor", "sign_off"), ("senior", "sign_off")).count(200) == 1
    deployment.move_to(sessions[0], "publish_from")
    # Reading a session that is due also tries to move it on, beside both workers.
    at_once(*(lambda each=each: deployment.digest(each) for each in sessions * 2))
    deployment.assert_sound(sessions)
    assert (
        deployment.rows("SELECT 1 FROM reviews_signature GROUP BY session_id, round, by_id HAVING count(*) > 1") == []
    )


def test_a_discard_racing_an_approval_never_leaves_a_signature_on_other_inputs(deployment):
    for session in deployment.collect():
        path = f"sessions/{session['id']}/"
        deployment.sign(session, "reporter")
        seen = deployment.reporter.get(path)["calculation"]
        discard = {"kind": "discard", "point": seen["points"][0]["id"], "category": "other", "rationale": "Odd."}
        at_once(
            lambda path=path, discard=discard: deployment.people["senior"].post(path + "decide/", **discard),
            signing(deployment, session, "senior", "reviewer", seen["digest"]),
        )
        after = deployment.reporter.get(path)
        assert (after["stage"], after["signatures"]) == ("with_reporter", [])


def test_one_entry_key_at_once_stores_one_point(deployment):
    deployment.collecting()
    point = {"code": HRC, "source": "Marker A", "kind": "bid", "side": "buy", "price": "481.37", "entry_key": "once"}
    stored = at_once(*[lambda: deployment.reporter.post("points/", **point)["id"]] * 6)
    assert len(set(stored)) == 1


def test_the_running_desk_reports_its_health(deployment):
    url = deployment.site.url
    eventually(
        lambda: requests.get(f"{url}/readyz").json() == {"database": True, "schema": True, "clock": True}, "a beat"
    )
    headers = {**deployment.people["administrator"].headers, "Accept": "text/plain;version=0.0.4"}
    gauges = dict(
        line.split() for line in requests.get(f"{url}/metrics", headers=headers).text.splitlines() if line[0] != "#"
    )
    assert float(gauges["pricing_desk_clock_beat_age_seconds"]) < 60
    overdue = [
        each
        for each in deployment.reporter.get("sessions/")["results"]
        if each["stage"] not in ("collecting", "published")
    ]
    assert int(gauges["pricing_desk_overdue_prices"]) == len(overdue)
