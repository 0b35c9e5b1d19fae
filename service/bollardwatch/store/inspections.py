"""The entries that have come from the inspector's form."""

from datetime import datetime
from uuid import UUID

from bollardwatch.store.database import Connection, Row


def get(connection: Connection, inspection_id: UUID) -> Row | None:
    return connection.execute(
        "SELECT i.*, a.asset_id FROM inspections i JOIN assets a ON a.id = i.asset WHERE i.id = %s",
        [inspection_id],
    ).fetchone()


def insert(
    connection: Connection,
    inspection_id: UUID,
    asset_key: str,
    *,
    import_id: int | None,
    sha256: str,
    entered_at: datetime,
    actor: str,
    now: datetime,
) -> bool:
    """Whether it is new."""
    return bool(
        connection.execute(
            "INSERT INTO inspections (id, asset, import_id, sha256, entered_at, received_at, actor)"
            " SELECT %s, id, %s, %s, %s, %s, %s FROM assets WHERE key = %s ON CONFLICT DO NOTHING",
            [inspection_id, import_id, sha256, entered_at, now, actor, asset_key],
        ).rowcount
    )
