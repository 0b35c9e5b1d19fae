"""Bytes in; checked rows and reasons out."""

import io
from datetime import datetime
from zoneinfo import ZoneInfo

import pandas as pd

from bollardwatch.intake.model import COLUMNS, Checked, ImportKind, Progress, ReadOptions
from bollardwatch.intake.units import FACTORS


def read(kind: ImportKind, data: bytes, *, filename: str, zone: ZoneInfo, now: datetime,
         options: ReadOptions = ReadOptions(), progress: Progress | None = None) -> Checked:
    if data.lstrip()[:1] == b"[":
        raw = pd.read_json(io.BytesIO(data), dtype=False, convert_dates=False).astype("str")
    else:
        raw = pd.read_csv(io.BytesIO(data), dtype="str", keep_default_na=False, na_values=[""])
    rows = pd.DataFrame({"row": raw.index + 2, "sheet": pd.Series(None, raw.index, dtype="str")})
    for name in COLUMNS[kind]:
        cells = raw[name] if name in raw else pd.Series(None, raw.index, dtype="str")
        if name in FACTORS:
            rows[name] = cells.astype(float)
        elif name.endswith("_at"):
            times = pd.to_datetime(cells, format="ISO8601").dt.as_unit("us")
            rows[name] = (times if times.dt.tz else times.dt.tz_localize(zone)).dt.tz_convert("UTC")
        elif name.endswith("_on") or name.startswith("exposed_"):
            rows[name] = pd.to_datetime(cells).dt.as_unit("us")
        elif name == "asset_ids":
            rows[name] = cells.str.split(";")
        else:
            rows[name] = cells.fillna("") if name == "point" else cells
    return Checked(kind, rows, columns={name: name for name in raw}, zone=zone)


def headings(kind: ImportKind, data: bytes, *, filename: str, options: ReadOptions = ReadOptions()) -> dict[str, str]:
    return {h: h if h in COLUMNS[kind] else "" for h in pd.read_csv(io.BytesIO(data), nrows=0)}
