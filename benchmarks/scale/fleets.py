"""Simulated fleets as CSV files. About one bollard in eight has an alarm."""

from dataclasses import dataclass
from datetime import date, timedelta
from functools import cached_property
from pathlib import Path

import numpy as np
import pandas as pd

from bollardwatch.strength.catalogue import CATALOGUE

SIZES = [("bollard", 35), ("bollard", 50), ("bollard", 70), ("bollard", 100), ("post", 100)]
SURVEYED_YEARS = 15
AGE_YEARS = 22


@dataclass(frozen=True)
class Fleet:
    bollards: int
    bollards_a_berth: int = 20
    points: int = 4
    surveys: int = 10
    #: Shifts the survey days, to make another file of new readings for the same register.
    days_earlier: int = 0

    @cached_property
    def register(self) -> pd.DataFrame:
        number = np.arange(self.bollards)
        berth = number // self.bollards_a_berth
        size = berth % len(SIZES)
        return pd.DataFrame(
            {
                "asset_id": [f"B-{n:06}" for n in number],
                "berth": [f"Berth {n:04}" for n in berth],
                "kind": np.array([kind for kind, _ in SIZES])[size],
                "capacity_t": np.array([capacity_t for _, capacity_t in SIZES])[size],
                "installed_on": _days_ago(AGE_YEARS * 365),
                "latitude": np.round(34.5 + berth * 2e-4, 6),
                "longitude": np.round(127.5 + number % self.bollards_a_berth * 2e-4, 6),
            }
        )

    @cached_property
    def readings(self) -> pd.DataFrame:
        """Survey by survey, as a port's files would be joined."""
        rng = np.random.default_rng(8)
        berth = np.arange(self.bollards) // self.bollards_a_berth
        nominal_mm = np.array([CATALOGUE[size].nominal_mm for size in SIZES])[berth % len(SIZES)]
        cast_mm = nominal_mm + rng.normal(0, 0.6, self.bollards)
        rate = 0.16 * np.exp(rng.normal(0, 0.3, berth[-1] + 1))[berth]
        rate = rate[:, None] * np.exp(rng.normal(0, 0.25, (self.bollards, self.points)))
        rate = np.minimum(rate, 0.7 * nominal_mm[:, None] / AGE_YEARS)
        ago_days = np.linspace(SURVEYED_YEARS * 365, 60, self.surveys).astype(int)
        age_years = AGE_YEARS - ago_days / 365
        wall_mm = cast_mm[:, None] - rate * age_years[:, None, None]
        wall_mm += rng.normal(0, 0.25, wall_mm.shape)
        survey, bollard, point = np.indices(wall_mm.shape).reshape(3, -1)
        days = [_days_ago(int(ago) + self.days_earlier) for ago in ago_days]
        return pd.DataFrame(
            {
                "asset_id": pd.Categorical.from_codes(bollard, self.register["asset_id"]),
                "point": pd.Categorical.from_codes(point, [f"P{n}" for n in range(self.points)]),
                "measured_at": pd.Categorical.from_codes(survey, days),
                "thickness_mm": wall_mm.ravel().round(2),
            }
        )

    @cached_property
    def stays(self) -> pd.DataFrame:
        """A small ship at each berth each month, for two years."""
        berths = self.register["berth"].unique()
        ago_days = np.tile(np.arange(24) * 30 + 40, len(berths)).tolist()
        return pd.DataFrame(
            {
                "berth": np.repeat(berths, 24),
                "arrived_at": [_days_ago(ago) for ago in ago_days],
                "departed_at": [_days_ago(ago - 3) for ago in ago_days],
                "vessel": [f"Ship {n % 977}" for n in range(len(ago_days))],
                "gross_tonnage": 2500,
            }
        )

    def file(self, kind: str, folder: Path) -> Path:
        """Written on first use."""
        shape = (self.bollards, self.bollards_a_berth, self.points, self.surveys, self.days_earlier)
        path = folder / f"{kind}-{'-'.join(map(str, shape))}.csv"
        if not path.exists():
            frame = {"assets": "register", "readings": "readings", "occupancy": "stays"}[kind]
            getattr(self, frame).to_csv(path, index=False)
        return path

    def new_survey(self, berth: int) -> bytes:
        """One berth, measured again yesterday."""
        last = self.readings.tail(self.bollards * self.points)
        size = self.bollards_a_berth * self.points
        rows = last.iloc[berth * size : (berth + 1) * size].assign(measured_at=_days_ago(1))
        return rows.to_csv(index=False).encode()


def _days_ago(days: int) -> str:
    return (date.today() - timedelta(days=days)).isoformat()  # noqa: DTZ011
