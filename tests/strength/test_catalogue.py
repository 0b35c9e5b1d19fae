import pytest

from bollardwatch.errors import Refused
from bollardwatch.strength.catalogue import CATALOGUE, section
from bollardwatch.strength.limit_state import bending_stress_mpa, shear_stress_mpa
from bollardwatch.strength.ship_pull import largest_ship_gt, required_pull_t

# Rating, diameter, then the nominal wall and t_min of the bollard and of the post.
PRINTED = [
    (5, 150, (20, 7), None), (10, 200, (20, 8), None), (15, 250, (20, 8), (20, 7)),
    (25, 300, (21, 10), (20, 9)), (35, 300, (25, 15), (20, 12)), (50, 350, (29, 17), (27, 15)),
    (70, 400, (33, 19), (30, 17)), (100, 450, (39, 26), (35, 21)), (150, 550, (49, 31), (40, 24)),
    (200, 600, None, (43, 22)),
]  # fmt: skip


def test_the_seventeen_sizes_are_as_printed():
    printed = {
        (kind, rating): (diameter, *walls)
        for rating, diameter, *both in PRINTED
        for kind, walls in zip(("bollard", "post"), both, strict=True)
        if walls
    }
    sections = {size: section(*size) for size in CATALOGUE}
    assert {k: (s.diameter_mm, s.nominal_mm, s.t_min_mm) for k, s in sections.items()} == printed
    assert sections == CATALOGUE


def test_only_the_35_t_sizes_are_sensitive():
    sensitive = [size for size, one in CATALOGUE.items() if one.is_sensitive()]
    assert sensitive == [("bollard", 35), ("post", 35)]
    assert CATALOGUE["bollard", 25].is_sensitive(11)


def test_at_t_min_every_size_holds_and_bending_governs():
    known = [size for size, one in CATALOGUE.items() if not one.moment_derived]
    assert known == [("bollard", 35), ("bollard", 100), ("post", 35)]
    for one in CATALOGUE.values():
        stress_mpa = bending_stress_mpa(one.moment_knm, one.bore_mm, one.t_min_mm)
        assert (stress_mpa == pytest.approx(245)) if one.moment_derived else stress_mpa < 245
        assert shear_stress_mpa(one.capacity_t, one.bore_mm, one.t_min_mm) < stress_mpa


@pytest.mark.parametrize(
    ("drawing", "t_min_mm"),
    [
        ({"t_min_mm": 16.5}, 16.5),
        ({"yield_mpa": 200}, 17),  # (∛(250³ + 32 · 141.75e6 / 200π) − 250) / 2 = 16.9
        ({"nominal_mm": 30}, 16),
        ({"nominal_mm": 21}, 15),
        ({"nominal_mm": 21, "diameter_mm": 300}, 14),
    ],
)
def test_a_drawing_overrides_the_catalogue(drawing, t_min_mm):
    assert section("bollard", 35, **drawing).t_min_mm == t_min_mm


def test_a_size_outside_the_catalogue_needs_its_drawing():
    assert section("bollard", 40, nominal_mm=25, diameter_mm=300, moment_knm=141.75).t_min_mm == 15
    assert section("bollard", 40, nominal_mm=25, t_min_mm=14).bore_mm is None


@pytest.mark.parametrize(
    ("drawing", "cause"),
    [
        ({}, "not in the catalogue"),
        ({"nominal_mm": 25, "diameter_mm": 300}, "not in the catalogue"),
        ({"nominal_mm": 25, "t_min_mm": 25}, "at its limit when new"),
        ({"nominal_mm": 25, "t_min_mm": 10, "diameter_mm": 30}, "half of diameter_mm"),
        ({"nominal_mm": float("nan"), "t_min_mm": 10}, "nominal_mm must be above zero"),
    ],
)
def test_a_section_is_never_guessed(drawing, cause):
    with pytest.raises(Refused, match=cause):
        section("bollard", 40, **drawing)


def test_pull_by_ship_size_has_inclusive_bounds_and_an_end():
    sizes_gt = (200, 201, 5_000, 5_001, 100_000, 250_000, 250_001)
    assert [required_pull_t("bollard", gt) for gt in sizes_gt] == [5, 15, 35, 50, 100, 200, None]
    assert [required_pull_t("post", gt) for gt in sizes_gt] == [15, 15, 50, 70, 200, 250, None]
    assert [largest_ship_gt("bollard", t) for t in (4.9, 34.9, 35, 999)] == [0, 2000, 5000, 250_000]
