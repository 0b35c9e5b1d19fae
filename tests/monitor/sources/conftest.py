import pytest

from tests.support.web_server import WebServer


@pytest.fixture
def drop(tmp_path):
    (tmp_path / "drop").mkdir()
    return tmp_path / "drop"


@pytest.fixture
def web():
    with WebServer() as server:
        yield server
