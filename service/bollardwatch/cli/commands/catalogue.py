"""bollardwatch catalogue"""

from typing import Annotated, Literal

import typer

from bollardwatch.cli.output import print_json, print_table, remark


def register(app: typer.Typer) -> None:
    app.command()(catalogue)


def catalogue(
    output: Annotated[Literal["table", "json"], typer.Option("--format")] = "table",
) -> None:
    """List the standard sizes with their nominal and limit walls."""
    from bollardwatch.strength.catalogue import CATALOGUE

    sizes = [
        {
            "kind": size.kind,
            "capacity_t": size.capacity_t,
            "diameter_mm": size.diameter_mm,
            "nominal_mm": size.nominal_mm,
            "t_min_mm": size.t_min_mm,
            "margin_mm": size.margin_mm,
            "sensitive": size.is_sensitive(),
            "moment_knm": size.moment_knm and round(size.moment_knm, 3),
            "moment_derived": size.moment_derived,
        }
        for size in CATALOGUE.values()
    ]
    if output == "json":
        print_json(sizes)
        return
    print_table(list(sizes[0]), ([_shown(value) for value in size.values()] for size in sizes))
    remark(
        "t_min is first yield under the rated pull, with no safety factor. A derived moment is the "
        "one at which t_min just yields. The anchor bolts or the concrete can fail first."
    )


def _shown(value: object) -> str:
    if isinstance(value, bool):
        return "yes" if value else "no"
    return f"{value:g}" if isinstance(value, float) else str(value)
