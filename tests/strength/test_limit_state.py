"""The figures printed in the Korean study of standard bollards and mooring posts."""

import math

import pytest

from bollardwatch.strength import limit_state as state


def test_design_moments():
    assert state.design_moment_knm("bollard", 35, 230, 175) == pytest.approx(141.750)
    assert state.design_moment_knm("post", 35, 260, 175) == pytest.approx(121.625)


@pytest.mark.parametrize(
    ("diameter_mm", "wall_mm", "moment_knm", "printed_mpa", "yield_wall_mm"),
    [
        (300, 25, 141.750, 126.93, 14.07),
        (300, 20, 121.625, 131.45, 11.43),
        (450, 39, 570, 146.44, 25.02),
    ],
)
def test_bending(diameter_mm, wall_mm, moment_knm, printed_mpa, yield_wall_mm):
    bore_mm = diameter_mm - 2 * wall_mm
    # The post's 131.45 is printed one unit low in its last digit.
    stress_mpa = state.bending_stress_mpa(moment_knm, bore_mm, wall_mm)
    assert stress_mpa == pytest.approx(printed_mpa, abs=0.015)
    assert round(state.yield_wall_mm(moment_knm, bore_mm, 245), 2) == yield_wall_mm


@pytest.mark.parametrize(
    ("capacity_t", "diameter_mm", "wall_mm", "stress_mpa"),
    # The last is misprinted as 37.72, though the study's text calls it larger than 38.90.
    [(150, 550, 49, 38.90), (150, 550, 40, 46.81), (100, 450, 39, 39.72)],
)
def test_shear(capacity_t, diameter_mm, wall_mm, stress_mpa):
    bore_mm = diameter_mm - 2 * wall_mm
    assert round(state.shear_stress_mpa(capacity_t, bore_mm, wall_mm), 2) == stress_mpa


def test_the_exact_tube_is_about_a_fifth_less_stressed():
    inertia_mm4 = math.pi / 4 * (150**4 - 125**4)
    exact_mpa = state.exact_bending_stress_mpa(141.75, 250, 25)
    assert exact_mpa == pytest.approx(141.75e6 * 150 / inertia_mm4)
    assert exact_mpa / 126.93 == pytest.approx(0.8, abs=0.02)


def test_residual_capacity_scales_the_rating_to_yield():
    as_new_t = state.residual_capacity_t(35, 141.75, 250, 25, 245)
    assert as_new_t == pytest.approx(35 * 245 / 126.93, abs=0.01)
    assert state.residual_capacity_t(35, 141.75, 250, 14.07, 245) == pytest.approx(35, abs=0.02)
