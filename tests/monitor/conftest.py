import pytest

from tests.support.service import REGISTER, send


@pytest.fixture
def port(plain_service):
    """Four registered bollards, on the embedded server."""
    send(plain_service, "assets", REGISTER)
    return plain_service


@pytest.fixture
def any_port(service):
    """The same, on each kind of server."""
    send(service, "assets", REGISTER)
    return service
