"""A bollard's margin and residual capacity, step by step, so that an engineer can check them."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any

from bollardwatch.strength import limit_state
from bollardwatch.strength.catalogue import Section
from bollardwatch.text import Text
from bollardwatch.web.formats import figure, number, wall


@dataclass(frozen=True)
class Step:
    name: Text
    #: The formula with its numbers filled in, or where the figure comes from.
    how: Text | str
    result: str


def working(asset: Mapping[str, Any], reading: Mapping[str, Any] | None) -> list[Step]:
    """`asset` is as `get_asset` gives it, and `reading` is the one that sets its margin."""
    section: Section = asset["section"]
    steps = list(_limit_steps(section, stated=asset["drawing_t_min_mm"] is not None))
    if asset["thickness_mm"] is not None:
        steps += _margin_steps(asset, reading)
    if asset["residual_capacity_t"] is not None and asset["thickness_mm"] > 0:
        steps += _capacity_steps(section, asset["thickness_mm"], asset["residual_capacity_t"])
    return steps


def _limit_steps(section: Section, *, stated: bool) -> Iterator[Step]:
    bore_mm, moment_knm = section.bore_mm, section.moment_knm
    source = Text("From the drawing") if stated else Text("From the catalogue")
    if bore_mm is not None and moment_knm is not None:
        sizes = f"d = D − 2T = {figure(section.diameter_mm)} − 2 × {figure(section.nominal_mm)}"
        yield Step(Text("Bore"), sizes, f"{figure(bore_mm)} mm")
        if section.moment_derived:
            how = Text("M is not published: taken as the moment at which t_min just yields")
        else:
            how = Text("M under the rated pull of {rating:g} t", rating=section.capacity_t)
        yield Step(Text("Design moment"), how, f"{figure(moment_knm)} kN·m")
        wall_mm = limit_state.yield_wall_mm(moment_knm, bore_mm, section.yield_mpa)
        if not section.moment_derived:
            d = figure(bore_mm)
            formula = (
                f"(∛(32M / (π·fy) + d³) − d) / 2 = (∛(32 × {figure(moment_knm)}×10⁶ / "
                f"(π × {figure(section.yield_mpa)}) + {d}³) − {d}) / 2"
            )
            yield Step(Text("Wall at first yield"), formula, f"{number(wall_mm, 2)} mm")
            if not stated and 0 <= section.t_min_mm - round(wall_mm, 6) < 1:
                source = Text("Rounded up to a whole millimetre")
    yield Step(Text("Limit wall, t_min"), source, f"{figure(section.t_min_mm)} mm")


def _margin_steps(asset: Mapping[str, Any], reading: Mapping[str, Any] | None) -> Iterator[Step]:
    how = "t"
    if reading and reading["coating_mm"]:
        how = f"t = {figure(reading['thickness_mm'], 3)} − {figure(reading['coating_mm'], 3)}"
    name = Text("Thinnest wall, less any coating")
    yield Step(name, how, f"{wall(asset['thickness_mm'])} mm")
    difference = f"t − t_min = {wall(asset['thickness_mm'])} − {figure(asset['t_min_mm'])}"
    yield Step(Text("Margin"), difference, f"{wall(asset['margin_mm'])} mm")


def _capacity_steps(section: Section, wall_mm: float, residual_t: float) -> Iterator[Step]:
    bore_mm, moment_knm = section.bore_mm, section.moment_knm
    if bore_mm is None or moment_knm is None:
        return
    outer, d = figure(bore_mm + 2 * wall_mm), figure(bore_mm)
    z = number(limit_state.modulus_mm3(bore_mm, wall_mm), 0)
    formula = f"Z = π/32 · ((d + 2t)³ − d³) = π/32 × ({outer}³ − {d}³)"
    yield Step(Text("Section modulus"), formula, f"{z} mm³")
    stress = number(limit_state.bending_stress_mpa(moment_knm, bore_mm, wall_mm))
    formula = f"σ = M / Z = {figure(moment_knm)}×10⁶ / {z}"
    yield Step(Text("Bending stress at the rated pull"), formula, f"{stress} MPa")
    exact = number(limit_state.exact_bending_stress_mpa(moment_knm, bore_mm, wall_mm))
    how = Text("For comparison only: the lower modulus above governs")
    yield Step(Text("The same, with the exact modulus of a tube"), how, f"{exact} MPa")
    formula = f"P · fy / σ = {figure(section.capacity_t)} × {figure(section.yield_mpa)} / {stress}"
    yield Step(Text("Residual capacity"), formula, f"{number(residual_t)} t")
