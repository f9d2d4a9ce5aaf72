"""Checking a pack and recalculating its prices, with no database and no desk."""

import json
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import IO, Any
from zipfile import BadZipFile, ZipFile

from compliance.checkpoints import read_checkpoint
from compliance.packs.contents import CALCULATION, PRICE, Contents, quote_of
from compliance.packs.envelope import signer_of
from indices import engine
from pricing_desk.common.refusals import Refused
from pricing_desk.ledger.digests import digest_of, row_digest
from pricing_desk.ledger.models import Entry
from pricing_desk.ledger.verification import MANGLED

LARGEST_FILE = 2**28
TIERS = {"reporter", "reviewer", "sign_off"}


@dataclass
class Checked:
    price: str
    figure: str = ""
    replayed: bool = False
    checkpoint: str | None = None  # the time of one to which an unbroken run of entries leads from its publication
    redacted: int = 0  # records and entries for which only the pack's signature speaks
    problems: list[str] = field(default_factory=list)


def check_pack(file: IO[bytes], name: str, pinned: str | None = None) -> tuple[str, list[Checked]]:
    """The key that signed it, and each price's result."""
    key = signer_of(file, name)
    if pinned and key != pinned:
        raise Refused(f"{name} was signed by the key {key}, not by {pinned}.")
    checked, quotes, components = [], {}, []
    try:
        with ZipFile(file) as archive:
            for member in _read(archive, "pack.json")["prices"]:
                contents = Contents(_read(archive, member))
                checked.append(check_price(contents))
                quotes[contents.row(PRICE)["id"]] = contents.quote
                inputs = contents.row(CALCULATION).get("input_data", {})
                components += [(checked[-1], each) for each in inputs.get("components", ())]
    except (BadZipFile, *MANGLED) as error:
        raise Refused(f"{name} is signed, but is not laid out as a pack ({type(error).__name__}).") from error
    for derived, component in components:
        if quotes.get(component["published_id"]) not in (None, quote_of(component["quote"])):
            derived.problems.append(f"It used a figure for {component['code']} that was not the published one.")
    return key, checked


def check_price(contents: Contents) -> Checked:
    data = contents.data
    result = Checked(contents.name, str(contents.quote))
    result.redacted = sum("redacted" in each for each in (*data["records"], *data["ledger"]))
    result.problems += [*_ledger_faults(data["ledger"]), *_record_faults(data)]
    if contents.row(CALCULATION):
        result.problems += [*_signature_faults(contents), *_replay_faults(contents)]
        result.replayed = True
    elif contents.row(PRICE)["origin"] != "imported" and not data.get("inputs_erased"):
        result.problems.append("It has no calculation.")
    if data["checkpoint"]:
        _anchor(contents, result)
    return result


def _read(archive: ZipFile, member: str) -> Any:
    if archive.getinfo(member).file_size > LARGEST_FILE:
        raise Refused(f"{member} in the pack is over {LARGEST_FILE // 2**20} MB.")
    return json.loads(archive.read(member))


def _ledger_faults(ledger: list[dict[str, Any]]) -> Iterator[str]:
    hashes = {link["number"]: link["hash"] for link in ledger}
    for link in ledger:
        entry = Entry(**{name: link[name] for name in link.keys() - {"previous", "seals", "redacted"}})
        if "redacted" not in link and entry.link(link["previous"], link["seals"]) != entry.hash:
            yield f"The {entry} does not match its hash."
        if hashes.get(entry.number - 1, link["previous"]) != link["previous"]:
            yield f"The {entry} does not follow the one before it."


def _record_faults(data: dict[str, Any]) -> Iterator[str]:
    sealed = defaultdict(list)
    for link in data["ledger"]:
        for model, pk, digest in link["seals"]:
            sealed[model, pk].append(digest)
    for each in data["records"]:
        seals = sealed[each["model"], each["id"]]
        standing = seals if "earlier" in each else seals[-1:]
        if "redacted" not in each and row_digest(each["fields"].items()) not in standing:
            yield f"{each['model']}:{each['id']} is not as the ledger sealed it."


def _signature_faults(contents: Contents) -> Iterator[str]:
    calculation, session = contents.row(CALCULATION), contents.row("reviews.session")
    signed = [calculation[name] for name in ("engine_version", "input_data", "result_data", "notes", "rationale")]
    if "redacted" not in contents.records(CALCULATION)[0] and digest_of(signed) != calculation["digest"]:
        yield "Its calculation does not match its digest."
    if (session["published_id"], session["calculation_id"]) != (contents.row(PRICE)["id"], calculation["id"]):
        yield "Its calculation is another price's."
    if contents.row(PRICE)["published_at"] < session["publish_from"]:
        yield "It went out before its time."
    signers = {
        each["tier"]: each["by_id"]
        for each in contents.rows("reviews.signature")
        if (each["round"], each["digest"]) == (session["round"], calculation["digest"])
    }
    if contents.row(PRICE)["origin"] == "signed" and (signers.keys() != TIERS or len({*signers.values()}) != 3):
        yield "It lacks three different people's signatures on its calculation."


def _replay_faults(contents: Contents) -> Iterator[str]:
    calculation = contents.row(CALCULATION)
    try:
        replayed = engine.replay(calculation["input_data"], calculation["engine_version"])
    except engine.RuleError as error:
        yield f"It cannot be recalculated: {error}."
        return
    if replayed.final != contents.quote:
        yield f"It recalculates as {replayed.final}, not {contents.quote}."
    fates = [(each["id"], each["fate"]) for each in calculation["result_data"]["points"]]
    if fates != [(each.id, each.fate) for each in replayed.points]:
        yield "It recalculates with other fates for its points."


def _anchor(contents: Contents, result: Checked) -> None:
    signed, links = contents.data["checkpoint"], {link["number"]: link for link in contents.data["ledger"]}
    statement = read_checkpoint(json.dumps(signed).encode(), f"The checkpoint of {result.price}", None)
    price = [PRICE, contents.row(PRICE)["id"]]
    published = next((link for link in links.values() if any(seal[:2] == price for seal in link["seals"])), None)
    if not published:
        return
    end = statement.chains[published["chain"]]
    if links.get(end.length, {}).get("hash") != end.head:
        result.problems.append("Its ledger extract does not lead to its checkpoint.")
    elif all(n in links and "redacted" not in links[n] for n in range(published["number"], end.length + 1)):
        result.checkpoint = signed["at"]
