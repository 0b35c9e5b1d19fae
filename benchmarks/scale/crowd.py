"""Fifty people read pages while a million readings are uploaded."""

import random
import threading
import time
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from functools import partial
from pathlib import Path

import httpx
import numpy as np

from benchmarks.scale.figures import Bench, Figure, ratio
from benchmarks.scale.fleets import Fleet
from benchmarks.scale.serving import serving
from tests.support.databases import Server
from tests.support.process import LiveService

USERS = 50
QUIET_S = 15
#: The mean pause between one person's requests. With none, the service is always saturated.
PAUSES_S = (2, 0)
PATHS = ["/", "/alarms", "/bollards/B-{:06}", "/api/v1/assets/B-{:06}", "/api/v1/assets"]


def measure(bench: Bench, server: Server) -> Iterator[Figure]:
    fleet = Fleet(bench.scaled(25_000), surveys=2)
    with serving(bench, server, fleet) as (service, _):
        for number, pause_s in enumerate(PAUSES_S, 1):
            large = replace(fleet, surveys=10, days_earlier=number).file("readings", bench.folder)
            browse = partial(_browse, service, fleet, pause_s)
            quiet_s, quiet_errors = browse(partial(time.sleep, QUIET_S / bench.shrink**0.5))
            busy_s, busy_errors = browse(partial(_upload, service, large))
            name = f"{USERS} users, pausing {pause_s} s"
            p95_s = (float(np.percentile(times, 95)) for times in (busy_s, quiet_s))
            yield ratio(f"{name}: p95 in an import / without", *p95_s, 3)
            requests = f"of {len(busy_s) + len(quiet_s):,} requests"
            yield Figure(f"{name}: errors", quiet_errors + busy_errors, 0, requests)


def _upload(service: LiveService, path: Path) -> None:
    with path.open("rb") as file:
        sent = service.client().post("/api/v1/imports/readings", files={"file": file}, timeout=900)
    assert sent.raise_for_status().json()["accepted"]


def _browse(
    service: LiveService, fleet: Fleet, pause_s: float, meanwhile: Callable[[], None]
) -> tuple[list[float], int]:
    """The time of every request made until `meanwhile` returns, and how many failed."""
    over = threading.Event()

    def user(seed: int, client: httpx.Client) -> list[tuple[float, bool]]:
        choose = random.Random(seed)
        answers = []
        while not over.wait(choose.uniform(0, 2 * pause_s)):
            path = choose.choice(PATHS).format(choose.randrange(fleet.bollards))
            started = time.perf_counter()
            try:
                failed = not client.get(path).is_success
            except httpx.TransportError:
                failed = True
            answers.append((time.perf_counter() - started, failed))
        return answers

    clients = [service.client("viewer") for _ in range(USERS)]
    with ThreadPoolExecutor(USERS) as pool:
        results = pool.map(user, range(USERS), clients)
        try:
            meanwhile()
        finally:
            over.set()
        answers = [answer for result in results for answer in result]
    return [time_s for time_s, _ in answers], sum(failed for _, failed in answers)
