"""When two spellings of an id, a berth or a point are the same name."""

import unicodedata

_PLAIN = str.maketrans(
    dict.fromkeys("\u2010\u2011\u2012\u2013\u2014\u2212", "-")
    | dict.fromkeys("\u200b\u200c\u200d\ufeff", "")
)


def fold(name: str) -> str:
    """The name without letter case, character width, typographic dashes or stray spaces.

    >>> fold(" Ｂ–01 ") == fold("b-01")
    True
    """
    if not name.isascii():
        name = unicodedata.normalize("NFKC", name).translate(_PLAIN)
    return " ".join(name.casefold().split())
