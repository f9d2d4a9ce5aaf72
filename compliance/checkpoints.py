"""A signed statement of where every chain stood. Kept elsewhere, it shows a trail that was cut or rewritten."""

import json
from collections.abc import Iterator
from pathlib import Path
from typing import Literal

from django.conf import settings
from django.db import transaction
from pydantic import AwareDatetime, BaseModel

from compliance import signing
from compliance.models import Checkpoint
from pricing_desk import clock
from pricing_desk.accounts.access import require
from pricing_desk.accounts.models import Desk, User
from pricing_desk.accounts.roles import Role
from pricing_desk.common.refusals import Refused
from pricing_desk.ledger.digests import as_stored, canonical
from pricing_desk.ledger.journal import lock, record
from pricing_desk.ledger.models import Chain, Entry


class Head(BaseModel):
    length: int
    head: str


class Statement(BaseModel):
    format: Literal["pricing-desk-checkpoint-1"]
    desk: str
    at: AwareDatetime
    chains: dict[str, Head]
    public_key: str


def folder() -> Path:
    return settings.DESK_HOME / "checkpoints"


@transaction.atomic
def make_checkpoint(actor: User) -> Checkpoint:
    require(actor, (Role.COMPLIANCE, Role.SYSTEM), "make a checkpoint")
    lock(Checkpoint.CHAIN)
    at, chains = clock.now(), Chain.objects.filter(length__gt=0)
    body = as_stored(
        {
            "format": "pricing-desk-checkpoint-1",
            "desk": Desk.objects.get().identity,
            "at": at,
            "chains": {chain.name: {"length": chain.length, "head": chain.head} for chain in chains},
            "public_key": signing.public_key(),
        }
    )
    checkpoint = Checkpoint(at=at, by=actor, signed=body | {"signature": signing.sign(canonical(body).encode())})
    record(actor, "checkpoint.made", checkpoint)
    folder().mkdir(mode=0o700, exist_ok=True)
    (folder() / checkpoint.file_name).write_bytes(checkpoint.content)
    return checkpoint


def checkpoint_due() -> list[int]:
    today = clock.now().replace(hour=0, minute=0, second=0, microsecond=0)
    return [0] if signing.key_file().exists() and not Checkpoint.objects.filter(at__gte=today).exists() else []


@transaction.atomic
def make_daily_checkpoint(_: int) -> None:
    lock(Checkpoint.CHAIN)
    if checkpoint_due():
        make_checkpoint(User.system())


def read_checkpoint(content: bytes, name: str, key: str | None) -> Statement:
    """With a `key`, no other may have signed it."""
    try:
        body = json.loads(content)
        statement, signature = Statement.model_validate(body), str(body.pop("signature"))
        message = canonical(body).encode()
    except (ValueError, KeyError, RecursionError):
        raise Refused(f"{name} is not a checkpoint that this release of Pricing Desk can read.") from None
    if not signing.is_signed(message, signature, statement.public_key):
        raise Refused(f"{name} does not match its signature: it was changed after it was made.")
    if key and statement.public_key != key:
        raise Refused(f"{name} was signed by the key {statement.public_key}, not by {key}.")
    return statement


def check_against(statement: Statement) -> Iterator[str]:
    """With the chains checked link by link, one hash vouches for everything before it."""
    since = f"the checkpoint of {statement.at:%Y-%m-%d %H:%M} UTC"
    if statement.desk not in map(str, Desk.objects.values_list("identity", flat=True)):
        yield f"This is not the desk that made {since}."
        return
    for name, end in sorted(statement.chains.items()):
        entries = Entry.objects.filter(chain=name, number__lte=end.length).order_by("-number")
        number, head = entries.values_list("number", "hash").first() or (0, "")
        if not number:
            yield f"Chain {name} was removed since {since}, when it had {end.length} entries."
        elif number < end.length:
            yield f"Chain {name} was truncated since {since}: it ends at entry {number}, and had {end.length}."
        elif head != end.head:
            yield f"Chain {name} was rewritten since {since}."
