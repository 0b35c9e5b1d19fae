"""How templates show numbers, times and links. What is missing shows as a dash."""

import math
from datetime import date, datetime
from urllib.parse import quote
from zoneinfo import ZoneInfo

from bollardwatch.rules.model import HORIZON_YEARS
from bollardwatch.strength.catalogue import KIND_NAMES
from bollardwatch.text import Text

MISSING = "–"


def number(value: float | None, digits: int = 1) -> str:
    """
    >>> number(-1234.56)
    '−1,234.6'
    """
    if value is None or not math.isfinite(value):
        return MISSING
    return f"{value:,.{digits}f}".replace("-", "−")


def figure(value: float | None, digits: int = 2) -> str:
    """With no more decimals than it needs.

    >>> figure(35.0), figure(14.07)
    ('35', '14.07')
    """
    shown = number(value, digits)
    return shown.rstrip("0").removesuffix(".") if "." in shown else shown


def wall(value_mm: float | None) -> str:
    """One decimal, or two where it has them: 1.96 must not read as the 2.0 of a threshold."""
    shown = number(value_mm, 2)
    return shown.removesuffix("0")


def years(value: float | None) -> str:
    if value is not None and value >= HORIZON_YEARS:
        return f"{HORIZON_YEARS}+"
    return number(value, 1 if value is None or value < 20 else 0)


def day(value: date | None, zone: ZoneInfo) -> str:
    if isinstance(value, datetime):
        value = value.astimezone(zone).date()
    return value.isoformat() if value else MISSING


def moment(value: datetime | None, zone: ZoneInfo) -> str:
    return f"{value.astimezone(zone):%Y-%m-%d %H:%M}" if value else MISSING


def segment(name: str) -> str:
    """An id or a berth as the end of a path. A browser would tidy away a bare "a/../b"."""
    return quote(name, safe="")


def exact(value: object) -> str:
    """As the value of a form's field: no separators, and no digit lost."""
    if value is None:
        return ""
    return repr(value).removesuffix(".0") if isinstance(value, float) else str(value)


def size_name(key: str) -> Text:
    """Of a size as `size_key` writes it."""
    kind, _, rating = key.partition(":")
    names = {str(known): name for known, name in KIND_NAMES.items()}
    return Text("{rating} t {kind}", rating=rating, kind=names.get(kind, kind))
