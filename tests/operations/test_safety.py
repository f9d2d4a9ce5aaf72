"""Limits, headers, logs and error pages."""

import json
import logging
from datetime import timedelta

import pytest
from django.test import Client

from pricing_desk.common.logs import JsonLines
from tests.services.site import Site


def test_pages_forbid_foreign_and_inline_scripts_and_are_never_cached(desk):
    headers = desk.client(desk.reporter).get("/board/").headers
    assert "default-src 'self'" in headers["Content-Security-Policy"]
    assert "unsafe" not in headers["Content-Security-Policy"]
    assert "no-store" in headers["Cache-Control"]


def test_a_request_over_the_limit_is_refused_unread(desk):
    api = desk.api(desk.reporter)
    assert api.post("/api/v1/points/", {}, CONTENT_LENGTH=str(11 * 2**20)).json()["code"] == "too_large"
    response = Client().post("/accounts/login/", {"login": "x"}, CONTENT_LENGTH=str(200 * 2**20))
    assert (response.status_code, "over the limit of 101 MB" in response.text) == (413, True)


def test_a_failure_shows_a_plain_page_and_logs_no_ones_data(desk, monkeypatch, caplog):
    secret = " ".join(["Marker Mill", "at", "481.37"])

    def fail(*args):
        raise ValueError(secret)

    monkeypatch.setattr("reviews.views.board.waiting_for", fail)
    client = desk.client(desk.reporter)
    client.raise_request_exception = False
    with caplog.at_level(logging.INFO, "pricing_desk.requests"):
        response = client.get("/board/", {"market": secret})
    assert (response.status_code, "Something went wrong" in response.text) == (500, True)
    lines = [json.loads(JsonLines().format(record)) for record in caplog.records]
    assert {line.get("route") for line in lines} == {"board"}
    assert "ValueError" in [line.get("error") for line in lines]
    assert "Marker" not in json.dumps(lines) + response.text


def test_an_unknown_address_is_explained_to_people_and_to_programs(desk):
    assert "There is nothing here" in Client().get("/nowhere/").text
    assert Client().get("/api/v1/nowhere/").json()["code"] == "not_found"


def test_the_daily_backup_keeps_the_latest_few(desk, settings, tmp_path):
    settings.DESK_BACKUPS, settings.DESK_BACKUPS_KEPT = tmp_path / "backups", 2
    for _ in range(3):
        desk.at(timedelta(days=1))
    assert sorted(path.name for path in settings.DESK_BACKUPS.iterdir()) == [
        "daily-2025-06-13.zip",
        "daily-2025-06-14.zip",
    ]


@pytest.mark.services
def test_a_new_desk_is_clean_for_deployment_behind_a_tls_proxy(tmp_path):
    site = Site(tmp_path, DESK_URL="https://desk.example.com")
    assert "no desk" in site.command("verify", check=False).stderr
    assert "add_user NAME --role administrator" in site.command("init").stdout
    key = (site.home / "secret_key").read_text()
    assert json.loads(site.command("init", "--json").stdout)["prices_added"] == 0
    assert (site.home / "secret_key").read_text() == key
    assert (site.home / "secret_key").stat().st_mode & 0o077 == 0
    assert "no issues" in site.command("check", "--deploy", "--fail-level", "WARNING").stdout
    assert "never touches" in site.command("demo", "--no-serve", check=False).stderr
