"""How large a file may be. Each limit is well above real use: a million readings fit."""

from bollardwatch.errors import TooLarge
from bollardwatch.text import Text

MAX_BYTES = 200_000_000
#: JSON is held whole while it is parsed, at several times its size.
MAX_JSON_BYTES = 50_000_000
MAX_UNZIPPED_BYTES = 800_000_000
MAX_ROWS = 2_000_000
MAX_COLUMNS = 500
#: Rows times columns, empty cells included.
MAX_CELLS = 30_000_000
MAX_SHEETS = 500
MAX_NAME_CHARACTERS = 200
MAX_TEXT_CHARACTERS = 4000


def check_bytes(size: int, limit: int) -> None:
    if size > limit:
        raise TooLarge(
            Text(
                "The file is larger than {limit_mb} MB. Split it into smaller files.",
                limit_mb=limit // 1_000_000,
            )
        )


def check_shape(rows: int, columns: int) -> None:
    if rows > MAX_ROWS:
        raise TooLarge(
            Text("The file has more than {limit:,} rows. Split it up.", limit=MAX_ROWS)
        )
    if columns > MAX_COLUMNS:
        raise TooLarge(
            Text(
                "The file has more than {limit:,} columns. Delete those to the right of the table.",
                limit=MAX_COLUMNS,
            )
        )
    if rows * columns > MAX_CELLS:
        raise TooLarge(
            Text(
                "The file has more than {limit:,} cells. Split it up, or delete unused columns.",
                limit=MAX_CELLS,
            )
        )
