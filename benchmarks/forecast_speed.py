"""CPU time of learning and predicting, as ratios: `python -m benchmarks.forecast_speed`."""

import resource
import time
from dataclasses import replace

import numpy as np

from benchmarks.forecast_fleets import LAST_SURVEY_YEAR, Fleet, Plan
from bollardwatch.cli.output import print_table
from bollardwatch.forecast.model import learn, predict

#: So slow to corrode that every bollard lives to be surveyed ten times.
_PORT = Plan(
    bollards=10_000,
    bollards_a_berth=20,
    surveys=10,
    oldest_years=8,
    rate_factor=0.7,
    occupancy_feed=True,
    coupons=True,
)


def _seconds(history, model=None):
    start = time.process_time()
    predict(history, model or learn(history), LAST_SURVEY_YEAR)
    return time.process_time() - start


def _with_a_logger(history, readings=5_000):
    """The first point is read every day."""
    others = history.obs_point > 0
    years = LAST_SURVEY_YEAR - np.arange(readings)[::-1] / 365.25
    noise_mm = np.random.default_rng(0).normal(0, 0.3, readings)
    wall_mm = np.interp(years, history.obs_year[~others], history.obs_wall_mm[~others]) + noise_mm
    return replace(
        history,
        obs_point=np.append(np.zeros(readings, np.int64), history.obs_point[others]),
        obs_year=np.append(years, history.obs_year[others]),
        obs_wall_mm=np.append(wall_mm, history.obs_wall_mm[others]),
    )


def _cases(port):
    yield "10,000 bollards", port, None
    yield "one berth, from the stored model", port.of_bollards(np.arange(20))[0], learn(port)
    yield "the same port, with a point of 5,000 readings", _with_a_logger(port), None
    for name, plan in {
        "one berth of 2,000 bollards": replace(_PORT, bollards=2_000, bollards_a_berth=2_000),
        "100,000 bollards": replace(_PORT, bollards=100_000),
    }.items():
        yield name, Fleet(plan, 0).history, None


def main():
    rows = []
    for name, history, model in _cases(Fleet(_PORT, 0).history):
        seconds = min(_seconds(history, model) for _ in range(2))
        rows.append((name, f"{len(history.obs_year):,}", seconds))
    print_table(
        ["case", "readings", "CPU seconds", "over the first"],
        ((name, count, f"{s:.3f}", f"{s / rows[0][2]:.2f}") for name, count, s in rows),
    )
    peak_mb = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
    print(f"\nPeak memory, the simulated data included: {peak_mb:.0f} MB.")


if __name__ == "__main__":
    main()
