"""Loading a backup into an empty desk, on either database."""

import json
import re
import shutil
import zipfile
import zlib
from itertools import islice
from pathlib import Path
from typing import Any

from django.conf import settings
from django.core.management.color import no_style
from django.db import connection, models, transaction
from django.db.migrations.executor import MigrationExecutor

from pricing_desk.common.commands import desk_exists
from pricing_desk.common.keys import write_secret
from pricing_desk.common.refusals import Refused
from pricing_desk.ledger import guards
from pricing_desk.ledger.models import Entry
from pricing_desk.operations.backup import FORMAT, KEYS, tables
from pricing_desk.operations.setup import prepare_storage
from submissions.models import Document

# All that `init`, and the clock of a desk that nobody has used, can have done.
UNUSED = ("desk.founded", "market.added", "price.created", "checkpoint.made", "backup.made")
BATCH = 1000


def restore(path: Path) -> dict[str, Any]:
    """The data goes in as the backup's release stored it, and this release's migrations then run over it."""
    if desk_exists() and Entry.objects.exclude(action__in=UNUSED, actor__role="system").exists():
        raise Refused(
            f"The desk in {settings.DESK_HOME} is in use, and restore never overwrites. Restore into an empty one."
        )
    try:
        with zipfile.ZipFile(path) as archive:
            manifest = _manifest(path, archive)
            settings.DESK_HOME.mkdir(mode=0o700, parents=True, exist_ok=True)
            apps = _make_tables(path, [tuple(each) for each in manifest["migrations"]])
            _load(archive, manifest, apps)
    except (zipfile.BadZipFile, zlib.error, KeyError, EOFError, NotImplementedError, json.JSONDecodeError) as error:
        raise Refused(f"{path} is not a whole Pricing Desk backup. Nothing was restored.") from error
    prepare_storage()
    return manifest


def _manifest(path: Path, archive: zipfile.ZipFile) -> dict[str, Any]:
    if damaged := archive.testzip():
        raise Refused(f"{path} is damaged, at {damaged}. Nothing was restored.")
    manifest = json.loads(archive.read("manifest.json"))
    if not isinstance(manifest, dict) or manifest.get("format") != FORMAT:
        raise Refused(f"{path} is not a backup that this release can read.")
    return manifest


def _make_tables(path: Path, migrations: list[Any]) -> Any:
    """Returns the models as those migrations left them."""
    executor = MigrationExecutor(connection)
    if unknown := set(migrations) - executor.loader.graph.nodes.keys():
        raise Refused(
            f"{path} comes from a later release (it has {'.'.join(min(unknown))}). Upgrade Pricing Desk first."
        )
    if executor.loader.applied_migrations.keys() - set(migrations):
        # An unused desk of this release, and a backup of an earlier one.
        guards.remove()
        executor.migrate([(app, None) for app in executor.loader.migrated_apps])
        executor = MigrationExecutor(connection)
    nodes = executor.loader.graph.node_map
    latest = [key for key in migrations if not any(child.key in migrations for child in nodes[key].children)]
    executor.migrate(latest)
    return executor.loader.project_state(latest).apps


@transaction.atomic
def _load(archive: zipfile.ZipFile, manifest: dict[str, Any], apps: Any) -> None:
    guards.remove()
    stored = list(tables(apps))
    with connection.cursor() as cursor:
        for model in stored:
            cursor.execute(f"DELETE FROM {connection.ops.quote_name(model._meta.db_table)}")
        for model in stored:
            _load_table(archive, model, manifest["tables"][model._meta.db_table])
        for statement in connection.ops.sequence_reset_sql(no_style(), stored):
            cursor.execute(statement)
    connection.check_constraints()
    for name in archive.namelist():
        if found := re.fullmatch("attachments/([0-9a-f]{64})", name):
            target = Document(sha256=found[1]).path
            settings.MEDIA_ROOT.mkdir(mode=0o700, parents=True, exist_ok=True)
            target.parent.mkdir(exist_ok=True)
            with archive.open(name) as source, target.open("wb") as copy:
                shutil.copyfileobj(source, copy)
    for name in KEYS:
        if f"keys/{name}" in archive.namelist():
            (settings.DESK_HOME / name).unlink(missing_ok=True)
            write_secret(settings.DESK_HOME / name, archive.read(f"keys/{name}"))


def _load_table(archive: zipfile.ZipFile, model: type[models.Model], described: dict[str, Any]) -> None:
    by_name = {field.attname: field for field in model._meta.concrete_fields}
    fields, table, quote = (
        [by_name[name] for name in described["columns"]],
        model._meta.db_table,
        connection.ops.quote_name,
    )
    columns = ", ".join(quote(str(field.column)) for field in fields)
    insert, loaded = f"INSERT INTO {quote(table)} ({columns}) VALUES ({', '.join(['%s'] * len(fields))})", 0
    with archive.open(f"tables/{table}.jsonl") as member, connection.cursor() as cursor:
        while lines := list(islice(member, BATCH)):
            cursor.executemany(insert, [list(map(_stored, fields, json.loads(line))) for line in lines])
            loaded += len(lines)
    if loaded != described["rows"]:
        raise Refused(f"The backup's table {table} has {loaded} rows, not {described['rows']}. Nothing was restored.")


def _stored(field: models.Field, value: Any) -> Any:
    return field.get_db_prep_save(field.to_python(value), connection)
