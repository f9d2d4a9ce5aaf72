"""Making a desk, and bringing one up to this release. Every step is safe to repeat."""

import secrets

from django.apps import apps
from django.conf import settings
from django.core.management import call_command
from django.db import connection, transaction
from django.db.migrations.loader import MigrationLoader
from django.db.migrations.recorder import MigrationRecorder

from compliance.signing import ensure_key
from indices.actions.catalogue import load_catalogue
from pricing_desk.accounts.models import SYSTEM_USERNAME, Desk, User
from pricing_desk.accounts.roles import Role
from pricing_desk.common.keys import write_secret
from pricing_desk.ledger.journal import lock, record
from pricing_desk.ledger.models import DESK_CHAIN


def prepare_storage() -> None:
    """The folder, the secrets and the tables, with nothing in them."""
    settings.DESK_HOME.mkdir(mode=0o700, parents=True, exist_ok=True)
    write_secret(settings.SECRET_KEY_FILE, secrets.token_urlsafe(50).encode())
    ensure_key()
    if not connection.introspection.table_names():
        _create_tables()
    call_command("migrate", verbosity=0, interactive=False, skip_checks=True)
    call_command("createcachetable", verbosity=0)


def _create_tables() -> None:
    """Straight from the models, which takes a tenth of the time of replaying the migrations."""
    recorder = MigrationRecorder(connection)
    recorder.ensure_schema()
    with connection.schema_editor() as editor:
        for model in apps.get_models():
            if model._meta.can_migrate(connection):
                editor.create_model(model)
        for app, name in MigrationLoader(None).disk_migrations:
            recorder.record_applied(app, name)


@transaction.atomic
def found_desk(demo: bool = False) -> User:
    """The desk's own row and its system actor, who is returned."""
    lock(DESK_CHAIN)
    if not Desk.objects.exists():
        # The first entry is made by the actor that it adds.
        system = User(username=SYSTEM_USERNAME, name="The desk's clock", role=Role.SYSTEM)
        system.set_unusable_password()
        record(system, "desk.founded", system, Desk(demo=demo))
    return User.system()


def set_up(demo: bool = False) -> int:
    """Returns how many catalogue prices were new to the desk."""
    prepare_storage()
    return load_catalogue(found_desk(demo))
