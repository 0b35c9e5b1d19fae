import math

import numpy as np
import pytest
from pytest import approx

from bollardwatch.mooring.storm.analysis import analyse
from bollardwatch.mooring.storm.case import StormCase
from bollardwatch.mooring.storm.forces import height_coefficient
from tests.mooring.cases import T, fields, run


@pytest.fixture(scope="module")
def dock():
    return run("storm")


def line(name, fairlead, bollard, stiffness_kn=1e4, **more):
    return dict(
        name=name, fairlead_m=fairlead, bollard_m=bollard, stiffness_kn=stiffness_kn, **more
    )


def pushed(lines, force_kn, heading_deg, fenders=(), **vessel):
    stated = {"speed_m_s": 10, "end_on_kn": force_kn, "beam_kn": force_kn}
    case = {
        "vessel": {"length_m": 60, "beam_m": 10, **vessel},
        "wind": {"speed_m_s": 10, "stated": stated},
        "headings_deg": [heading_deg],
        "lines": lines,
        "fenders": list(fenders),
    }
    return analyse(StormCase.model_validate(case))


BREASTS = [line("fore", [20, -5], [20, -15]), line("aft", [-20, -5], [-20, -15])]
FENDERS = [{"position_m": [x, -5], "stiffness_kn_per_m": 500} for x in (-10, 10)]


def test_wind_by_the_formula(dock):
    wind = dock.wind.by_formula
    assert (wind.end_on_kn / T, wind.beam_kn / T) == approx((26.5, 276.7), abs=0.05)


def test_the_printed_wind_force_is_that_of_58_m_s():
    wind = run("storm", wind={"speed_m_s": 58, "stated": None}, headings_deg=[0]).wind.used
    assert (wind.end_on_kn / T, wind.beam_kn / T) == approx((30, 308), abs=0.6)


def test_stated_forces_follow_the_square_of_the_speed():
    wind = run("storm", wind={"speed_m_s": 27.5}, headings_deg=[0]).wind.used
    assert wind.beam_kn / T == approx(308 / 4, abs=0.01)


def test_current_by_the_formula_and_a_note_that_less_is_used(dock):
    assert dock.current.by_formula.end_on_kn / T == approx(52.57 * 1.5 * 102 * 9 / 1000)
    assert any("current.stated" in str(note) for note in dock.notes)
    assert not any("wind.stated" in str(note) for note in dock.notes)


def test_height_bands_include_their_tops():
    assert [height_coefficient(m) for m in (15.3, 15.4, 30.5, 46)] == [1.0, 1.18, 1.18, 1.31]


def test_forces_by_heading(dock):
    wind, total = zip(*((h.wind_kn / T, h.total_kn / T) for h in dock.headings[:7]), strict=True)
    assert wind == approx((30, 68, 149, 226, 276, 301, 308), abs=1)
    assert total == approx((47, 84, 163, 237, 283, 303, 308), abs=1)


def test_required_breaking_loads(dock):
    assert [s.required_kn / T for s in dock.sizing[:5]] == approx([91, 87, 92, 182, 148], abs=1)


def test_rope_choice(dock):
    assert [s.rope.diameter_mm for s in dock.sizing[5:]] == [34, 34, 34, 46, 46]
    assert dock.sizing[3].rope is None


def test_a_line_that_no_rope_meets_is_named():
    result = run("storm", wind={"speed_m_s": 70}, headings_deg=[45])
    assert any("No listed rope" in str(note) and "FS4" in str(note) for note in result.notes)


def test_two_breast_lines_share_the_load():
    rest = pushed(BREASTS, 100, 90).intact.rests[0]
    assert rest.tensions_kn == approx([50, 50])
    assert (rest.surge_m, rest.sway_m, rest.yaw_deg) == approx((0, 50 * 10 / 1e4, 0), abs=1e-6)


def test_unequal_arms_follow_the_lever_rule():
    lines = [line("near", [10, -5], [10, -15], 1e6), line("far", [-30, -5], [-30, -15], 1e6)]
    assert pushed(lines, 100, 90).intact.rests[0].tensions_kn == approx([75, 25], rel=1e-4)


def test_parallel_lines_share_by_their_stiffness():
    lines = [*BREASTS, line("long", [0, -5], [0, -25])]
    assert pushed(lines, 100, 90).intact.rests[0].tensions_kn == approx([40, 40, 20])


def test_a_steep_line_pulls_harder_by_its_slope():
    lines = [each | {"rise_m": 10, "stiffness_kn": 1e7} for each in BREASTS]
    assert pushed(lines, 100, 90).intact.rests[0].tensions_kn[0] == approx(50 * 2**0.5, rel=1e-4)


def test_lines_cannot_push_and_fenders_cannot_pull():
    onto, off = (pushed(BREASTS, 100, heading, FENDERS).intact.rests[0] for heading in (270, 90))
    assert onto.tensions_kn + onto.fenders_kn == approx([0, 0, 50, 50])
    assert off.tensions_kn + off.fenders_kn == approx([50, 50, 0, 0])


