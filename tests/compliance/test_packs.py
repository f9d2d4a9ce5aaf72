import io
import json
import os
import subprocess
import sys
from decimal import Decimal
from pathlib import Path
from zipfile import ZipFile

import pytest
from django.core.management import CommandError
from django.urls import reverse

from compliance.packs.checking import check_pack
from compliance.packs.envelope import signed_archive, signer_of
from compliance.packs.making import make_pack
from indices.actions import spreads
from indices.actions.catalogue import create_instrument, switch_on
from indices.engine import Methodology, Spread
from pricing_desk import clock
from pricing_desk.common.refusals import Refused
from pricing_desk.ledger.models import Entry
from reviews.actions.decisions import comment, decide
from reviews.actions.points import amend_point
from submissions.actions.submitters import change_submitter
from tests.compliance.tools import add_contact, discount, grant, run, said
from tests.desk import HRC

pytestmark = pytest.mark.usefixtures("key")
FIRST_FORMAT = Path(__file__).with_name("format-1-pack.zip")


def pack_of(desk, price, last=None, by=None, pseudonyms=False):
    file, span = io.BytesIO(), {"first": price.date, "last": (last or price).date}
    make_pack(by or desk.compliance, file, price=price.instrument, pseudonyms=pseudonyms, **span)
    return file


def text_of(file):
    with ZipFile(file) as archive:
        return "\n".join(archive.read(name).decode() for name in archive.namelist())


def resigned(file, change):
    """As the key's holder could forge it."""
    forged = io.BytesIO()
    with ZipFile(file) as original, signed_archive(forged) as archive:
        for name in original.namelist():
            content = original.read(name)
            if name.startswith("prices/"):
                data = json.loads(content)
                change(data, {each["model"]: each["fields"] for each in data["records"]})
                content = json.dumps(data)
            archive.writestr(name, content)
    return forged


def test_a_relative_index_comes_with_the_price_that_is_its_base(desk):
    rules = Methodology(method="relative", inputs=HRC, price_unit="points", tick=Decimal("0.01"), zone="Asia/Shanghai")
    terms = {"name": "Relative", "market": desk.price().market, "methodology": rules}
    relative = switch_on(desk.system, create_instrument(desk.system, code="REL", **terms))
    base, later = desk.publish(), desk.publish((490, 492, 494, 496))
    corrected = desk.correct(base, 484)
    price = relative.prices.current().get(date=later.date)
    with ZipFile(pack_of(desk, price)) as archive:
        assert {f"prices/{HRC}_{base.date}_0_{revision}.json" for revision in (0, 1)} <= {*archive.namelist()}
    assert reverse("story", args=[corrected.pk]) in desk.client(desk.editor).get(reverse("story", args=[price.pk])).text


def test_a_period_with_a_correction_replays_and_leads_to_a_checkpoint(desk, key):
    first, second = desk.publish(), desk.publish((481, 483))
    corrected = desk.correct(first, 484)
    signer, prices = check_pack(file := pack_of(desk, first, second), "pack", key)
    assert signer == key and [each.price for each in prices] == [str(first), str(corrected), str(second)]
    assert all(each.replayed and each.checkpoint and not each.problems and not each.redacted for each in prices)
    report = ZipFile(file).read("report.html").decode()
    assert all(words in report for words in (str(corrected.quote), "Source A", "Peer reviewer", "Outlier band"))
    assert Entry.objects.filter(action="pack.exported", actor=desk.compliance).exists()


def test_a_derived_price_comes_with_its_input(desk):
    derived, source = discount(desk), desk.publish()
    _, prices = check_pack(pack_of(desk, derived.prices.get()), "pack")
    assert [(each.price, each.problems) for each in prices] == [(str(derived.prices.get()), []), (str(source), [])]


def test_every_changed_added_or_lost_byte_fails(desk):
    whole = pack_of(desk, desk.publish((480, 482))).getvalue()
    changed = (whole[:n] + bytes([whole[n] ^ (1 << n % 8)]) + whole[n + 1 :] for n in range(len(whole)))
    for content in (*changed, whole[:-128] + whole[-128:].upper(), whole + b"\n", b"\n" + whole, whole[:-1], b""):
        with pytest.raises(Refused, match="changed"):
            signer_of(io.BytesIO(content), "pack")


def test_the_commands_need_no_desk_to_check_a_pack(desk, key, tmp_path):
    price, path = desk.publish(), tmp_path / "pack.zip"
    run("audit_pack", HRC, path)
    away = {"PATH": os.environ["PATH"], "DESK_HOME": str(tmp_path / "nowhere")}
    command = [sys.executable, "manage.py", "verify_pack", path, "--public-key", key]
    checked = subprocess.run(command, env=away, capture_output=True, text=True)
    assert f"{price}: {price.value}, recalculated" in checked.stdout and not checked.returncode
    assert not (tmp_path / "nowhere").exists()
    with pytest.raises(CommandError, match="was signed by the key"):
        run("verify_pack", path, "--public-key", "0" * 64)
    path.write_bytes(b"Q" + path.read_bytes()[1:])
    with pytest.raises(CommandError, match="changed after it was made"):
        run("verify_pack", path)


