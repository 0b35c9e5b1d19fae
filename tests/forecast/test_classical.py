import numpy as np
import pytest

from bollardwatch.forecast.api510 import api510
from bollardwatch.forecast.classical import classical_walls_mm
from bollardwatch.forecast.inputs import to_years
from tests.forecast.histories import history_of

INCH_MM = 25.4


def test_the_published_api_510_case():
    years = to_years(["1991-01-01", "1995-05-01", "1998-10-01", "2003-05-01"])
    history = history_of([[(years, np.array([0.500, 0.492, 0.477, 0.454]) * INCH_MM)]])
    history.t_min_mm[:] = 0.395 * INCH_MM
    result = api510(history)
    assert round(result.long_term[0] / INCH_MM, 3) == 0.004
    assert round(result.short_term[0] / INCH_MM, 3) == 0.005
    # The publication divides by the rounded rate; unrounded, it is 11.75.
    assert result.remaining_life_years[0] == pytest.approx(11.8, abs=0.06)


def test_nominal_stands_in_for_a_missing_first_reading():
    result = api510(history_of([[([2020], [21.0])]] * 2, installed=[2000, np.nan]))
    assert result.long_term == pytest.approx([0.2, np.nan], nan_ok=True)
    assert result.remaining_life_years == pytest.approx([30, np.nan], nan_ok=True)
    assert np.isnan(result.short_term).all()


def test_the_shortest_life_is_reported_and_a_growing_wall_has_none():
    years = [2020, 2025]
    thin, fast, growing = (years, [18.1, 18.0]), (years, [23.0, 21.0]), (years, [20.0, 20.5])
    result = api510(history_of([[thin, fast], [growing], [], [(years, [14.0, 14.5])]]))
    assert result.point.tolist() == [1, 2, -1, 3]
    assert result.remaining_life_years == pytest.approx([15, np.nan, np.nan, 0], nan_ok=True)


def test_the_classical_lines_against_hand_figures_and_polyfit():
    years, walls = [2010, 2016, 2020], [23.0, 22.8, 22.0]
    found = classical_walls_mm(history_of([[(years, walls)]]), np.array([0]), np.array([2030.0]))
    assert {method: wall_mm[0] for method, wall_mm in found.items()} == pytest.approx(
        {
            "api510": 20.0,
            "long_term": 21.0,
            "from_nominal": 20.5,
            "least_squares": np.polyval(np.polyfit(years, walls, 1), 2030),
        }
    )
