import re
from datetime import timedelta

from allauth.mfa.totp.internal.auth import format_hotp_value, hotp_value, yield_hotp_counters_from_time
from django.test import Client
from playwright.sync_api import expect

from pricing_desk.accounts.people import add_person, change_person
from pricing_desk.ledger.models import Entry
from tests.cast import PASSWORD


def sign_in(username, password=PASSWORD):
    client = Client()
    client.last = client.post("/accounts/login/", {"login": username, "password": password})
    return client


def signed_in(client):
    return client.get("/profile/").status_code == 200


def code_for(secret):
    return format_hotp_value(hotp_value(secret, next(yield_hotp_counters_from_time())))


def test_a_role_can_be_required_to_use_a_second_factor(desk, visit, settings):
    settings.DESK_TWO_FACTOR_ROLES = ["editor"]
    assert signed_in(sign_in(desk.reporter.username))
    assert sign_in(desk.editor.username).get("/api/v1/points/").status_code == 302
    editor = visit(desk.editor)
    page = editor.go("/board/")
    page.get_by_label("Password").fill(PASSWORD)
    page.get_by_role("button", name="Confirm").click()
    secret = page.get_by_label("Authenticator secret").input_value()
    editor.inspect("two-factor")
    page.get_by_label("Authenticator code").fill(code_for(secret))
    page.get_by_role("button", name="Activate").click()
    expect(page.get_by_role("heading", name="Recovery Codes")).to_be_visible()
    editor.inspect("recovery-codes")
    expect(editor.go("/board/").get_by_role("heading", name="Today's board")).to_be_visible()

    desk.at(timedelta(minutes=2))
    client = sign_in("editor")
    client.post("/accounts/two-factor/authenticate/", {"code": "000000"})
    assert not signed_in(client)
    client.post("/accounts/two-factor/authenticate/", {"code": code_for(secret)})
    assert signed_in(client)

    change_person(desk.administrator, desk.editor, forget_second_factor=True)
    assert sign_in("editor").get("/board/").url.endswith("/totp/activate/")
    assert not desk.problems()


def test_a_password_is_reset_by_a_link_that_works_once(desk, mailoutbox):
    old = sign_in(desk.reporter.username)
    client = Client()
    for address in ("stranger@example.com", desk.reporter.email):
        assert client.post("/accounts/password/reset/", {"email": address}).status_code == 302
    (mail,) = mailoutbox
    link, new = re.search(r"/accounts/password/reset/key/\S+", mail.body)[0], "another synthetic password"
    client.post(client.get(link).url, {"password1": new, "password2": new})
    assert (signed_in(sign_in("reporter", new)), signed_in(sign_in("reporter")), signed_in(old)) == (True, False, False)
    assert Client().get(link).context["token_fail"]
    assert not desk.problems()


def test_repeated_wrong_passwords_lock_an_account_for_a_while(desk):
    for _ in range(5):
        sign_in(desk.reporter.username, "wrong")
    assert "Too many failed login attempts" in sign_in("reporter").last.text
    desk.at(timedelta(minutes=6))
    assert signed_in(sign_in("reporter"))
    assert Entry.objects.filter(action="person.signed_in").count() == 1


def test_an_idle_person_is_signed_out_even_if_the_board_keeps_refreshing(desk):
    working, idle = sign_in(desk.reporter.username), sign_in(desk.editor.username)
    assert signed_in(working) and signed_in(idle)
    for _ in range(2):
        desk.at(timedelta(minutes=40))
        working.get("/board/")
        idle.get("/board/", headers={"HX-Request": "true"})
    assert (signed_in(working), signed_in(idle)) == (True, False)


def test_the_system_actor_cannot_sign_in(desk):
    assert not signed_in(sign_in("system", ""))
    assert not desk.system.has_usable_password()


def test_someone_added_without_a_password_is_sent_a_link(desk, mailoutbox):
    add_person(desk.administrator, username="newcomer", role="reporter", email="newcomer@example.com")
    Client().post("/accounts/password/reset/", {"email": "newcomer@example.com"})
    assert "/accounts/password/reset/key/" in mailoutbox[0].body
