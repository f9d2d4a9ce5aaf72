"""The product's settings, in a throwaway home. `DATABASE_URL` still chooses the database."""

import atexit
import os
import shutil
import tempfile

os.environ["DESK_HOME"] = tempfile.mkdtemp(prefix="pricing-desk-test-")
atexit.register(shutil.rmtree, os.environ["DESK_HOME"], ignore_errors=True)
# Tests that need Redis start their own.
os.environ.pop("REDIS_URL", None)
# Playwright keeps an event loop in the test's thread, which Django would take for async code.
os.environ["DJANGO_ALLOW_ASYNC_UNSAFE"] = "true"

from pricing_desk.settings import *  # noqa: E402, F403
from pricing_desk.settings import DATABASES, DESK_HOME  # noqa: E402

DESK_BACKUPS_KEPT = 0
PASSWORD_HASHERS = ["django.contrib.auth.hashers.MD5PasswordHasher"]
DATABASES["default"]["CONN_MAX_AGE"] = 0
if DATABASES["default"]["ENGINE"].endswith("sqlite3"):
    # A file, so that threads have connections of their own, as they do in the server.
    DATABASES["default"]["TEST"] = {"NAME": str(DESK_HOME / "test.sqlite3")}
    DATABASES["default"]["OPTIONS"]["init_command"] = "PRAGMA journal_mode=WAL; PRAGMA synchronous=OFF"
else:
    DATABASES["default"]["TEST"] = {"NAME": f"pricing_desk_test_{os.getpid()}"}
