"""Single facts about the whole database."""

from typing import Any

from psycopg.types.json import Jsonb

from bollardwatch.store.database import Connection, one


def get(connection: Connection, name: str) -> Any:
    return one(connection, "SELECT value FROM facts WHERE name = %s", [name])


def put(connection: Connection, name: str, value: Any) -> None:
    connection.execute(
        "INSERT INTO facts VALUES (%s, %s) ON CONFLICT (name) DO UPDATE SET value = excluded.value",
        [name, Jsonb(value)],
    )
