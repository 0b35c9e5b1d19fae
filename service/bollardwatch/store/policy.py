"""What managers set: thresholds and unit prices."""

from bollardwatch.names import fold
from bollardwatch.rules.model import Override
from bollardwatch.store.database import Connection
from bollardwatch.store.values import json_text


def overrides(connection: Connection) -> list[Override]:
    rows = connection.execute("SELECT * FROM thresholds ORDER BY scope <> 'fleet', scope, key")
    return [Override(row["scope"], row["name"], row["settings"]) for row in rows]


def put_override(connection: Connection, override: Override) -> None:
    """One with no values is removed."""
    identity = [override.scope, fold(override.key)]
    connection.execute("DELETE FROM thresholds WHERE scope = %s AND key = %s", identity)
    if override.values:
        connection.execute(
            "INSERT INTO thresholds VALUES (%s, %s, %s, %s)",
            [*identity, override.key, json_text(dict(override.values))],
        )


def unit_prices(connection: Connection) -> dict[str, float]:
    rows = connection.execute("SELECT * FROM unit_prices ORDER BY size")
    return {row["size"]: row["price"] for row in rows}


def put_unit_price(connection: Connection, size: str, price: float | None) -> None:
    if price is None:
        connection.execute("DELETE FROM unit_prices WHERE size = %s", [size])
    else:
        connection.execute(
            "INSERT INTO unit_prices VALUES (%s, %s)"
            " ON CONFLICT (size) DO UPDATE SET price = excluded.price",
            [size, price],
        )
