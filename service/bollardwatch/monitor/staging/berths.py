"""Which of the register's berths a feed's rows bear on."""

from collections.abc import Collection

from bollardwatch.monitor.staging.model import some
from bollardwatch.names import fold
from bollardwatch.store import aliases
from bollardwatch.store.database import Connection
from bollardwatch.text import Text


def match_berths(connection: Connection, names: Collection[str]) -> tuple[set[str], list[Text]]:
    """The keys of the berths that those names mean, and a warning of the names that mean none."""
    resolved = aliases.resolve(connection, {fold(name) for name in names})
    unknown = {name for name in names if resolved[fold(name)] is None}
    warning = Text(
        "Berths that are not in the register ({count}): {berths}. Their rows are kept, and count "
        "once the berth is registered or given an alias.",
        count=len(unknown),
        berths=some(unknown),
    )
    return {key for key in resolved.values() if key}, [warning] if unknown else []
