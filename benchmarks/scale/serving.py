"""A running service that holds a simulated fleet."""

from collections.abc import Iterator
from contextlib import contextmanager

import psycopg

from benchmarks.scale.figures import Bench, import_file
from benchmarks.scale.fleets import Fleet
from tests.support.databases import Server
from tests.support.process import LiveService


@contextmanager
def serving(bench: Bench, server: Server, fleet: Fleet) -> Iterator[tuple[LiveService, str]]:
    """The service and its database's URL."""
    with server.database() as url:
        for kind in ("assets", "occupancy", "readings"):
            import_file(url, kind, fleet.file(kind, bench.folder))
        # Autovacuum would do this within a minute, in the middle of the measurements.
        with psycopg.connect(url, autocommit=True) as connection:
            connection.execute("VACUUM ANALYZE")
        settings = {"database_url": url, "alert_to": "duty@example.org"}
        with LiveService(bench.folder / "service", **settings) as service:
            yield service.start(), url
