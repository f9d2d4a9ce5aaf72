"""The whole desk as one ZIP file that is the same for either database.

| member | holds |
|---|---|
| `manifest.json` | the format, the time, the migrations applied, and each table's columns and row count |
| `tables/NAME.jsonl` | a JSON list for each row |
| `attachments/...`, `keys/...` | the files as they are stored |
"""

import json
import os
import tempfile
import zipfile
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from django.apps import apps as installed
from django.conf import settings
from django.db import connection
from django.db.migrations.recorder import MigrationRecorder
from django.db.models import Model

from pricing_desk import clock
from pricing_desk.common.refusals import Refused
from pricing_desk.ledger.verification import snapshot
from submissions.models import Document

FORMAT = "pricing-desk backup 1"
KEYS = ("secret_key", "signing_key", "demo_clock")
# Django fills the first two by itself, and a sign-in should not outlive a restore.
LEFT_OUT = ("contenttypes", "auth", "sessions")


def tables(apps: Any) -> Iterator[type[Model]]:
    return (model for model in apps.get_models(include_auto_created=True) if model._meta.app_label not in LEFT_OUT)


def back_up(path: Path) -> dict[str, Any]:
    """Of one instant, while the desk keeps running. The file appears whole or not at all."""
    if path.exists():
        raise Refused(f"{path} is already there. Choose another name.")
    if not path.parent.is_dir():
        raise Refused(f"There is no folder {path.parent}.")
    with tempfile.NamedTemporaryFile(dir=path.parent, prefix=".partial-", delete=False) as file:
        try:
            with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED, compresslevel=3) as archive, snapshot():
                manifest = _write(archive)
            file.flush()
            os.fsync(file.fileno())
            os.replace(file.name, path)
        finally:
            Path(file.name).unlink(missing_ok=True)
    return manifest


def _write(archive: zipfile.ZipFile) -> dict[str, Any]:
    manifest = {
        "format": FORMAT,
        "made_at": clock.now().isoformat(),
        "migrations": sorted(MigrationRecorder(connection).applied_migrations()),
        "tables": {model._meta.db_table: _write_table(archive, model) for model in tables(installed)},
    }
    for document in {each.sha256: each for each in Document.objects.only("sha256").iterator()}.values():
        if document.path.exists():
            archive.write(document.path, f"attachments/{document.sha256}")
    for name in KEYS:
        if (settings.DESK_HOME / name).exists():
            archive.write(settings.DESK_HOME / name, f"keys/{name}")
    archive.writestr("manifest.json", json.dumps(manifest, indent=1))
    return manifest


def _write_table(archive: zipfile.ZipFile, model: type[Model]) -> dict[str, Any]:
    columns, rows = [field.attname for field in model._meta.concrete_fields], 0
    encode = json.JSONEncoder(default=str, separators=(",", ":")).encode
    with archive.open(f"tables/{model._meta.db_table}.jsonl", "w", force_zip64=True) as member:
        for row in model._base_manager.order_by("pk").values_list(*columns).iterator(1000):
            member.write(encode(row).encode() + b"\n")
            rows += 1
    return {"columns": columns, "rows": rows}
