"""Programs that some tests need. Without one the test skips and says why, except in CI, where it fails."""

import os
import shutil

import pytest


def lacking(why):
    (pytest.fail if os.environ.get("CI") else pytest.skip)(why)


def program(*names):
    found = next(filter(None, map(shutil.which, names)), None)
    return found or lacking(f"{names[0]} is not installed")
