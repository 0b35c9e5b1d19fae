import pytest

from tests.monitor.notify.desk import Desk
from tests.support.faulty_mail import FaultyMailServer


@pytest.fixture
def smtp():
    with FaultyMailServer() as server:
        yield server


@pytest.fixture
def desk(port, smtp):
    return Desk(port, smtp)