def test_a_fender_takes_nothing_until_its_gap_closes():
    fenders = [fender | {"gap_m": 1} for fender in FENDERS]
    assert pushed(BREASTS, 100, 270, fenders).intact.rests[0].sway_m == approx(-1.1)


def test_pretension_in_calm_weather_is_shared_with_the_fenders():
    lines = [each | {"pretension_kn": 30} for each in BREASTS]
    line_kn_per_m = (1e4 + 30) / 10
    expected = 30 * 500 / (500 + line_kn_per_m)
    assert pushed(lines, 0, 0, FENDERS).intact.rests[0].tensions_kn == approx([expected] * 2)


def test_breast_lines_hold_an_end_on_load_only_by_swinging():
    rest = pushed(BREASTS, 20, 0, [f | {"stiffness_kn_per_m": 1e7} for f in FENDERS]).intact.rests[
        0
    ]
    length_m = math.hypot(10, rest.surge_m)
    assert rest.tensions_kn[0] == approx(1e4 * (length_m / 10 - 1), rel=1e-3)
    assert sum(rest.tensions_kn) * rest.surge_m / length_m == approx(20, rel=1e-3)


def test_a_layout_that_cannot_hold_says_so_and_sizes_no_rope():
    result = pushed(BREASTS, 100, 270)
    assert not result.holds_intact and result.intact.rests == [None]
    assert "cannot hold the vessel: at 270°" in str(result.notes[0])
    assert [each.required_kn for each in result.lines] == [None, None]


def test_a_line_that_must_not_break_is_named():
    result = pushed([*BREASTS, line("spare", [-21, -5], [-21, -15])], 100, 90)
    assert result.holds_intact and not result.holds
    assert str(result.notes[0]).endswith("if one of these lines breaks: fore.")


def test_a_broken_line_is_the_same_as_one_never_made_fast(dock):
    without = run("storm", lines=fields("storm")["lines"][1:])
    for broken, absent in zip(dock.damaged[0].rests, without.intact.rests, strict=True):
        assert broken.tensions_kn == approx([0, *absent.tensions_kn], abs=0.01)


def test_a_symmetric_layout_has_symmetric_tensions(dock):
    assert dock.holds
    peaks = [(each.intact_kn, each.damaged_kn) for each in dock.lines]
    assert np.array(peaks[:5]) == approx(np.array(peaks[5:]), rel=1e-5)
    assert dock.lines[0].required_kn == approx(max(2 * peaks[0][0], 1.43 * peaks[0][1]))


def test_lengthening_the_shortest_line_lowers_the_peak():
    def peak_kn(short_bollard):
        lines = fields("storm")["lines"]
        for each in lines:
            each["stiffness_kn"] = 30000
        lines[3]["bollard_m"] = short_bollard
        return max(each.required_kn for each in run("storm", lines=lines).lines)

    assert peak_kn([-70, -45]) < 0.85 * peak_kn([-54, -31])


@pytest.mark.parametrize("heading_deg", [60, 90, 110])
def test_agrees_with_moorpy(heading_deg):
    import moorpy

    lines = [
        line("head", [28, -4], [55, -20], 9e3, pretension_kn=60, rise_m=2),
        line("fore", [22, -5], [24, -18], 6e3, pretension_kn=60, rise_m=3),
        line("aft", [-25, -5], [-26, -21], 8e3, pretension_kn=60, rise_m=1),
        line("stern", [-29, -3], [-50, -19], 7e3, pretension_kn=60),
    ]
    ours = pushed(lines, 400, heading_deg)
    force_n, heading = ours.headings[0].total_kn * 1e3, math.radians(heading_deg)

    system = moorpy.System(depth=100)
    load = np.array([force_n * math.cos(heading), force_n * math.sin(heading), 0, 0, 0, 0])
    system.addBody(0, np.zeros(6), f6Ext=load, DOFs=[0, 1, 5])
    for n, each in enumerate(lines):
        start = [*each["fairlead_m"], -10]
        end = [*each["bollard_m"], -10 - each.get("rise_m", 0)]
        system.addPoint(1, start, body=1)
        system.addPoint(1, end)
        # All but weightless, so that MoorPy's catenary is a straight elastic line.
        rope = {"name": "rope", "m": 1e-3, "d_vol": 0, "w": 0.01, "EA": each["stiffness_kn"] * 1e3}
        unstretched_m = math.dist(start, end) / (1 + each["pretension_kn"] / each["stiffness_kn"])
        system.addLine(unstretched_m, rope, pointA=2 * n + 2, pointB=2 * n + 1)
    system.initialize()
    system.solveEquilibrium(tol=1e-5)

    rest, (surge, sway, *_, yaw) = ours.intact.rests[0], system.bodyList[0].r6
    assert rest.tensions_kn == approx([each.TB / 1e3 for each in system.lineList], abs=0.05)
    assert (rest.surge_m, rest.sway_m, math.radians(rest.yaw_deg)) == approx(
        (surge, sway, yaw), abs=1e-3
    )
