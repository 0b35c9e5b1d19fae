"""The name under which a report or an export is saved."""

import re
from datetime import datetime

from bollardwatch.monitor.service import Service


def file_name(service: Service, subject: str, extension: str, now: datetime) -> str:
    """Such as bollardwatch-fleet-2026-01-31.pdf. Simulated data says so, wherever the file goes."""
    plain = re.sub(r"\W+", "-", subject)[:60]
    label = "simulated-" if service.is_demo() else ""
    return f"bollardwatch-{label}{plain}-{service.day_of(now)}.{extension}"
