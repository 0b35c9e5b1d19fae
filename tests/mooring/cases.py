"""Cases for the calculators: the examples, with changes laid over them."""

import tomllib

from bollardwatch.mooring.calculators import CALCULATORS, example

T = 9.80665
KGF = T / 1000


def fields(kind, **changes):
    """A change to a table is merged into it; None takes a field out."""
    case = tomllib.loads(example(kind))
    for name, change in changes.items():
        merged = case.get(name, {}) | change if isinstance(change, dict) else change
        case[name] = _without_none(merged) if isinstance(merged, dict) else merged
    return _without_none(case)


def _without_none(table):
    return {name: value for name, value in table.items() if value is not None}


def run(kind, **changes):
    calculator = CALCULATORS[kind]
    return calculator.analyse(calculator.case.model_validate(fields(kind, **changes)))


def tension_file_kn(path):
    if path.suffix == ".txt":
        counts = (float(line.split(",")[4]) for line in path.read_text().splitlines())
        return [0.00223 * (count - 7970) for count in counts]
    import pandas as pd

    return pd.read_excel(path)["FAIR"].tolist()
