import pytest

from tests.receivers import Receiver


@pytest.fixture
def receiver(settings):
    settings.DESK_ALLOW_PRIVATE_WEBHOOKS = True
    running = Receiver()
    running.start()
    yield running
    running.stop()
