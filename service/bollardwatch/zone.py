"""The port's time zone, in which files are read and times are shown."""

import os
from functools import cache
from zoneinfo import ZoneInfo

from bollardwatch.errors import Refused
from bollardwatch.text import Text


def port_zone(name: str | None = None) -> ZoneInfo:
    """The named zone, else that of BOLLARDWATCH_TIMEZONE, else the machine's."""
    name = name or os.environ.get("BOLLARDWATCH_TIMEZONE")
    if not name:
        return _machine_zone()
    try:
        return ZoneInfo(name)
    except (KeyError, ValueError, OSError):
        raise Refused(
            Text("{name} is not a time zone. Write one such as Asia/Seoul.", name=name)
        ) from None


@cache
def _machine_zone() -> ZoneInfo:
    from tzlocal import get_localzone

    try:
        return get_localzone()
    except (KeyError, ValueError) as error:
        raise Refused(
            Text("The machine's time zone is unknown. Set BOLLARDWATCH_TIMEZONE.")
        ) from error
