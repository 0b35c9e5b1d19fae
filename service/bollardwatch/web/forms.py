"""Fields of HTML forms, where a box that was left empty arrives as an empty string."""

import math
from datetime import date
from typing import Annotated

from fastapi import Depends, Form, Request

from bollardwatch.errors import Refused
from bollardwatch.text import Text

#: The use case says what is wrong with an empty one, in the user's language.
Typed = Annotated[str, Form()]


def typed_number(text: str, label: Text | str) -> float | None:
    if not text.strip():
        return None
    try:
        value = float(text)
    except ValueError:
        value = math.nan
    if not math.isfinite(value):
        raise Refused(Text("{label}: {text} is not a number.", label=label, text=text[:40]))
    return value


def typed_day(text: str) -> date | None:
    if not text.strip():
        return None
    try:
        return date.fromisoformat(text.strip())
    except ValueError:
        raise Refused(
            Text("{text} is not a date. Write one such as 2031-03-25.", text=text[:40])
        ) from None


async def _texts(request: Request) -> dict[str, str]:
    form = await request.form()
    return {name: value for name, value in form.items() if isinstance(value, str)}


#: The whole of a form whose fields are too many to name one by one.
TypedForm = Annotated[dict[str, str], Depends(_texts)]
