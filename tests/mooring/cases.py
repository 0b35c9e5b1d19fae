"""Cases for the calculators: the examples, with changes laid over them."""

import tomllib
from functools import cache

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


@cache
def tension_file_kn(path):
    if path.suffix == ".txt":
        counts = (float(line.split(",")[4]) for line in path.read_text().splitlines())
        return [0.00223 * (count - 7970) for count in counts]
    import pandas as pd

    return pd.read_excel(path)["FAIR"].tolist()


def beam_plan(wind_m_s=40, **changes):
    """Square to the wind, each end takes half of 500 kN at 40 m/s. A-1 has two of the lines."""

    def line(name, x_m, asset_id, stiffness_kn):
        place = {"fairlead_m": [x_m, -5], "asset_id": asset_id}
        return {"name": name, "stiffness_kn": stiffness_kn, **place}

    stated = {"speed_m_s": 40, "end_on_kn": 0, "beam_kn": 500}
    return {
        "vessel": {"length_m": 60, "beam_m": 10},
        "wind": {"speed_m_s": wind_m_s, "stated": stated},
        "headings_deg": [90],
        "bollards": [
            {"asset_id": "A-1", "position_m": [-20, -15]},
            {"asset_id": "A-2", "position_m": [20, -15]},
        ],
        "lines": [
            line("aft 1", -20, "A-1", 20_000),
            line("aft 2", -20, "a-1", 20_000),
            line("fore", 20, "A-2", 40_000),
        ],
    } | changes
