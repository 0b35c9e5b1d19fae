"""Learn from the fleet, then forecast each wall."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from bollardwatch.forecast.inputs import Floats, History, Ints

_Z = np.array([1.2816, 0, -1.2816])


@dataclass(frozen=True)
class FleetModel:
    noise_mm: float = 0.3

    def to_json(self) -> dict[str, Any]:
        return {"noise_mm": self.noise_mm}

    @classmethod
    def from_json(cls, stored: dict[str, Any]) -> "FleetModel":
        return cls(**stored)


@dataclass(frozen=True)
class Forecast:
    # For each bollard.
    years_to_limit: Floats
    governing_point: Ints
    rate_mm_per_year: Floats
    borrowed_share: Floats
    # For each point, of its latest observation.
    surprise_z: Floats
    excess_loss_z: Floats
    excess_loss_mm: Floats
    survey_shift_mm: Floats
    survey_shift_z: Floats
    _year: Floats
    _wall: Floats
    _rates: Floats

    def wall_mm(self, year: float, points: Ints | None = None) -> Floats:
        p = slice(None) if points is None else points
        span = np.maximum(year - self._year[p], 0)[:, None]
        return np.maximum(self._wall[p, None] - 0.2 * _Z - self._rates[p] * span, 0)


def learn(history: History) -> FleetModel:
    return FleetModel()


def predict(history: History, model: FleetModel, as_of_year: float) -> Forecast:
    h = history
    first, last = h.first_and_last()
    prior = np.where(h.splash, 0.3, 0.1)
    span = h.obs_year[last] - h.obs_year[first]
    wall = h.obs_wall_mm[last]
    rate = (prior[h.point_bollard] * 25 + (h.obs_wall_mm[first] - wall) * span) / (25 + span**2)
    rate = np.maximum(rate, 0.01)
    rates = rate[:, None] * np.exp(0.4 * _Z)
    margin = wall - h.t_min_mm[h.point_bollard]
    life = margin[:, None] / rates - (as_of_year - h.obs_year[last])[:, None]
    point = h.least_point(life[:, 0])
    seen = point >= 0
    years = (h.nominal_mm - h.t_min_mm)[:, None] / (prior[:, None] * np.exp(0.7 * _Z))
    years -= np.nan_to_num(as_of_year - h.installed_year, nan=20)[:, None]
    years[seen] = life[point[seen]]
    before = np.maximum(last - 1, first)
    excess = h.obs_wall_mm[before] - wall - 0.1 * (h.obs_year[last] - h.obs_year[before])
    excess[first == last] = np.nan
    return Forecast(
        np.clip(years, 0, 100), point, np.where(seen, np.append(rate, 0)[point], prior),
        np.append(25 / (25 + span**2), 1)[point],
        (wall - h.nominal_mm[h.point_bollard] + 2.5) / 2.5, excess / 0.5, excess,
        0 * wall, 0 * wall, h.obs_year[last], wall, rates,
    )  # fmt: skip
