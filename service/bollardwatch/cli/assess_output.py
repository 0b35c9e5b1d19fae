"""An assessment as JSON, as CSV for a spreadsheet, or as a table for the terminal."""

import csv
import io
import sys
import textwrap
from collections import Counter, defaultdict
from typing import Any

from bollardwatch.cli.output import print_table
from bollardwatch.rules.document import asset_document, frame_records, points_by_asset
from bollardwatch.rules.explain import CAPACITY_CAVEAT
from bollardwatch.rules.model import STATUSES, Assessment

Document = dict[str, Any]
_QUANTILES = ("p10", "p50", "p90")
_CSV_FIELDS = (
    "asset_id", "berth", "kind", "capacity_t", "sensitive", "status", "thickness_mm", "t_min_mm",
    "margin_mm", "point", "measured_on", "confirm", "residual_capacity_t", "rate_mm_per_year",
    "next_inspection_on",
)  # fmt: skip
_API_FIELDS = ("long_term_mm_per_year", "short_term_mm_per_year", "remaining_life_years")


def documents(assessment: Assessment, *, by_urgency: bool) -> list[Document]:
    """Every asset: in the order of the register, or the most urgent first."""
    alarms, points = defaultdict(list), points_by_asset(assessment.points)
    for alarm in assessment.alarms:
        alarms[alarm.asset_id].append(
            {"rule": alarm.rule, "level": alarm.level, "message": alarm.message.render()}
        )
    rows = frame_records(assessment.assets)
    if by_urgency:
        rows.sort(key=lambda row: row["urgency"])
    assets = [asset_document(row, alarms[row["asset_id"]], None) for row in rows]
    for asset in assets:
        asset["points"] = points.get(asset["asset_id"], [])
    return assets


def print_csv(assets: list[Document], *, with_forecast: bool) -> None:
    """One row for each asset. A forecast gives the thinnest of its points at each quantile."""
    text = io.StringIO()
    writer = csv.writer(text)
    writer.writerow(
        [
            *_CSV_FIELDS,
            *(f"years_to_limit_{name}" for name in _QUANTILES),
            *(f"api510_{name}" for name in _API_FIELDS),
            *(f"forecast_{name}_mm" for name in _QUANTILES if with_forecast),
            "alarms",
            "messages",
        ]
    )
    for asset in assets:
        cells = [
            *(asset[name] for name in _CSV_FIELDS),
            *(asset["years_to_limit"][name] for name in _QUANTILES),
            *(asset["api510"][name] for name in _API_FIELDS),
            *(_thinnest(asset, name) for name in _QUANTILES if with_forecast),
            "; ".join(f"{alarm['rule']} {alarm['level']}" for alarm in asset["alarms"]),
            " ".join(alarm["message"] for alarm in asset["alarms"]),
        ]
        writer.writerow(map(_csv_cell, cells))
    sys.stdout.flush()
    sys.stdout.buffer.write(text.getvalue().encode())
    sys.stdout.buffer.flush()


def _thinnest(asset: Document, quantile: str) -> float | None:
    return min((point["forecast_mm"][quantile] for point in asset["points"]), default=None)


def _csv_cell(value: Any) -> Any:
    """A leading apostrophe keeps a spreadsheet from running users' text as a formula."""
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, str) and value.lstrip(" ").startswith(tuple("=+-@\t\r\n")):
        return f"'{value}"
    return value


def print_report(assets: list[Document], *, with_forecast: bool) -> None:
    headings = ["Bollard", "Berth", "Size", "Status", "Wall mm", "Margin mm", "Yields at t"]
    print_table(
        [*headings, "Years p10/p50/p90", "Inspect by"], (_table_row(asset) for asset in assets)
    )
    for asset in assets:
        for alarm in asset["alarms"]:
            line = f"{asset['asset_id']}: {alarm['level']} ({alarm['rule']}). {alarm['message']}"
            shown = "".join(letter if letter.isprintable() else " " for letter in line)
            print("\n" + textwrap.fill(shown, 100, subsequent_indent="  ", break_on_hyphens=False))
    if with_forecast:
        print()
        print_table(
            ["Bollard", "Point", "Wall mm", "Forecast p10", "p50", "p90"],
            (
                (
                    asset["asset_id"],
                    point["point"] or None,
                    *map(_figure, (point["thickness_mm"], *point["forecast_mm"].values())),
                )
                for asset in assets
                for point in asset["points"]
            ),
        )
    counts = Counter(asset["status"] for asset in assets)
    print("\n" + ", ".join(f"{counts[status]} {status}" for status in STATUSES))
    print("* Sensitive size: little margin even when new.")
    print(textwrap.fill(str(CAPACITY_CAVEAT), 100))


def _table_row(asset: Document) -> list[Any]:
    return [
        asset["asset_id"],
        asset["berth"],
        f"{asset['kind']} {asset['capacity_t']:g} t{' *' if asset['sensitive'] else ''}",
        asset["status"] + (" (confirm)" if asset["confirm"] else ""),
        *(_figure(asset[name]) for name in ("thickness_mm", "margin_mm", "residual_capacity_t")),
        " / ".join(f"{years:.1f}" for years in asset["years_to_limit"].values()),
        asset["next_inspection_on"],
    ]


def _figure(value: float | None) -> str | None:
    return None if value is None else f"{value:.1f}"
