import pytest

from compliance import signing


@pytest.fixture
def key(settings, tmp_path):
    """The public key of a desk whose home is the test's own."""
    settings.DESK_HOME = tmp_path / "home"
    settings.DESK_HOME.mkdir()
    signing.ensure_key()
    return signing.public_key()
