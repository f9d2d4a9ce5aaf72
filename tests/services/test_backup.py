import zipfile
from concurrent.futures import ThreadPoolExecutor

import pytest

from tests.desk import HRC
from tests.services.site import Program, Site

pytestmark = pytest.mark.services


def facts(site):
    return site.call("tests.services.worked.facts")


@pytest.fixture(scope="module")
def original(tmp_path_factory):
    """An embedded desk that has published, with an attachment, and its backup."""
    site = Site(tmp_path_factory.mktemp("original")).founded()
    site.tokens = site.call("tests.services.worked.work")
    site.facts, site.backup = facts(site), site.folder / "desk.zip"
    site.command("backup", site.backup)
    return site


def test_an_embedded_desk_moves_to_postgresql_and_back_with_its_trail(original, postgres, tmp_path):
    moved = Site(tmp_path / "moved", DATABASE_URL=postgres.create("moved"))
    assert "The trail holds" in moved.command("restore", original.backup).stdout
    assert facts(moved) == original.facts
    moved.command("add_user", "newcomer", "--role", "reporter")
    grown = facts(moved)
    moved.command("backup", tmp_path / "moved.zip")

    back = Site(tmp_path / "back")
    back.command("init")
    assert "The trail holds" in back.command("restore", tmp_path / "moved.zip").stdout
    assert facts(back) == grown


def test_restore_never_overwrites_and_backup_never_replaces_a_file(original):
    assert "never overwrites" in original.command("restore", original.backup, check=False).stderr
    assert "already there" in original.command("backup", original.backup, check=False).stderr


def test_a_damaged_backup_restores_nothing(original, tmp_path):
    whole, site = original.backup.read_bytes(), Site(tmp_path)
    middle = len(whole) // 2
    flipped = whole[:middle] + bytes(byte ^ 255 for byte in whole[middle : middle + 200]) + whole[middle + 200 :]
    for content in (b"", whole[:middle], flipped):
        (tmp_path / "bad.zip").write_bytes(content)
        refused = site.command("restore", tmp_path / "bad.zip", check=False)
        assert refused.returncode and "Nothing was restored" in refused.stderr and "Traceback" not in refused.stderr
    assert not site.home.exists()


def test_restore_fails_if_the_backup_was_edited(original, tmp_path):
    with zipfile.ZipFile(original.backup) as source, zipfile.ZipFile(tmp_path / "edited.zip", "w") as edited:
        for name in source.namelist():
            content = source.read(name)
            edited.writestr(name, content.replace(b'"483"', b'"484"') if "indices_publishedprice" in name else content)
    refused = Site(tmp_path).command("restore", tmp_path / "edited.zip", check=False)
    assert refused.returncode and "indices.publishedprice" in refused.stderr


@pytest.mark.parametrize("database", ["sqlite", "postgresql"])
def test_a_backup_taken_while_people_work_verifies(original, postgres, tmp_path, database):
    settings = {"DATABASE_URL": postgres.create("working")} if database == "postgresql" else {}
    site = Site(tmp_path / "working", **settings)
    site.command("restore", original.backup)
    site.web()
    reporter, entered = Program(site, original.tokens["reporter"]), 0
    try:
        with ThreadPoolExecutor() as pool:
            backup = pool.submit(site.command, "backup", tmp_path / "busy.zip")
            while not backup.done() and entered < 2000:
                reporter.post("points/", code=HRC, source="Marker A", kind="bid", side="buy", price="483")
                entered += 1
            backup.result()
    finally:
        site.stop()
    assert entered > 1
    assert "The trail holds" in Site(tmp_path / "copy").command("restore", tmp_path / "busy.zip").stdout
