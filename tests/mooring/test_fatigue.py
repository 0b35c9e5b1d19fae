import math
from itertools import pairwise

import fatpack
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx

from bollardwatch.mooring.fatigue import cycles
from bollardwatch.mooring.fatigue.chain import interlink_moment_knm
from tests.mooring.cases import run, tension_file_kn


def history(tension_kn, out_of_plane_deg=None, in_plane_deg=None, **more):
    return dict(
        tension_kn=tension_kn, out_of_plane_deg=out_of_plane_deg, in_plane_deg=in_plane_deg, **more
    )


def moment_knm(tension_kn, angle_deg, friction=0.3):
    return float(
        interlink_moment_knm(85, np.array(tension_kn), np.array(angle_deg), 0.0048, friction)
    )


def test_the_papers_chain_and_its_damage_in_tension():
    result = run("fatigue")
    assert (result.proof_load_kn, result.breaking_load_kn) == approx((4192.8, 5993.6), abs=0.05)
    in_tension = [spot.tension_damage * 1e5 for spot in result.hot_spots[:3]]
    assert in_tension == approx([9.4446, 4.7146, 1.1806], abs=1e-4)


def test_tension_alone_stands_in_the_printed_ratio_for_any_history():
    spots = run("fatigue", history=history([500, 900, 450, 2000, 700]), stress_tables=[]).hot_spots
    assert [spot.damage / spots[2].damage * 1.1806 for spot in spots] == approx(
        [9.4446, 4.7146, 1.1806], abs=3e-4
    )
    assert [spot.bending_share for spot in spots] == [0, 0, 0]


def test_the_astm_series():
    counted = cycles.count([-2, 1, -3, 5, -1, 3, -4, 4, -2])
    assert counted == {3: 0.5, 4: 1.5, 6: 0.5, 8: 1, 9: 0.5}


@pytest.mark.parametrize("tension_kn", [[], [500], [500, 2000], [500, 500, 500]])
def test_a_short_or_flat_history_does_no_damage(tension_kn):
    result = run("fatigue", history=history(tension_kn, duration_hours=1))
    assert [(spot.damage, spot.life_years) for spot in result.hot_spots] == [(0, None)] * 4


def test_the_moment_by_hand():
    # At 0.5°: P = 0.538525, a = 0.689011, b = -1.381521.
    by_hand = 354 * 0.538525 / 1.468525 * (2000 / 1011.5) ** 0.689011 * 0.85**-0.003499
    assert moment_knm(2000, 0.5, friction=1) == approx(math.pi * 85**3 / 16e6 * by_hand, rel=1e-4)


def test_the_moment_is_odd_capped_by_sliding_and_nothing_when_slack():
    assert moment_knm(2000, -0.3) == -moment_knm(2000, 0.3) < 0
    assert moment_knm(2000, 5) == approx(0.3 * 2000 * 0.085 / 2)
    assert moment_knm(-5, 1) == moment_knm(2000, 0) == 0


def test_bending_at_hot_spot_c_by_hand():
    swing = [5, -5, 5]
    result = run(
        "fatigue",
        history=history([2000] * 3, swing, swing, duration_hours=8766),
        stress_tables=[],
        chain={"c_out_of_plane_factor": 1.21},
    )
    per_modulus = 0.3 * 2e6 * 85 / 2 / (math.pi * 85**3)
    gamma = 1 + 0.9 * (2000 / 5993.6 - 0.15)
    range_mpa = 2 * per_modulus * (16 * 1.21 * gamma + 2.33 * 1.5)
    spot = result.hot_spots[2]
    assert spot.damage == approx(range_mpa**3 / 10**12.436, rel=1e-5)
    assert (spot.bending_share, spot.life_years) == approx((1, 1 / spot.damage))


def test_a_table_of_a_plane_is_interpolated_exactly_at_any_diameter():
    def plane(tension_kn, out_deg, in_deg):
        return 0.1 * tension_kn + 20 * out_deg + 5 * in_deg

    axes = {"tension_kn": [0, 700, 3000], "out_of_plane_deg": [-3, 4], "in_plane_deg": [-1, 0, 2]}
    table = plane(*np.meshgrid(*axes.values(), indexing="ij")).tolist()
    (spot,) = run(
        "fatigue",
        chain={"diameter_mm": 76},
        history=history([100, 1100, 100], [-1, 1, -1], [0, 2, 0]),
        stress_tables=[{"name": "plane", **axes, "stress_mpa": table}],
    ).hot_spots
    assert spot.stress_mpa == approx([-10, 140, -10])
    assert spot.damage == approx(150**3 / 10**12.436)
    assert spot.tension_damage == approx(100**3 / 10**12.436)


def test_a_tension_past_the_breaking_load_fails_whatever_the_damage():
    result = run("fatigue", history=history([6000, 6001, 6000]), stress_tables=[])
    assert result.damage < 1 and not result.passed


@settings(max_examples=300)
@given(st.lists(st.lists(st.integers(0, 6), max_size=8), max_size=6))
def test_pieces_count_as_the_whole(pieces):
    whole = [sample for piece in pieces for sample in piece]
    assert cycles.join(map(cycles.reduce, pieces)) == cycles.count(whole)


@pytest.mark.parametrize("name", ["chain_load_cell.txt", "fpso_line_tension.xlsx"])
def test_agrees_with_fatpack_on_public_histories(name, test_data):
    tension_kn = tension_file_kn(test_data / name)
    reversals, _ = fatpack.find_reversals(np.array(tension_kn), k=2**22)
    closed, residue = fatpack.find_rainflow_cycles(reversals)
    theirs = [(abs(a - b), 1) for a, b in closed] + [
        (abs(a - b), 0.5) for a, b in pairwise(residue)
    ]

    ours = cycles.count(tension_kn)
    assert sum(ours.values()) == sum(n for _, n in theirs) > 500
    for slope in (3, 5):
        expected = sum(n * size**slope for size, n in theirs)
        assert cycles.miner_damage(ours, 0, slope) == approx(expected, rel=1e-5)
    pieces = (tension_kn[start : start + 333] for start in range(0, len(tension_kn), 333))
    assert cycles.join(map(cycles.reduce, pieces)) == ours
