"""What a released version stored still opens, migrates and verifies.

Each `desk-N.zip` is a synthetic desk's whole `DESK_HOME`, with a backup of it. Never make a released one again.
"""

import json
import zipfile
from pathlib import Path

import pytest

from tests.desk import HRC
from tests.services.site import Browser, Site

pytestmark = [pytest.mark.services, pytest.mark.parametrize("stored", sorted(Path(__file__).parent.glob("desk-*.zip")))]


def unpack(stored, home):
    with zipfile.ZipFile(stored) as archive:
        archive.extractall(home)
    return json.loads((home / "expected.json").read_text())


def assert_whole(site, home, expected):
    checkpoint = min(home.glob("checkpoints/*"))
    assert (
        json.loads(site.command("verify", "--json", "--checkpoint", checkpoint).stdout)["replayed"]
        == expected["replayed"]
    )
    prices = json.loads(site.command("prices", HRC, "--json").stdout)
    assert [[each["date"], each["value"], each["revision"]] for each in prices] == expected["prices"]


def test_its_database_is_upgraded_in_place(stored, tmp_path):
    site = Site(tmp_path)
    expected = unpack(stored, site.home)
    site.command("init")
    assert_whole(site, site.home, expected)
    site.web()
    try:
        assert expected["prices"][-1][1] in Browser(site, "subscriber").get(f"/prices/{HRC}/").text
    finally:
        site.stop()


def test_its_backup_is_restored(stored, tmp_path):
    site, expected = Site(tmp_path), unpack(stored, tmp_path / "old")
    site.command("restore", tmp_path / "old/backup.zip")
    assert_whole(site, tmp_path / "old", expected)
