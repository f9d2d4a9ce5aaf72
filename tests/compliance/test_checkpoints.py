import json
import stat
from datetime import timedelta

import pytest
from django.core.management import CommandError

from compliance import checkpoints, signing
from compliance.models import Checkpoint
from pricing_desk.common.refusals import Forbidden
from pricing_desk.ledger.journal import append, lock
from pricing_desk.ledger.models import Entry
from tests.compliance.tools import CHAIN, rehash, run, unguarded


@pytest.fixture
def kept(desk, key, tmp_path):
    """A checkpoint's file. The chain `spare` seals no record, so nothing else in the desk speaks for it."""
    desk.publish()
    for _ in range(3):
        append(lock("spare"), desk.editor, "document.opened", [])
    run("checkpoint", tmp_path / "kept.json")
    return tmp_path / "kept.json"


def caught_only_by(desk, kept, words):
    assert not desk.problems()
    with pytest.raises(CommandError, match=words):
        run("verify", "--checkpoint", kept)


def test_a_trail_that_has_grown_continues_its_checkpoint(desk, kept, key):
    desk.publish()
    assert "continues the checkpoint" in run("verify", "--checkpoint", kept, "--public-key", key.upper())


def test_a_cut_off_tail_is_caught(desk, kept):
    with unguarded() as sql:
        sql("DELETE FROM ledger_entry WHERE chain = 'spare' AND number = 3")
        rehash(sql, "spare")
    caught_only_by(desk, kept, "Chain spare was truncated .* ends at entry 2, and had 3")


def test_a_removed_chain_is_caught(desk, kept):
    with unguarded() as sql:
        sql("DELETE FROM ledger_entry WHERE chain = 'spare'")
        sql("DELETE FROM ledger_chain WHERE name = 'spare'")
    caught_only_by(desk, kept, "Chain spare was removed")


def test_a_wholly_rewritten_chain_is_caught(desk, kept):
    with unguarded() as sql:
        sql("UPDATE ledger_entry SET reason = 'Rewritten.' WHERE chain = %s AND number = 1", [CHAIN])
        rehash(sql, CHAIN)
    caught_only_by(desk, kept, f"Chain {CHAIN} was rewritten")


def test_a_checkpoint_signed_again_with_another_key_fails_against_the_pinned_one(kept, key):
    signing.key_file().unlink()
    signing.ensure_key()
    run("checkpoint", kept)
    with pytest.raises(CommandError, match=f"not by {key}"):
        run("verify", "--checkpoint", kept, "--public-key", key)


def test_an_edited_checkpoint_is_refused(kept):
    body = json.loads(kept.read_text())
    del body["chains"]["spare"]
    kept.write_text(json.dumps(body))
    with pytest.raises(CommandError, match="does not match its signature"):
        run("verify", "--checkpoint", kept)


@pytest.mark.parametrize("content", [b"", b"[]", b"{}", b"\xff\xfe\x00"])
def test_another_kind_of_file_is_refused(desk, key, tmp_path, content):
    (tmp_path / "other").write_bytes(content)
    with pytest.raises(CommandError, match="other is not a checkpoint"):
        run("verify", "--checkpoint", tmp_path / "other")


def test_an_empty_pin_is_refused_rather_than_ignored(kept):
    with pytest.raises(CommandError, match="not a public key"):
        run("verify", "--checkpoint", kept, "--public-key", "")


def test_the_clock_makes_one_a_day(desk, key):
    desk.tick()
    desk.at(timedelta(hours=1))
    desk.at(timedelta(days=1))
    assert sorted(file.read_bytes() for file in checkpoints.folder().iterdir()) == [
        each.content for each in Checkpoint.objects.order_by("id")
    ]
    assert Entry.objects.filter(action="checkpoint.made").count() == 2


def test_the_key_is_private_and_made_once(key):
    signing.ensure_key()
    assert signing.public_key() == key and stat.S_IMODE(signing.key_file().stat().st_mode) == 0o600


def test_only_compliance_makes_one(desk, key):
    with pytest.raises(Forbidden):
        checkpoints.make_checkpoint(desk.editor)