def test_a_refused_pack_leaves_no_file(desk, tmp_path):
    desk.publish()
    (tmp_path / "out").mkdir()
    with pytest.raises(CommandError, match="no published"):
        run("audit_pack", HRC, tmp_path / "out/pack.zip", "--from", "2020-01-01")
    assert not list((tmp_path / "out").iterdir())


def test_a_pack_of_the_first_format_still_verifies():
    prices = json.loads(run("verify_pack", FIRST_FORMAT, "--json"))["prices"]
    assert len(prices) == 3 and all(each["replayed"] and each["checkpoint"] for each in prices)


def test_a_forgery_under_a_good_signature_is_still_caught(desk):
    file = pack_of(desk, desk.publish())
    forgeries = {
        "recalculates as": lambda data, rows: rows["indices.publishedprice"].update(value="500"),
        "does not match its digest": lambda data, rows: rows["reviews.calculation"]["notes"].update(commentary="x"),
        "not as the ledger sealed it": lambda data, rows: rows["submissions.datapoint"].update(price="1"),
        "lacks three": lambda data, rows: rows["reviews.signature"].update(by_id=desk.reporter.pk),
        "does not match its hash": lambda data, rows: data["ledger"][3].update(reason="x"),
        "does not lead to its checkpoint": lambda data, rows: data["ledger"][-1].update(hash="0", redacted=True),
    }
    for words, forge in forgeries.items():
        (price,) = check_pack(resigned(file, forge), "pack")[1]
        assert said(price.problems, words), words


def test_pseudonyms_cover_free_text_and_the_price_still_replays(desk):
    mill = desk.source("Oldname Works", group="Zephyrine Holdings")
    details = {"market_role": "trader", "group": "Zephyrine Holdings", "markets": list(desk.markets.values())}
    change_submitter(desk.editor, mill, name="Quillon Steel Co", **details)
    desk.source("示例钢铁")
    add_contact(desk, "Quillon Steel Co", name="Deskhead Xylo", phone="555 0100")
    table = {"attribute": "port", "spreads": [Spread("port", "Quillon wharf", Decimal(3))], "basis": "broker"}
    proposal = spreads.propose_spreads(desk.senior, desk.price(), effective_from=clock.today(), note="x", **table)
    spreads.decide(desk.editor, proposal, approve=True)
    private = {"notes": "their own words", "counterparty": "Vantablue", "deal_ref": "QS-77"}
    point = desk.enter(484, source="Quillon Steel Co", attributes={"port": "Quillon wharf"}, **private)
    amend_point(desk.reporter, point, reason="QUILLON  steel co rang back.", price=Decimal(485))
    doubted, session = desk.enter(470, source="示例钢铁"), desk.collect((480, 482, 484, 486))
    why = "据示例钢铁说; Zephyrine's Xylo (555 0100, x@example.com) and Oldname deny it."
    decide(desk.reporter, session, "discard", point=doubted, category="unverified", rationale=why)
    comment(desk.reviewer, session, "Ｑuillon again.")
    price = desk.release(session)

    secrets = ("quillon", "ｑuillon", "zephyrine", "oldname", "示例", "xylo", "555 0100", "x@example", "source a")
    secrets += tuple(each.lower() for each in private.values())
    named, hidden = pack_of(desk, price), pack_of(desk, price, pseudonyms=True)
    assert all(each in text_of(named).lower() for each in secrets)
    assert not [each for each in secrets if each in text_of(hidden).lower()]
    assert f"Company {mill.pk} rang back." in text_of(hidden)
    (checked,) = check_pack(hidden, "pack")[1]
    assert checked.replayed and checked.redacted and not checked.problems
    assert not check_pack(named, "pack")[1][0].problems


def test_an_auditors_pack_holds_only_what_was_granted(desk):
    first, second = desk.publish(), desk.publish()
    grant(desk, second.date)
    client = desk.client(desk.auditor)
    response = client.post(reverse("audit_pack"), {"price": HRC, "first": first.date, "last": second.date})
    _, prices = check_pack(io.BytesIO(b"".join(response.streaming_content)), "pack")
    assert [each.price for each in prices] == [str(second)]
    refused = client.post(reverse("audit_pack"), {"price": HRC, "first": first.date, "last": first.date})
    assert "that you may see" in refused.content.decode()
