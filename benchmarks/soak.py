"""Kills the service again and again under load, and counts what was lost.

    python -m benchmarks.soak [--kills 100] [--server URL] [--seed 1]

It exits with 1 if any promise was broken.
"""

import argparse
import asyncio
import io
import random
import statistics
import sys
import tempfile
import time
from contextlib import ExitStack, redirect_stdout
from dataclasses import asdict, replace
from pathlib import Path

from tests.drills.rig import RECIPIENTS, Faults, Rig
from tests.support.databases import Server
from tests.support.mail import MailServer

#: Delivery has a beat of one second, so kills spread over this long meet every phase of it.
LONGEST_LIFE_S = 1.2
DATABASE_KILL_EVERY = 5
TIMED_UPLOADS = 10
BOLLARDS_A_KILL = 60


class SlowMailServer(MailServer):
    """Pauses between keeping a message and saying so, which is when a kill repeats one."""

    async def handle_DATA(self, server, session, envelope):
        answer = await super().handle_DATA(server, session, envelope)
        await asyncio.sleep(0.02)
        return answer


def soak(rig: Rig, kills: int, embedded: bool, chance: random.Random) -> dict[str, object]:
    replica = rig.replica()
    for number in range(1, kills + 1):
        replica.start()
        with rig.load(replica, replica):
            rig.wait_for_uploads(1)
            time.sleep(chance.uniform(0, LONGEST_LIFE_S))
            replica.kill()
            if embedded and number % DATABASE_KILL_EVERY == 0:
                rig.kill_embedded_server()
        print(f"Kill {number} of {kills}", file=sys.stderr)
    replica.start()
    rig.faults()
    delays_s = [time_to_mail_s(rig, replica, chance) for _ in range(TIMED_UPLOADS)]
    stored = rig.rows("SELECT count(DISTINCT asset) FROM readings")[0][0]
    return {
        "kills": kills,
        "kills_of_the_database_too": kills // DATABASE_KILL_EVERY if embedded else 0,
        "uploads_acknowledged": len(rig.acknowledged),
        "uploads_unanswered": rig.statuses[None] + rig.statuses[503],
        "uploads_unanswered_but_stored": stored - len(rig.acknowledged),
        "messages_received": len(rig.smtp.messages),
        "upload_to_mail_median_s": round(statistics.median(delays_s), 1),
        "upload_to_mail_longest_s": round(max(delays_s), 1),
    }


def time_to_mail_s(rig: Rig, replica, chance: random.Random) -> float:
    """From the start of an upload until every recipient has its message."""
    time.sleep(chance.random())
    expected, started_s = len(rig.smtp.messages) + len(RECIPIENTS), time.monotonic()
    rig.upload(replica)
    rig.smtp.wait_for(expected)
    return time.monotonic() - started_s


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--kills", type=int, default=100)
    parser.add_argument(
        "--server",
        metavar="URL",
        help="a PostgreSQL server on which to make a database and drop it; by default the embedded",
    )
    parser.add_argument("--seed", type=int, default=1)
    given = parser.parse_args()

    started_s = time.monotonic()
    # The rig prints the service's log as it closes, which is of use only after a fault.
    log = io.StringIO()
    sound = False
    try:
        with redirect_stdout(log), ExitStack() as stack:
            folder = Path(stack.enter_context(tempfile.TemporaryDirectory()))
            url = given.server and stack.enter_context(Server(given.server).blank_database())
            bollards = given.kills * BOLLARDS_A_KILL + TIMED_UPLOADS
            rig = stack.enter_context(Rig(folder, url, bollards, SlowMailServer))
            counts = soak(rig, given.kills, not url, random.Random(given.seed))
            faults = rig.faults()
        sound = replace(faults, repeats=0) == Faults()
    finally:
        if not sound:
            print(log.getvalue(), file=sys.stderr)
    minutes = round((time.monotonic() - started_s) / 60, 1)
    for name, value in (counts | asdict(faults) | {"minutes": minutes}).items():
        print(f"{name.replace('_', ' '):32}{value:>8}")
    return 0 if sound else 1


if __name__ == "__main__":
    sys.exit(main())
