"""One spelling for every value, so that a digest is the same on any database and in any release."""

import hashlib
import json
from collections.abc import Iterable
from datetime import UTC, date, datetime
from decimal import Decimal
from typing import Any
from uuid import UUID


def _spell(value: Any) -> str:
    if isinstance(value, Decimal):
        return f"{value.normalize():f}" if value else "0"
    if isinstance(value, datetime):
        return value.astimezone(UTC).isoformat(timespec="microseconds")
    if isinstance(value, date | UUID):
        return str(value)
    raise TypeError(f"a {type(value).__name__} has no place in a digest")


canonical = json.JSONEncoder(sort_keys=True, separators=(",", ":"), default=_spell, allow_nan=False).encode


def digest_of(value: Any) -> str:
    return hashlib.sha256(canonical(value).encode()).hexdigest()


def row_digest(fields: Iterable[tuple[str, Any]]) -> str:
    """Blank fields are left out, so a field added in a later release, blank in old rows, changes no digest."""
    return digest_of({name: value for name, value in fields if value or (value == 0 and value is not False)})


def as_stored(value: Any) -> Any:
    """A value as a JSON column will give it back."""
    return json.loads(canonical(value))
