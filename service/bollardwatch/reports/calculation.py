"""The strength calculation with its numbers filled in, so that a reader can check it by hand."""

from typing import NamedTuple

from bollardwatch.strength import limit_state
from bollardwatch.strength.catalogue import Section
from bollardwatch.text import Text


class Step(NamedTuple):
    name: Text
    formula: str
    numbers: Text | str
    result: str


def calculation(size: Section, wall_mm: float | None) -> list[Step]:
    """From the section to the margin and the residual capacity. None is a wall never measured."""
    steps = [] if size.bore_mm is None else _section_steps(size, size.bore_mm)
    source: Text | str = Text("From the drawing")
    if size.bore_mm is not None and size.moment_knm is not None:
        yields_mm = limit_state.yield_wall_mm(size.moment_knm, size.bore_mm, size.yield_mpa)
        source = Text(
            "σ reaches {stress:g} MPa at a wall of {wall:.2f} mm",
            stress=size.yield_mpa,
            wall=yields_mm,
        )
    steps.append(Step(Text("Limit t_min"), "t_min", source, f"{size.t_min_mm:g} mm"))
    if wall_mm is not None:
        steps.append(
            Step(
                Text("Measured margin"),
                "t - t_min",
                f"{wall_mm:g} - {size.t_min_mm:g}",
                f"{round(wall_mm - size.t_min_mm, 6):g} mm",
            )
        )
        steps += _stress_steps(size, wall_mm)
    return steps


def _section_steps(size: Section, bore_mm: float) -> list[Step]:
    source = (
        Text("Derived: the moment at which t_min just yields")
        if size.moment_derived
        else Text("At the rated pull of {rating:g} t", rating=size.capacity_t)
    )
    return [
        Step(
            Text("Bore"),
            "d = D - 2T",
            f"{size.diameter_mm:g} - 2 × {size.nominal_mm:g}",
            f"{bore_mm:g} mm",
        ),
        Step(Text("Design moment"), "M", source, f"{size.moment_knm:,.2f} kN·m"),
    ]


def _stress_steps(size: Section, wall_mm: float) -> list[Step]:
    bore_mm, moment_knm = size.bore_mm, size.moment_knm
    if bore_mm is None or moment_knm is None or wall_mm <= 0:
        return []
    modulus_mm3 = limit_state.modulus_mm3(bore_mm, wall_mm)
    stress_mpa = limit_state.bending_stress_mpa(moment_knm, bore_mm, wall_mm)
    exact_mpa = limit_state.exact_bending_stress_mpa(moment_knm, bore_mm, wall_mm)
    residual_t = limit_state.residual_capacity_t(
        size.capacity_t, moment_knm, bore_mm, wall_mm, size.yield_mpa
    )
    return [
        Step(
            Text("Section modulus"),
            "Z = π/32 × ((d + 2t)³ - d³)",
            f"π/32 × ({bore_mm + 2 * wall_mm:g}³ - {bore_mm:g}³)",
            f"{modulus_mm3:,.0f} mm³",
        ),
        Step(
            Text("Bending stress"),
            "σ = M / Z",
            f"{moment_knm * 1e6:,.0f} / {modulus_mm3:,.0f}",
            f"{stress_mpa:,.1f} MPa",
        ),
        Step(
            Text("Stress in an exact tube"),
            "",
            Text("For comparison only; it does not govern"),
            f"{exact_mpa:,.1f} MPa",
        ),
        Step(
            Text("Residual capacity"),
            "P × fy / σ",
            f"{size.capacity_t:g} × {size.yield_mpa:g} / {stress_mpa:,.1f}",
            f"{residual_t:,.1f} t",
        ),
    ]
