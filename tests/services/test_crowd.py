"""Many people entering and reviewing at once, on loopback."""

import json
from concurrent.futures import ThreadPoolExecutor
from datetime import datetime
from threading import Barrier

import pytest

from tests.services.servers import Redis, eventually
from tests.services.site import Program, Site

pytestmark = pytest.mark.services
TEAM, DEALS = 5, 6  # people to a price, and the deals that each enters
TIERS = {"with_reporter": "reporter", "in_review": "reviewer", "awaiting_sign_off": "sign_off"}


def work(site, person, code, deadline):
    """Enters deals, then signs whatever it can. Returns the points that were acknowledged."""
    (session,) = person.get("sessions/", code=code)["results"]
    path, entered = f"sessions/{session['id']}/", []
    for n in range(DEALS):
        deal = {"source": f"Marker {'ABCD'[n % 4]}", "side": ("buy", "sell")[n % 2], "price": str(480 + n)}
        entered.append(person.post("points/", code=code, kind="transaction", **deal)["id"])
        assert entered[-1] in [point["id"] for point in person.get(path)["calculation"]["points"]]
    if deadline.wait(300) == 0:
        site.set_time(datetime.fromisoformat(session["publish_from"]))
    deadline.wait(300)
    for _ in TIERS:
        seen = person.get(path)
        if seen["stage"] not in TIERS:
            break
        answer = person.send(path + "sign/", {"tier": TIERS[seen["stage"]], "digest": seen["calculation"]["digest"]})
        assert answer.status_code in (200, 409), answer.text  # 409: a colleague was quicker
        if answer.ok:
            break
    return entered


@pytest.mark.parametrize("database,people", [("postgresql", 50), ("sqlite", 10)])
def test_nobody_meets_an_error_and_no_write_is_lost(request, tmp_path, database, people):
    site, redis = Site(tmp_path), None
    if database == "postgresql":
        url, redis = request.getfixturevalue("postgres").create("crowd"), Redis(tmp_path)
        site.env |= {"DATABASE_URL": url, "REDIS_URL": redis.url}
    try:
        codes, names = [f"COPY-{n}" for n in range(people // TEAM)], [f"senior{n}" for n in range(people)]
        tokens = site.founded().call("tests.services.seed.seed", codes, dict.fromkeys(names, "senior_reporter"))
        if redis:
            site.worker(), site.beat()
        site.web("--workers", 2 if redis else 1)
        editor, deadline = Program(site, tokens["editor"]), Barrier(people)
        eventually(lambda: len(editor.get("sessions/")["results"]) == len(codes), "the sessions to open")
        with ThreadPoolExecutor(people) as pool:
            teams = [(Program(site, tokens[name]), codes[n // TEAM]) for n, name in enumerate(names)]
            entered = [pk for own in pool.map(lambda each: work(site, *each, deadline), teams) for pk in own]
        eventually(lambda: len(editor.get("prices/revisions/")["results"]) == len(codes), "every price")
        assert {row["value"] for row in editor.get("prices/")["results"]} == {"482.50"}
        assert sorted(entered) == sorted(each["id"] for each in editor.get("points/", page_size=1000)["results"])
        assert len(entered) == people * DEALS
    finally:
        site.stop()
        if redis:
            redis.kill()
    assert json.loads(site.command("verify", "--json").stdout)["replayed"] == len(codes)
    assert '"level": "error"' not in site.log()
