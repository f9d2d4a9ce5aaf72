from datetime import timedelta

import pytest
from drf_spectacular.validation import validate_schema

from indices.feed.subscribers import save_subscriber
from pricing_desk import clock
from pricing_desk.accounts.tokens import revoke_token
from tests.desk import HRC
from tests.feed.tools import give_history, results, rows_in
from tests.openapi import schema
from tests.queries import queries

REBAR, OTHER = "MB-STE-0147", "MS-P-HRC"


@pytest.fixture
def api(desk):
    for code in (HRC, REBAR, OTHER):
        give_history(desk, code)
    desk.subscribe(HRC, REBAR)
    return desk.api(desk.subscriber)


def test_the_schema_is_valid_and_describes_every_key_of_the_feed(desk, api):
    validate_schema(schema())
    desk.correct(desk.publish(), 481)
    shapes = {"prices": "Price", "averages": "Average", "notices": "Notice", "instruments": "Instrument"}
    for route, shape in shapes.items():
        assert {*results(api, route)[0]} == {*schema()["components"]["schemas"][f"Feed{shape}"]["required"]}


def test_latest_gives_each_price_on_or_before_a_date(api):
    assert [(row["code"], row["date"], row["value"]) for row in results(api, "prices/latest", date="2025-06-04")] == [
        (HRC, "2025-06-04", "474.00"),
        (REBAR, "2025-06-04", "474.00"),
    ]
    assert results(api, "prices/latest", code=HRC.lower()) == results(api, "prices", code=HRC, first="2025-06-06")
    assert results(api, "prices/latest", code=HRC, date="2025-06-01") == []


@pytest.mark.parametrize("route", ["prices", "prices/latest", "prices/revisions", "averages", "instruments"])
def test_a_price_outside_the_subscription_is_like_one_that_does_not_exist(api, route):
    assert {row["code"] for row in results(api, route)} == {HRC, REBAR}
    for code in (OTHER, "NO-SUCH"):
        response = api.get(f"/api/v1/{route}/", {"code": f"{HRC},{code}"})
        assert (response.status_code, code in response.json()["detail"]) == (404, True)


def test_a_market_entitlement_covers_its_prices_until_the_subscription_stops(desk, api):
    firm, terms = desk.subscriber.seats.get().subscriber, {"name": "Firm", "people": [desk.subscriber]}
    save_subscriber(desk.editor, firm, markets=[desk.price(OTHER).market], **terms)
    assert [row["code"] for row in results(api, "prices/latest")] == [OTHER]
    save_subscriber(desk.editor, firm, markets=[desk.price(OTHER).market], active=False, **terms)
    assert results(api, "prices") == results(api, "prices/latest") == results(api, "notices") == []
    assert api.get("/api/v1/changes/").status_code == 404


@pytest.mark.parametrize("route", ["prices", "prices/revisions", "instruments", "notices"])
def test_pages_add_up_to_the_whole(desk, api, route):
    desk.correct(desk.correct(desk.publish(), 481), 482)
    rows, url = [], f"/api/v1/{route}/?page_size=1"
    while url:
        page = api.get(url).json()
        rows, url = rows + page["results"], page["next"]
    assert rows == results(api, route) and len(rows) > 1


def test_csv_is_whole_and_agrees_with_json(api):
    as_csv = rows_in(api.get("/api/v1/prices/", {"format": "csv", "page_size": 2}))
    assert [row["value"] for row in as_csv] == [row["value"] for row in results(api, "prices")]
    assert len(rows_in(api.get("/api/v1/changes/", HTTP_ACCEPT="text/csv"))) == len(results(api, "changes")) == 10


def test_too_many_rows_of_csv_are_refused_and_never_cut(api, monkeypatch):
    monkeypatch.setattr("indices.feed.api.base.MOST_CSV_ROWS", 9)
    assert "over 9 rows" in api.get("/api/v1/prices/?format=csv").json()["detail"]


def test_an_etag_holds_until_the_answer_changes(desk, api):
    tag = api.get("/api/v1/prices/latest/")["ETag"]
    assert api.get("/api/v1/prices/latest/", HTTP_IF_NONE_MATCH=tag).status_code == 304
    desk.publish()
    assert api.get("/api/v1/prices/latest/", HTTP_IF_NONE_MATCH=tag).status_code == 200


def test_known_at_shows_nothing_before_its_publication(desk, api):
    at = desk.publish().published_at
    for moment, day in ((at - timedelta(microseconds=1), "2025-06-06"), (at, "2025-06-11")):
        assert results(api, "prices/latest", code=HRC, known_at=moment.isoformat())[0]["date"] == day
    assert api.get("/api/v1/prices/latest/?known_at=2025-06-11T16:30:00+08:00").json()["results"][0]["date"] == day


@pytest.mark.parametrize(
    "query,words",
    [
        ("prices/?known_at=2025-06-11T16:30", "with its offset"),
        ("prices/?knownat=2025-06-11T16:30Z", "no parameter knownat"),
        ("prices/?first=11/06/2025", "must be a date"),
        ("prices/?first=2025-06-11&last=2025-06-10", "first is after last"),
        ("prices/?format=xlsx", "json or csv"),
        ("prices/?cursor=abc", "cursor"),
        ("prices/?page_size=0", "1 to 1000"),
        ("averages/?period=quarter", "week or month or year"),
        ("changes/?after=99999", "reached only"),
    ],
)
def test_a_bad_parameter_is_named(api, query, words):
    response = api.get(f"/api/v1/{query}")
    assert (response.status_code, words in response.json()["detail"]) == (400, True)


def test_the_rate_limit_and_a_revoked_token(desk, api, settings):
    settings.DESK_FEED_RATE = "2/minute"
    answers = [api.get("/api/v1/prices/latest/") for _ in range(3)]
    assert ([each.status_code for each in answers], answers[2]["Retry-After"]) == ([200, 200, 429], "60")
    desk.at(timedelta(minutes=1))
    assert results(api, "prices/latest")
    revoke_token(desk.subscriber, desk.subscriber.tokens.get())
    assert api.get("/api/v1/prices/latest/").status_code == 401


def test_changes_carry_on_from_the_cursor(desk, api):
    first = api.get("/api/v1/changes/", {"page_size": 7}).json()
    second = api.get("/api/v1/changes/", {"after": first["cursor"]}).json()
    assert [(len(page["results"]), page["more"]) for page in (first, second)] == [(7, True), (3, False)]
    desk.correct(desk.publish(), 481)
    new = results(api, "changes", after=second["cursor"])
    assert [(each["type"], each[each["type"]].get("revision")) for each in new] == [
        ("price", 0),
        ("price", 1),
        ("notice", None),
    ]
    assert clock.now().isoformat().startswith(new[1]["price"]["published_at"][:-1])


def test_pages_and_routes_ask_the_same_however_many_rows(desk, api):
    pages = ["/prices/", "/prices/sheet/", f"/prices/{HRC}/", f"/prices/{HRC}/averages/", "/notices/", "/deliveries/"]
    routes = ["prices", "prices/latest", "instruments", "notices", "changes"]
    firm, counts = desk.subscriber.seats.get().subscriber, []
    for codes in ([HRC], [HRC, REBAR, OTHER]):
        prices = [desk.price(code) for code in codes]
        save_subscriber(desk.editor, firm, name="Firm", people=[desk.subscriber], prices=prices)
        desk.correct(desk.publish(), 481)
        client = desk.client(desk.subscriber)
        counts.append([*(queries(client, url) for url in pages), *(queries(api, f"/api/v1/{r}/") for r in routes)])
    assert counts[0] == counts[1]
