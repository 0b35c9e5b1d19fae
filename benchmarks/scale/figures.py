"""What the measurements share: their scratch folder, their clocks and the form of a result."""

import os
import subprocess
import sys
import time
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from statistics import median

from tests.support.process import COMMAND

# A child inherits its parent's peak memory, so a small process in between starts and watches it.
_WATCHER = """
import os, subprocess, sys, time
started = time.perf_counter()
child = subprocess.Popen(sys.argv[1:], stdout=subprocess.DEVNULL)
_, status, usage = os.wait4(child.pid, 0)
print(time.perf_counter() - started, usage.ru_maxrss)
sys.exit(os.waitstatus_to_exitcode(status))
"""
_MAXRSS_BYTES = 1 if sys.platform == "darwin" else 1024


@dataclass(frozen=True)
class Bench:
    folder: Path
    shrink: int

    def scaled(self, bollards: int) -> int:
        return max(bollards // self.shrink, 20)


@dataclass(frozen=True)
class Figure:
    name: str
    value: float
    #: None where the figure is only reported.
    at_most: float | None
    detail: str = ""

    def __str__(self) -> str:
        verdict = ""
        if self.at_most is not None:
            verdict = f"{'met' if self.value <= self.at_most else 'MISSED'} (≤ {self.at_most:g})"
        return f"  {self.name:<58}{self.value:8.2f}  {verdict:<15}{self.detail}"


def ratio(name: str, ours_s: float, baseline_s: float, at_most: float | None) -> Figure:
    unit, factor = ("s", 1) if max(ours_s, baseline_s) >= 1 else ("ms", 1000)
    detail = f"{ours_s * factor:.2f} / {baseline_s * factor:.2f} {unit}"
    return Figure(name, ours_s / baseline_s, at_most, detail)


@dataclass(frozen=True)
class Run:
    wall_s: float
    peak_gb: float


def run(*command: object, **settings: str) -> Run:
    """Times a whole process, which must succeed."""
    env = os.environ | {"BOLLARDWATCH_TIMEZONE": "Asia/Seoul"}
    env |= {f"BOLLARDWATCH_{name.upper()}": value for name, value in settings.items()}
    done = subprocess.run(
        [sys.executable, "-c", _WATCHER, *map(str, command)],
        env=env,
        capture_output=True,
        text=True,
    )
    if done.returncode:
        raise RuntimeError(f"{command} ended with {done.returncode}: {done.stderr[-2000:]}")
    wall_s, peak = done.stdout.split()
    return Run(float(wall_s), int(peak) * _MAXRSS_BYTES / 1e9)


def import_file(url: str, kind: str, path: Path) -> Run:
    return run(COMMAND, "import", kind, path, database_url=url, alert_to="duty@example.org")


def median_s(work: Callable[[int], object], repeats: int) -> float:
    """Of that many calls, after one to warm up. Each call is given its number."""
    times = []
    for number in range(repeats + 1):
        started = time.perf_counter()
        work(number)
        times.append(time.perf_counter() - started)
    return median(times[1:])
