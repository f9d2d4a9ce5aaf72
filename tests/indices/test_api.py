import pytest
from drf_spectacular.drainage import GENERATOR_STATS
from drf_spectacular.generators import SchemaGenerator

from indices.api.settings import SettingsField
from indices.catalogue import shipped
from indices.engine.stored import dump
from tests.desk import HRC


def test_every_shipped_methodology_comes_back_from_its_json_unchanged():
    field = SettingsField()
    for listing in shipped().values():
        assert dump(field.run_validation(field.to_representation(listing.methodology))) == dump(listing.methodology)


def test_a_price_is_cloned_versioned_and_switched_on(desk):
    desk.price(live=False)
    api, own = desk.api(desk.editor), "/api/v1/catalogue/OWN/"
    settings = api.get(f"/api/v1/catalogue/{HRC}/").json()["methodology"]
    created = api.post(
        "/api/v1/catalogue/", {"code": "own", "name": "Own", "market": "us-steel", "methodology": settings}
    )
    assert (created.status_code, created.json()["state"]) == (201, "off")
    revision = {"methodology": settings | {"schedule": "weekly Fri"}, "reason": "Weekly"}
    assert api.post(own + "versions/", revision).json()["number"] == 2
    assert [each["methodology"]["schedule"] for each in api.get(own + "versions/").json()] == ["daily", "weekly Fri"]
    assert api.post(own + "switch-on/", {}).json()["live_since"] == "2025-06-11"
    assert "consultation" in api.post(own + "versions/", revision).json()["detail"]
    assert [each["code"] for each in api.get("/api/v1/catalogue/?state=live").json()["results"]] == ["OWN"]
    slots = api.get(own + "schedule/?first=2025-06-09&last=2025-06-15").json()
    assert [slot["deadline"] for slot in slots] == ["2025-06-13T08:00:00Z"]
    assert api.post(f"/api/v1/catalogue/{HRC}/retire/", {"reason": "Replaced"}).json()["state"] == "retired"


@pytest.mark.parametrize(
    ("wrong", "field"),
    [
        ({"tik": "1"}, "methodology.tik"),
        ({"tick": "0"}, "tick"),
        ({"ranges": {"a": {"low": "x"}}}, "methodology.ranges.a.low"),
    ],
)
def test_a_wrong_setting_is_named(desk, wrong, field):
    settings = {"method": "history", "price_unit": "USD/barrel", "tick": "0.01", **wrong}
    refusal = desk.api(desk.editor).post(
        "/api/v1/catalogue/", {"code": "OWN", "name": "Own", "market": "us-steel", "methodology": settings}
    )
    assert (refusal.status_code, refusal.json()["field"]) == (400, field)


@pytest.mark.parametrize(
    ("route", "figures"),
    [
        ("spreads", {"attribute": "port", "basis": "broker", "spreads": [{"value": "Shanghai", "amount": "3.5"}]}),
        ("interest-rates", {"percent": "6"}),
    ],
)
def test_an_adjustment_is_approved_by_another_senior_person(desk, route, figures):
    desk.price()
    senior = desk.api(desk.senior)
    proposal = senior.post(
        f"/api/v1/{route}/", {"code": HRC, "effective_from": "2025-06-11", "note": "Quoted", **figures}
    )
    url = f"/api/v1/{route}/{proposal.json()['id']}/"
    assert senior.post(url + "decide/", {"approve": True}).status_code == 403
    assert desk.api(desk.editor).post(url + "decide/", {"approve": True}).json()["decided_by"] == "editor"
    assert senior.get(f"/api/v1/{route}/?status=approved").json()["results"] == [senior.get(url).json()]


def test_rates(desk):
    desk.price("MS-SH-REBAR-USD")
    api, day = desk.api(desk.senior), {"pair": "USDCNH", "date": "2025-06-11"}
    assert api.get("/api/v1/rates/awaited/").json() == [{**day, "codes": ["MS-SH-REBAR-USD"]}]
    url = f"/api/v1/rates/{api.post('/api/v1/rates/none/', {**day, 'reason': 'A holiday'}).json()['id']}/"
    assert api.post("/api/v1/rates/", {**day, "value": "7.2"}).status_code == 409
    api.post(url + "amend/", {"value": "7.2", "reason": "It came late"})
    assert [each["value"] for each in api.get(url + "history/").json()] == [None, "7.2"]
    assert api.get("/api/v1/rates/?pair=USDCNH&first=2025-06-11").json()["results"][0]["value"] == "7.2"


def test_calendars(desk):
    api, url = desk.api(desk.editor), "/api/v1/calendars/US/"
    change = api.post(url + "changes/", {"date": "2025-12-26", "kind": "holiday", "name": "Office closed"}).json()
    assert api.get(url + "days/?year=2025").json()[-1] == {
        "date": "2025-12-26",
        "worked": False,
        "name": "Office closed",
    }
    assert api.get(url + "changes/").json()["results"] == [change]
    api.post(f"{url}changes/{change['id']}/undo/", {"reason": "Open after all"})
    assert len(api.get(url + "days/?year=2025").json()) == 11
    confirmed = api.post(url + "confirm/", {"through": "2026-12-31"}).json()
    assert confirmed["confirmed_through"] == "2026-12-31" and confirmed in api.get("/api/v1/calendars/").json()
    assert api.post(url + "confirm/", {"through": "9999-12-31"}).status_code == 400


def test_the_schema_describes_these_routes_without_guessing():
    GENERATOR_STATS.reset()
    schema = SchemaGenerator(urlconf="indices.urls").get_schema(public=True)
    SchemaGenerator(urlconf="reviews.study_urls").get_schema(public=True)
    assert not GENERATOR_STATS
    assert schema["components"]["schemas"]["MethodologyRequest"]["required"] == ["method", "price_unit", "tick"]
