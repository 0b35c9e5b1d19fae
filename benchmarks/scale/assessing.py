"""`assess` as a whole process: against a pandas script, at ten times the size, and lopsided."""

import sys
from collections.abc import Iterator
from pathlib import Path

from benchmarks.scale.figures import Bench, Figure, Run, ratio, run
from benchmarks.scale.fleets import Fleet
from tests.support.process import COMMAND

REPEATS = 3


def measure(bench: Bench) -> Iterator[Figure]:
    fleet = Fleet(bench.scaled(10_000))
    script = Path(__file__).with_name("polyfit.py")
    readings = fleet.file("readings", bench.folder)
    baseline_s = min(run(sys.executable, script, readings).wall_s for _ in range(REPEATS))
    port = _assess(bench, fleet)
    yield ratio(f"assess {fleet.bollards:,} bollards / polyfit", port.wall_s, baseline_s, 0.5)

    country = _assess(bench, Fleet(fleet.bollards * 10), repeats=1)
    yield ratio("assess ten times the data / once", country.wall_s, port.wall_s, 12)
    yield Figure("assess ten times the data, GB", country.peak_gb, 2)

    bollards = bench.scaled(2_000)
    yield ratio(
        f"one berth of {bollards:,} / berths of 20",
        _assess(bench, Fleet(bollards, bollards_a_berth=bollards)).wall_s,
        _assess(bench, Fleet(bollards)).wall_s,
        None,
    )
    yield ratio(
        "5,000 readings of one point / of 500 points",
        _assess(bench, Fleet(1, points=1, surveys=5_000)).wall_s,
        _assess(bench, Fleet(125)).wall_s,
        None,
    )


def _assess(bench: Bench, fleet: Fleet, repeats: int = REPEATS) -> Run:
    """The fastest run."""
    assets, readings = (fleet.file(kind, bench.folder) for kind in ("assets", "readings"))
    command = (COMMAND, "assess", "--assets", assets, "--readings", readings, "--format", "json")
    return min((run(*command) for _ in range(repeats)), key=lambda done: done.wall_s)
