"""Load-cell histories: what imports, undo and reassessment call.

Cycles are counted from the stored samples, a day at a time, and the days are then joined. So the
count depends on which samples stand, and not on the files that brought them.
"""

from collections.abc import Collection
from datetime import date, datetime, timedelta

import numpy as np
import pandas as pd

from bollardwatch.monitor.staging.model import Arrival, Staged, some
from bollardwatch.monitor.staging.readings import lives_of, with_owners
from bollardwatch.mooring.fatigue import cycles
from bollardwatch.store import loads
from bollardwatch.store.assets import Berths
from bollardwatch.store.database import Connection, Row
from bollardwatch.text import Text

#: Counted from the import, not the measurement: a logger that is read late still raises its alarm.
PEAK_COUNTS_FOR = timedelta(days=30)
# Moves a range by 0.05 % at most, and keeps years of cycles to some thousands of distinct ranges.
_RANGE_DIGITS = 4


def stage(arrival: Arrival) -> Staged:
    """A sample is new unless the same tension stands at the same time."""
    connection = arrival.connection
    register, checked, rows, owner = with_owners(arrival)

    ours, stored = _identity(rows), _stored_alongside(connection, rows)
    repeats = ours.assign(position=np.arange(len(ours))).merge(stored)
    is_new = np.ones(len(rows), dtype=bool)
    is_new[repeats["position"].to_numpy()] = False
    rows, owner = rows[is_new], owner[is_new]
    lives = lives_of(arrival, rows)
    idle = (lives != rows["life"].to_numpy()) | register["retired_on"].notna().to_numpy()[owner]
    local = rows["measured_at"].dt.tz_convert(arrival.service.zone).dt.tz_localize(None)
    rows = rows.assign(life=lives, day=local.dt.normalize())

    warnings = []
    times = pd.concat([stored, ours[is_new]])[["asset", "at_us"]]
    if tied := int(times.duplicated().to_numpy()[len(stored) :].sum()):
        warnings.append(
            Text(
                "Samples that share their time with another, and are counted in the order in which "
                "they were sent: {count}.",
                count=tied,
            )
        )
    if idle.any():
        warnings.append(
            Text(
                "Loads on a casting that has been replaced or retired are kept but raise no alarm: "
                "{assets}.",
                assets=some(rows["asset_id"][idle].unique().tolist()),
            )
        )
    return Staged(
        checked,
        accepted=len(rows),
        write=lambda import_id: _write(connection, rows, import_id),
        berth_keys=set(register["berth_key"].iloc[np.unique(owner)]),
        repeated=repeats["id"].tolist(),
        warnings=warnings,
    )


def undo(connection: Connection, import_id: int) -> tuple[int, set[str]]:
    """How many samples no longer count, and the keys of their berths."""
    undone = loads.undo(connection, import_id)
    for row in undone:
        _recount(connection, row["asset"], row["life"], row["days"])
    return sum(row["samples"] for row in undone), {row["berth_key"] for row in undone}


def load_evidence(
    connection: Connection, berths: Berths, now: datetime
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """`Evidence.peak_loads` and `Evidence.load_cycles` of the assets in service there."""
    for asset in loads.replaced_since_counted(connection, berths):
        loads.move_to_present_life(connection, asset)
        _join_days(connection, asset)
    return loads.peaks(connection, berths, now - PEAK_COUNTS_FOR), loads.counts(connection, berths)


def _stored_alongside(connection: Connection, rows: pd.DataFrame) -> pd.DataFrame:
    """The identity and `id` of the samples that stand within the same time."""
    if rows.empty:
        return _identity(rows).assign(id=0)
    times, owners = rows["measured_at"], rows["asset"].unique().tolist()
    stored = loads.taken_between(connection, owners, times.min(), times.max())
    return _identity(stored).assign(id=stored["id"])


def _identity(rows: pd.DataFrame) -> pd.DataFrame:
    identity = pd.DataFrame(
        {
            "asset": rows["asset"].to_numpy(np.int64),
            "at_us": rows["measured_at"].to_numpy("datetime64[us]").astype(np.int64),
            "tension_kn": rows["tension_kn"].to_numpy(float).round(6),
        }
    )
    # A clock that is coarser than the sampling can stamp the same tension twice.
    return identity.assign(occurrence=identity.groupby(list(identity.columns)).cumcount())


def _write(connection: Connection, rows: pd.DataFrame, import_id: int) -> None:
    loads.insert(connection, rows, import_id)
    for _, days in rows[["asset", "life", "day"]].drop_duplicates().groupby(["asset", "life"]):
        asset, life = int(days["asset"].iloc[0]), int(days["life"].iloc[0])
        _recount(connection, asset, life, days["day"].dt.date.tolist())


def _recount(connection: Connection, asset: int, life: int, days: Collection[date]) -> None:
    found = (loads.history_of_day(connection, asset, life, day) for day in days)
    loads.replace_days(connection, asset, life, days, [_reduced(day) for day in found if day])
    _join_days(connection, asset)


def _reduced(day: Row) -> Row:
    piece = cycles.reduce(day.pop("history"))
    closed = cycles.rounded(piece.closed, _RANGE_DIGITS)
    return day | {
        "samples": piece.samples,
        "ranges_kn": list(closed),
        "cycles": list(closed.values()),
        "residue_kn": piece.residue,
    }


def _join_days(connection: Connection, asset: int) -> None:
    days = loads.present_days(connection, asset)
    pieces = [cycles.Piece(day["samples"], {}, day["residue_kn"]) for day in days]
    pieces.append(cycles.Piece(0, loads.closed_within_days(connection, asset), []))
    loads.save_count(connection, asset, cycles.rounded(cycles.join(pieces), _RANGE_DIGITS))
