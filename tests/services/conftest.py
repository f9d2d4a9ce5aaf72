import pytest

from tests.services.deployment import Deployment
from tests.services.servers import Postgres


@pytest.fixture(scope="session")
def postgres():
    server = Postgres()
    yield server
    server.remove()


@pytest.fixture(scope="module")
def deployment(postgres, tmp_path_factory, request):
    """A module's tests share it, and each takes a trading day of its own."""
    name = request.module.__name__.rpartition(".")[2]
    running = Deployment(tmp_path_factory.mktemp(name), postgres, name)
    yield running
    running.stop()
