"""A reading is new unless the same value stands at the same point and time."""

from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from bollardwatch.intake.model import Checked
from bollardwatch.intake.register_check import against_register
from bollardwatch.monitor.staging.model import Arrival, Staged, some
from bollardwatch.names import fold
from bollardwatch.store import assets, readings
from bollardwatch.text import Text


def stage(arrival: Arrival) -> Staged:
    connection = arrival.connection
    register, checked, rows, owner = with_owners(arrival)

    repeats = _repeats(arrival, rows)
    is_new = np.ones(len(rows), dtype=bool)
    is_new[repeats["position"].to_numpy(dtype=int)] = False
    rows, owner = rows[is_new], owner[is_new]
    lives = lives_of(arrival, rows)
    of_past_life = lives != rows["life"].to_numpy()
    retired = register["retired_on"].notna().to_numpy()[owner]

    warnings = []
    if voided := int(repeats["voided"].sum()):
        warnings.append(
            Text("Readings that were voided earlier, and stay voided: {count}.", count=voided)
        )
    if of_past_life.any():
        warnings.append(
            Text(
                "Readings from before a replacement are kept with the old casting and raise no "
                "alarm: {assets}.",
                assets=some(rows["asset_id"][of_past_life].unique().tolist()),
            )
        )
    if retired.any():
        warnings.append(
            Text(
                "Readings of retired bollards are kept but raise no alarm: {assets}.",
                assets=some(rows["asset_id"][retired].unique().tolist()),
            )
        )
    return Staged(
        checked,
        accepted=len(rows),
        write=lambda import_id: readings.insert(connection, rows.assign(life=lives), import_id),
        berth_keys=set(register["berth_key"].iloc[np.unique(owner)]),
        repeated=repeats["id"].tolist(),
        warnings=warnings,
    )


def with_owners(arrival: Arrival) -> tuple[pd.DataFrame, Checked, pd.DataFrame, NDArray[np.intp]]:
    """The register of the bollards named, and the file checked against it.

    Then its rows with their `asset` and present `life`, and the place of each in that register.
    """
    register = assets.named(arrival.connection, arrival.checked.rows["asset_id"].unique())
    checked = against_register(arrival.checked, register)
    owner = pd.Index(register["asset_id"]).get_indexer(pd.Index(checked.rows["asset_id"]))
    rows = checked.rows.assign(
        asset=register["id"].to_numpy()[owner], life=register["life"].to_numpy()[owner]
    )
    return register, checked, rows, owner


def _repeats(arrival: Arrival, rows: pd.DataFrame) -> pd.DataFrame:
    """The `position` of each row that is stored already, with that reading's `id` and `voided`."""
    nothing = pd.DataFrame(columns=["position", "id", "voided"])
    if rows.empty:
        return nothing
    times = rows["measured_at"]
    stored = readings.taken_between(
        arrival.connection, rows["asset"].unique().tolist(), times.min(), times.max()
    )
    if stored.empty:
        return nothing
    ours = _identity(rows).assign(position=np.arange(len(rows)))
    return ours.merge(_identity(stored).assign(id=stored["id"], voided=stored["voided"]))


def _identity(rows: pd.DataFrame) -> pd.DataFrame:
    return pd.DataFrame(
        {
            "asset": rows["asset"].to_numpy(),
            "measured_at": rows["measured_at"].dt.tz_convert(None).to_numpy("datetime64[us]"),
            "thickness_nm": _nanometres(rows["thickness_mm"]),
            "coating_nm": _nanometres(rows["coating_mm"]),
            "point": _folded(rows["point"]),
            "defect": _folded(rows["defect"]),
        }
    )


def _nanometres(length_mm: "pd.Series[Any]") -> NDArray[np.int64]:
    return np.asarray(np.rint(length_mm.fillna(0).to_numpy(float) * 1e6), dtype=np.int64)


def _folded(names: "pd.Series[Any]") -> NDArray[np.object_]:
    codes, distinct = pd.factorize(names)
    return np.array([*map(fold, distinct), ""], dtype=object)[codes]


def lives_of(arrival: Arrival, rows: pd.DataFrame) -> NDArray[np.int64]:
    """The life in which each reading was taken. The day of a replacement is the new casting's."""
    lives: NDArray[np.int64] = rows["life"].to_numpy(np.int64, copy=True)
    positions = np.flatnonzero(lives > 1)
    if positions.size:
        replaced = rows.iloc[positions]
        ended = pd.DataFrame(
            assets.past_lives(arrival.connection, replaced["asset"].unique().tolist())
        )
        local = replaced["measured_at"].dt.tz_convert(arrival.service.zone).dt.tz_localize(None)
        pairs = pd.DataFrame(
            {"position": positions, "asset": replaced["asset"].to_numpy(), "at": local.to_numpy()}
        ).merge(ended)
        earlier = pairs[pairs["at"] < pd.to_datetime(pairs["ended_on"])]
        np.minimum.at(lives, earlier["position"].to_numpy(), earlier["life"].to_numpy())
    return lives
