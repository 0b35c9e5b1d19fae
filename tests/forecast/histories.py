"""Small histories, written out by hand."""

from dataclasses import replace

import numpy as np

from bollardwatch.forecast.inputs import History
from bollardwatch.forecast.model import learn, predict

NOW = 2025.0
YEARS = np.arange(2015.0, 2026, 2)


def history_of(bollards, *, berths=None, installed=2000.0, splash=False, nominal_mm=25.0):
    """Each bollard is a list of points, and each point a pair of (years, walls in mm)."""
    count = len(bollards)
    points = [point for bollard in bollards for point in bollard]
    labels = [label for bollard in bollards for label in range(len(bollard))]
    return History(
        berth=np.zeros(count, np.int64) if berths is None else np.array(berths),
        nominal_mm=np.full(count, nominal_mm),
        t_min_mm=np.full(count, 15.0),
        installed_year=np.full(count, installed, np.float64),
        splash=np.full(count, splash),
        point_bollard=np.repeat(np.arange(count), [len(bollard) for bollard in bollards]),
        point_label=np.array(labels, np.int64),
        labels=list("ABCDEFGH"),
        obs_point=np.repeat(np.arange(len(points)), [len(years) for years, _ in points]),
        obs_year=np.concatenate([[], *(years for years, _ in points)]),
        obs_wall_mm=np.concatenate([[], *(walls for _, walls in points)]),
    )


def steady(mm_per_year, years=YEARS):
    """A point that has lost that much each year since 2000."""
    return years, 25 - mm_per_year * (np.array(years) - 2000)


def forecast_of(history, year=NOW):
    return predict(history, learn(history), year)


def with_walls(history, rows, wall_mm):
    walls = history.obs_wall_mm.copy()
    walls[rows] = wall_mm
    return replace(history, obs_wall_mm=walls)
