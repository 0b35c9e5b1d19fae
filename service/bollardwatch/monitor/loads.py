"""Load-cell histories: what imports, undo and reassessment call."""

import pandas as pd

from bollardwatch.errors import Refused
from bollardwatch.monitor.staging.model import Arrival, Staged
from bollardwatch.store.assets import Berths
from bollardwatch.store.database import Connection
from bollardwatch.text import Text


def stage(arrival: Arrival) -> Staged:
    raise Refused(Text("Load histories cannot be stored yet."))


def undo(connection: Connection, import_id: int) -> tuple[int, set[str]]:
    """How many samples no longer count, and the keys of their berths."""
    raise Refused(Text("Load histories cannot be stored yet."))


def load_evidence(
    connection: Connection, berths: Berths, now: object
) -> tuple[pd.DataFrame | None, pd.DataFrame | None]:
    """`Evidence.peak_loads` and `Evidence.load_cycles` of the assets in service there."""
    return None, None
