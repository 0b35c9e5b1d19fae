"""Figures as tables show them. What is missing stays None."""


def decimal(value: float | None, digits: int = 1) -> str | None:
    return None if value is None else f"{value:,.{digits}f}"


def millimetres(value_mm: float | None) -> str | None:
    """A second decimal only where there is one, so that a margin just under 2 never reads 2.0.

    >>> millimetres(1.96), millimetres(4.7)
    ('1.96', '4.7')
    """
    return None if value_mm is None else f"{value_mm:.2f}".removesuffix("0")
