"""Making an audit pack, one price at a time."""

import hashlib
import json
import shutil
import tempfile
from collections import deque
from datetime import date
from typing import IO, Any
from zipfile import ZipFile

from django.template.loader import render_to_string

from compliance import signing
from compliance.checkpoints import make_checkpoint
from compliance.models import Checkpoint
from compliance.packs.contents import CALCULATION, Contents
from compliance.packs.dossier import dossier
from compliance.packs.envelope import signed_archive
from compliance.packs.pseudonyms import Pseudonyms
from compliance.packs.report import section
from compliance.trail.scope import READERS, entries_for, prices_for
from indices.models import Instrument, PublishedPrice
from pricing_desk import clock
from pricing_desk.accounts.access import require
from pricing_desk.accounts.models import Desk, User
from pricing_desk.accounts.roles import Role
from pricing_desk.common.refusals import Refused
from pricing_desk.ledger.digests import as_stored
from pricing_desk.ledger.journal import record
from pricing_desk.ledger.verification import retention_horizon, snapshot


def make_pack(actor: User, file: IO[bytes], *, price: Instrument, first: date, last: date, pseudonyms: bool) -> int:
    """Every revision on these dates, with the prices that they were derived from. Returns how many in all."""
    require(actor, (*READERS, Role.SYSTEM), "make an audit pack")
    chosen = prices_for(actor).filter(instrument=price, date__range=(first, last))
    if not (newest := chosen.order_by("-published_at").first()):
        raise Refused(f"There is no published {price.code} from {first} to {last} that you may see.", "first")
    if not Checkpoint.objects.filter(at__gt=newest.published_at).exists():
        make_checkpoint(User.system())
    about: dict[str, Any] = {"code": price.code, "first": first, "last": last, "pseudonyms": pseudonyms}
    with snapshot(), signed_archive(file) as archive, tempfile.TemporaryFile() as sections:
        ids = list(chosen.order_by("date", "sequence", "revision").values_list("pk", flat=True))
        members = _add_prices(actor, archive, sections, ids, Pseudonyms() if pseudonyms else None)
        desk = Desk.objects.get()
        made = {"desk": desk.identity, "synthetic": desk.demo, "made_at": clock.now(), "made_by": actor.username}
        index = as_stored({"format": "pricing-desk-pack-1", **about, **made, "prices": list(members)})
        archive.writestr("pack.json", _json(index))
        with archive.open("report.html", "w", force_zip64=sections.tell() > 2**30) as report:
            context = {"pack": index, "members": members, "key": signing.public_key()}
            report.write(render_to_string("compliance/pack/report.html", context).encode())
            sections.seek(0)
            shutil.copyfileobj(sections, report)
    digest = hashlib.file_digest(file, "sha256").hexdigest()  # type: ignore[call-overload]
    file.seek(0)
    record(actor, "pack.exported", about=price, sha256=digest, **about)
    return len(members)


def pack_name(price: Instrument, first: date, last: date) -> str:
    return f"audit-pack-{price.code}-{first}{'' if first == last else f'-to-{last}'}.zip"


def _add_prices(
    actor: User, archive: ZipFile, sections: IO[bytes], ids: list[int], pseudonyms: Pseudonyms | None
) -> dict[str, str]:
    allowed, readable, members = prices_for(actor), entries_for(actor), {}
    waiting, seen = deque(ids), set(ids)
    while waiting:
        if not (price := allowed.filter(pk=waiting.popleft()).first()):
            continue
        contents = Contents(dossier(price, readable, pseudonyms))
        calculation = contents.row(CALCULATION)
        if not calculation and price.origin != PublishedPrice.Origin.IMPORTED:
            contents.data["inputs_erased"] = price.published_at <= retention_horizon()
        member = f"prices/{price.instrument.code}_{price.date}_{price.sequence}_{price.revision}.json"
        archive.writestr(member, _json(contents.data))
        sections.write(section(contents, member).encode())
        members[member] = contents.name
        derived = "components" in calculation.get("input_data", {})
        inputs = {*calculation["notes"]["leans_on"]} if derived else set()
        waiting += sorted(inputs - seen)
        seen |= inputs
    return members


def _json(value: Any) -> str:
    return json.dumps(value, indent=1, ensure_ascii=False)
