"""What every rule is shown, what it answers, and how hysteresis works."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from datetime import datetime
from typing import Any
from zoneinfo import ZoneInfo

import numpy as np
from numpy.typing import NDArray

from bollardwatch.forecast.inputs import Bools, Floats, Ints
from bollardwatch.forecast.model import Forecast
from bollardwatch.rules.doubts import Doubts
from bollardwatch.rules.explain import confirm_remark, joined, point_name
from bollardwatch.rules.fleet import Fleet
from bollardwatch.rules.history import Surveys
from bollardwatch.rules.model import LEVELS, Evidence, Level
from bollardwatch.text import Text

#: Levels as numbers that can be compared. Zero is no alarm.
RANK: dict[Level, int] = {level: rank for rank, level in enumerate(LEVELS, 1)}
Row = Mapping[str, Any]
Conditions = Mapping[Level, Bools]


@dataclass(frozen=True)
class Finding:
    """One rule's answer for every bollard."""

    rule: str
    rank: Ints
    #: The alarm stands only because its cause is still inside the clearing band.
    held: Bools
    #: Called for bollards with an alarm alone, with the bollard's index and its assessed row.
    message: Callable[[int, Row], Text]


@dataclass(frozen=True)
class Case:
    evidence: Evidence
    now: datetime
    zone: ZoneInfo
    fleet: Fleet
    surveys: Surveys
    forecast: Forecast
    doubts: Doubts
    thresholds: Mapping[str, Floats]
    #: The assessed figures so far, by the names of `ASSESSED_COLUMNS`.
    figures: Mapping[str, NDArray[Any]]
    #: The wall by which an open alarm is held: the measured one less the clearing band, but no
    #: thinner than the thinnest reading on record. So an alarm whose reading was voided, or whose
    #: threshold was moved, is not held.
    held_wall_mm: Floats
    open_ranks: Mapping[str, Ints]

    def finding(
        self,
        rule: str,
        message: Callable[[int, Row], Text],
        raised: Conditions,
        held: Conditions | None = None,
    ) -> Finding:
        """The highest level that is `raised`, or the open alarm's level while that is `held`.

        Only the open level is held: a figure that has jumped past the next threshold is no noise.
        """
        rank = np.zeros(len(self.fleet), np.int64)
        for level, holds in raised.items():
            rank = np.maximum(rank, holds * RANK[level])
        is_held = np.zeros(len(rank), np.bool_)
        if held and rule in self.open_ranks:
            open_rank = self.open_ranks[rule]
            for level, holds in held.items():
                is_held |= holds & (open_rank == RANK[level]) & (rank < open_rank)
            rank = np.where(is_held, open_rank, rank)
        return Finding(rule, rank, is_held, message)


def with_wall(sentence: Text, row: Row) -> Text:
    """The sentence, followed by the reading that it rests on."""
    reading = Text(
        "The wall is thinnest at {point}: {wall:g} mm on {day}.",
        point=point_name(row["point"]),
        wall=round(row["thickness_mm"], 2),
        day=str(row["measured_on"]),
    )
    return joined(joined(sentence, reading), confirm_remark(row["confirm"]))
