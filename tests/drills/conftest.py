import os
import socket
import subprocess
from contextlib import suppress
from pathlib import Path

import pytest

from tests.drills.rig import Rig

TIMESCALE = Path(__file__).parents[2] / ".ci" / "timescale"
INSTALLED = Path("/var/lib/bollardwatch-test-timescale/.complete")


@pytest.fixture(params=["embedded", "timescale"])
def rig(request, tmp_path):
    if request.param == "embedded":
        with Rig(tmp_path) as rig:
            yield rig
    else:
        server = request.getfixturevalue("timescale_postgres")
        with server.database() as url, Rig(tmp_path, url) as rig:
            yield rig


@pytest.fixture(params=["embedded", "timescale"])
def rig_and_crash(request, tmp_path):
    """A rig on a database server of its own, and a function that crashes that server."""
    if request.param == "embedded":
        with Rig(tmp_path) as rig:
            # Starting it again is the service's job.
            yield rig, rig.kill_embedded_server
        return
    if os.geteuid() != 0 or not INSTALLED.exists():
        pytest.skip("A TimescaleDB to restart needs root, and `.ci/timescale start` run once")
    port = _unclaimed_port()

    def timescale(action):
        command = [TIMESCALE, action, str(port)]
        return subprocess.run(command, check=True, stdout=subprocess.PIPE, text=True).stdout.strip()

    try:
        with Rig(tmp_path, timescale("start")) as rig:
            yield rig, lambda: timescale("restart")
    finally:
        timescale("stop")


def _unclaimed_port():
    """Below the ports that the kernel hands to clients, so that none takes it during a restart."""
    for port in range(26000 + os.getpid() % 4000, 32000):
        with suppress(OSError), socket.create_server(("127.0.0.1", port)):
            return port
