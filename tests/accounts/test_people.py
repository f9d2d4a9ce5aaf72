import json

import pytest
from django.core.management import call_command
from django.test import Client
from playwright.sync_api import expect

from pricing_desk.accounts.models import User
from pricing_desk.accounts.people import change_person
from pricing_desk.common.refusals import Forbidden, Refused
from tests.cast import PASSWORD


def test_an_administrator_adds_a_reporter_in_the_browser(desk, visit):
    administrator = visit(desk.administrator)
    page = administrator.page
    page.get_by_role("link", name="Add a person").click()
    page.get_by_label("Username").fill("night-reporter")
    page.get_by_label("US steel").check()
    page.get_by_label("New password").fill("short")
    page.get_by_role("button", name="Add").click()
    expect(page.get_by_role("dialog")).to_contain_text("too short")
    page.get_by_label("New password").fill(PASSWORD)
    administrator.inspect("person")
    page.get_by_role("button", name="Add").click()
    expect(page.locator("tr", has_text="night-reporter")).to_contain_text("US steel")
    person = User.objects.get(username="night-reporter")
    assert person.market_ids == {desk.markets["us-steel"].pk}
    expect(visit(person).page.get_by_role("heading", name="Today's board")).to_be_visible()


def test_deactivation_ends_sessions_and_tokens_for_good(desk):
    client, api = desk.client(desk.reporter), desk.api(desk.reporter)
    assert (client.get("/board/").status_code, api.get("/api/v1/points/").status_code) == (200, 200)
    for active in (False, True):
        change_person(desk.administrator, desk.reporter, is_active=active)
    assert (client.get("/board/").status_code, api.get("/api/v1/points/").status_code) == (302, 401)


def test_only_an_administrator_changes_people_and_never_their_own_role(desk):
    with pytest.raises(Forbidden):
        change_person(desk.editor, desk.reporter, role="editor")
    with pytest.raises(Refused, match="Another administrator"):
        change_person(desk.administrator, desk.administrator, role="editor")


def test_people_are_managed_through_the_api(desk):
    api = desk.api(desk.administrator)
    made = api.post("/api/v1/people/", {"username": "new", "role": "reporter", "markets": ["us-steel"]}).json()
    assert made["markets"] == ["us-steel"]
    assert api.post(f"/api/v1/people/{made['id']}/", {"markets": ["moon"]}).json()["field"] == "markets"
    assert (
        api.post(f"/api/v1/people/{made['id']}/", {"rol": "editor"}).json()["detail"] == "rol: There is no such field."
    )
    assert api.post(f"/api/v1/people/{made['id']}/", {"role": "editor"}).json()["role"] == "editor"


def test_a_token_is_shown_once_and_stops_when_revoked(desk):
    client = desk.client(desk.reporter)
    secret = client.post("/profile/", {"label": "spreadsheet"}).context["secret"]
    program = Client(headers={"Authorization": f"Bearer {secret}"})
    assert secret not in client.get("/profile/").text
    assert program.get("/api/v1/points/").status_code == 200
    client.post(f"/profile/tokens/{desk.reporter.tokens.get().pk}/revoke/")
    assert program.get("/api/v1/points/").status_code == 401


def test_add_user_gives_a_password_that_signs_in(desk, capsys):
    call_command("add_user", "first", "--role", "administrator", "--json")
    password = json.loads(capsys.readouterr().out)["password"]
    assert Client().post("/accounts/login/", {"login": "first", "password": password}).status_code == 302
    assert not desk.problems()
