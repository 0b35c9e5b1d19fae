from contextlib import contextmanager

import pytest

from bollardwatch.monitor.service import open_service
from bollardwatch.settings import Settings
from tests.operations.sample_port import fill


@contextmanager
def _filled(server):
    with server.database() as url:
        with open_service(Settings(database_url=url, timezone="Asia/Seoul")) as service:
            fill(service)
        yield url


@pytest.fixture(scope="module")
def filled_url(postgres):
    """The sample port on each kind of server. Tests that use it leave it as it is."""
    with _filled(postgres) as url:
        yield url


@pytest.fixture
def own_filled_url(embedded_postgres):
    with _filled(embedded_postgres) as url:
        yield url
