"""Against a small OpenID Connect provider on loopback."""

import json
import threading
import time
from http.server import BaseHTTPRequestHandler, HTTPServer
from urllib.parse import parse_qsl, urlencode, urlsplit

import jwt
import pytest
from cryptography.hazmat.primitives.asymmetric import rsa
from playwright.sync_api import expect

from pricing_desk.accounts.models import User
from pricing_desk.accounts.people import add_person, change_person


class Provider(BaseHTTPRequestHandler):
    key = rsa.generate_private_key(65537, 2048)

    def do_GET(self):
        url, issuer = urlsplit(self.path), self.server.issuer
        if url.path == "/authorize":
            asked = self.server.asked = dict(parse_qsl(url.query))
            self.send_response(302)
            self.send_header(
                "Location", f"{asked['redirect_uri']}?{urlencode({'code': 'one', 'state': asked['state']})}"
            )
            return self.end_headers()
        endpoints = {
            "authorization_endpoint": "authorize",
            "token_endpoint": "token",
            "userinfo_endpoint": "userinfo",
            "jwks_uri": "keys",
        }
        configuration = {"issuer": issuer, **{name: f"{issuer}/{path}" for name, path in endpoints.items()}}
        self.answer(self.server.claims if url.path == "/userinfo" else configuration)

    def do_POST(self):
        self.server.redeemed = dict(parse_qsl(self.rfile.read(int(self.headers["Content-Length"])).decode()))
        claims = {**self.server.claims, "iss": self.server.issuer, "aud": "desk", "exp": int(time.time()) + 60}
        if nonce := self.server.asked.get("nonce"):
            claims["nonce"] = nonce
        self.answer(
            {"access_token": "access", "token_type": "Bearer", "id_token": jwt.encode(claims, self.key, "RS256")}
        )

    def answer(self, data):
        self.send_response(200)
        self.send_header("Content-Type", "application/json")
        self.end_headers()
        self.wfile.write(json.dumps(data).encode())

    def log_message(self, *args):
        pass


@pytest.fixture
def provider(settings):
    server = HTTPServer(("127.0.0.1", 0), Provider)
    server.issuer = f"http://127.0.0.1:{server.server_port}"
    app = {
        "provider_id": "sso",
        "name": "SSO",
        "client_id": "desk",
        "secret": "s",
        "settings": {"server_url": server.issuer},
    }
    settings.SOCIALACCOUNT_PROVIDERS = {"openid_connect": {"OAUTH_PKCE_ENABLED": True, "APPS": [app]}}
    threading.Thread(target=server.serve_forever, daemon=True).start()
    yield server
    server.shutdown()


def arrive(visit, provider, **claims):
    provider.claims = claims
    page = visit().go("/board/")
    page.get_by_role("button", name="Use single sign-on").click()
    return page.get_by_role("heading", level=1)


def test_only_a_known_active_person_with_a_verified_address_gets_in(desk, visit, provider):
    editor = {"sub": "1", "email": desk.editor.email.upper(), "email_verified": True}
    expect(arrive(visit, provider, **{**editor, "email_verified": False})).to_have_text("That was not done")
    expect(arrive(visit, provider, **{**editor, "email": "stranger@example.com"})).to_have_text("That was not done")
    expect(arrive(visit, provider, **editor)).to_have_text("Today's board")
    assert provider.redeemed["code_verifier"]
    change_person(desk.administrator, desk.editor, is_active=False)
    expect(arrive(visit, provider, **editor)).to_have_text("Account Inactive")
    assert User.objects.count() == 3
    assert not desk.problems()


def test_someone_with_no_password_can_still_add_a_required_second_factor(desk, visit, provider, settings):
    settings.DESK_TWO_FACTOR_ROLES = ["editor"]
    add_person(desk.system, username="federated", role="editor", email="federated@example.com")
    heading = arrive(visit, provider, sub="2", email="federated@example.com", email_verified=True)
    expect(heading).to_have_text("Activate Authenticator App")
