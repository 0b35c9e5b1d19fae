"""Small files, built in memory and read as an upload would be."""

from datetime import UTC, datetime
from io import BytesIO
from zoneinfo import ZoneInfo

from openpyxl import Workbook

from bollardwatch.intake.options import options_from_json
from bollardwatch.intake.reader import read
from bollardwatch.intake.report import checked_to_json

SEOUL = ZoneInfo("Asia/Seoul")
NOW = datetime(2026, 1, 1, tzinfo=UTC)
HEADINGS = "asset_id,point,measured_at,thickness_mm\n"


def checked_of(data, kind="readings", zone=SEOUL, **options):
    data = data.encode() if isinstance(data, str) else data
    return read(kind, data, filename="file", zone=zone, now=NOW, options=options_from_json(options))


def check(data, kind="readings", zone=SEOUL, **options):
    """The `check` document."""
    return checked_to_json(checked_of(data, kind, zone, **options), zone=zone)


def columns(document, *names):
    return [tuple(row[name] for name in names) for row in document["rows"]]


def walls(document):
    return [
        (asset, point, at[:10], mm)
        for asset, point, at, mm in columns(
            document, "asset_id", "point", "measured_at", "thickness_mm"
        )
    ]


def reasons(document, outcome="rejected"):
    return {note["row"]: note["reason"] for note in document[outcome]}


def workbook(change=None, **sheets):
    """`change` gets the workbook before it is saved."""
    book = Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    if change:
        change(book)
    file = BytesIO()
    book.save(file)
    return file.getvalue()
