"""A floating berth's result as tables."""

from bollardwatch.mooring.pontoon.analysis import Bending, PontoonResult
from bollardwatch.mooring.result import Cell, Table, check_table, force
from bollardwatch.text import Text


def tables(result: PontoonResult) -> list[Table]:
    hulls = {Text("Rigid hull"): result.rigid}
    if result.flexible:
        hulls[Text("Flexible hull")] = result.flexible
    columns = [_column(bending) for bending in hulls.values()]
    shown = [
        Table(
            Text("Wave bending"),
            ["", *hulls],
            [[label, *(column[label] for column in columns)] for label in columns[0]],
        ),
        Table(
            Text("Wave load"),
            ["q = ρgBH/2", "k = 2π/λ", Text("Rise of the hull"), Text("Classic moment, 2q/k²")],
            [
                [
                    f"{result.load_amplitude_kn_per_m:,.2f} kN/m",
                    f"{result.wave_number_per_m:.5f} /m",
                    f"{result.rise_m:.3f} m",
                    _moment(result.classic_moment_knm),
                ]
            ],
        ),
    ]
    return [*shown, check_table(result.checks)] if result.checks else shown


def _moment(moment_knm: float) -> str:
    return f"{moment_knm:,.0f} kN·m ({moment_knm / 1e3:,.2f} MN·m)"


def _column(bending: Bending) -> dict[Text, Cell]:
    column: dict[Text, Cell] = {
        Text("Hogging moment"): _moment(bending.hogging_knm),
        Text("Sagging moment"): _moment(bending.sagging_knm),
        Text("Peak moment, from amidships"): f"±{bending.peaks.moment_at_m:.1f} m",
        Text("Peak shear"): force(bending.peaks.shear_kn),
        Text("Peak shear, from amidships"): f"±{bending.peaks.shear_at_m:.1f} m",
    }
    if search := bending.search:
        column |= {
            Text("Worst wavelength for moment"): f"{search.worst_moment.wavelength_m:.2f} m",
            Text("Moment at that wavelength"): _moment(search.worst_moment.moment_knm),
            Text("Worst wavelength for shear"): f"{search.worst_shear.wavelength_m:.2f} m",
            Text("Shear at that wavelength"): force(search.worst_shear.shear_kn),
        }
    return column
