"""Two services on one database."""

import threading
from concurrent.futures import ThreadPoolExecutor

from bollardwatch.monitor.service import utc_now
from bollardwatch.monitor.sources.manage import add_source
from bollardwatch.monitor.sources.runs import RUNNERS
from tests.drills.rig import BOLLARDS_A_BERTH, Faults
from tests.support.web_server import WebServer


def test_two_replicas_share_the_work_and_double_none_of_it(rig):
    web = rig.enter_context(WebServer())
    release = threading.Event()
    rig.callback(release.set)
    surveys = {}

    def slowly(text):
        yield text.encode()
        # Empty lines keep the request from timing out, however long a replica takes to start.
        while not release.wait(10):
            yield b"\n"

    def add(path):
        surveys[path] = rig.survey()
        add_source(rig.service, path, "readings", web.url + path, {}, actor="drill", now=utc_now())

    web.answer = lambda request: (200, {}, slowly(surveys[request.path][1]))
    # Holding the fleet's lock keeps the daily assessment at work in whichever replica takes it.
    with rig.service.fleet_change():
        for number in range(RUNNERS):
            add(f"/{number}")
        first = rig.replica().start()
        rig.wait(lambda: len(web.requests) >= RUNNERS, "the first replica to have its hands full")
        # Only the second can fetch this one, and it comes to it after trying those before.
        add("/last")
        second = rig.replica().start()
        rig.wait(lambda: len(web.requests) > RUNNERS, "the second replica to take a source")
    release.set()

    replicas = [first, second] * 6
    assert len(replicas) + len(surveys) <= BOLLARDS_A_BERTH
    with ThreadPoolExecutor(len(replicas)) as pool:
        assert all(pool.map(rig.upload, replicas))
    rig.wait(lambda: not rig.count("sources WHERE last_success_at IS NULL"), "the sources")
    rig.acknowledged.update(name for name, _ in surveys.values())

    assert rig.faults() == Faults()
    assert sorted(request.path for request in web.requests) == sorted(surveys)
    days = "(assessed_at AT TIME ZONE 'Asia/Seoul')::date"
    daily = rig.rows(f"SELECT count(*) FROM assessments WHERE cause = 'daily' GROUP BY {days}")
    assert set(daily) == {(1,)}
