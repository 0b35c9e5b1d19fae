"""A million readings by the `import` command, against a bare COPY of them into the same table."""

import time
from collections.abc import Iterator

import psycopg

from benchmarks.scale.figures import Bench, Figure, import_file, ratio
from benchmarks.scale.fleets import Fleet
from tests.support.databases import Server


def measure(bench: Bench, server: Server) -> Iterator[Figure]:
    fleet = Fleet(bench.scaled(25_000))
    with server.database() as url:
        import_file(url, "assets", fleet.file("assets", bench.folder))
        copy_s = _bare_copy_s(url, fleet)
    with server.database() as url:
        import_file(url, "assets", fleet.file("assets", bench.folder))
        imported = import_file(url, "readings", fleet.file("readings", bench.folder))
    count = len(fleet.readings)
    yield ratio(f"import {count:,} readings and assess / bare COPY", imported.wall_s, copy_s, 5)
    yield Figure(f"import {count:,} readings, GB", imported.peak_gb, 1)


def _bare_copy_s(url: str, fleet: Fleet) -> float:
    rows = fleet.readings.drop(columns="asset_id")
    rows = rows.assign(asset=fleet.readings["asset_id"].cat.codes + 1, life=1, import_id=1)
    data = rows.to_csv(index=False, header=False).encode()
    with psycopg.connect(url, autocommit=True) as connection:
        started = time.perf_counter()
        statement = f"COPY readings ({', '.join(rows.columns)}) FROM STDIN (FORMAT csv)"
        with connection.cursor().copy(statement) as copy:
            copy.write(data)
        return time.perf_counter() - started
