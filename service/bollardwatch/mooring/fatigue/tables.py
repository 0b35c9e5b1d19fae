"""A fatigue result as tables."""

from bollardwatch.mooring.fatigue.analysis import FatigueResult, HotSpotDamage
from bollardwatch.mooring.result import Cell, Table, force
from bollardwatch.text import Text

_METHODS = {"factored": Text("Factored stresses"), "principal_stress": Text("Principal stress")}


def tables(result: FatigueResult) -> list[Table]:
    return [
        Table(
            Text("Miner's sum by hot spot"),
            [
                Text("Hot spot"),
                Text("Stress method"),
                Text("Cycles counted"),
                Text("Largest range"),
                Text("Miner's sum"),
                Text("From tension"),
                Text("From bending"),
                Text("Fatigue life, years"),
            ],
            [_row(spot) for spot in result.hot_spots],
        ),
        Table(
            Text("Chain strength"),
            [Text("Proof load, grade R3"), Text("Breaking load")],
            [[force(result.proof_load_kn), force(result.breaking_load_kn)]],
        ),
    ]


def _row(spot: HotSpotDamage) -> list[Cell]:
    def part(damage: float, share: float | None) -> str:
        return f"{damage:.4e}" + ("" if share is None else f" ({share:.0%})")

    return [
        spot.hot_spot,
        _METHODS[spot.method],
        f"{sum(counted.cycles for counted in spot.cycles):,.1f}",
        f"{spot.cycles[-1].range_mpa:,.1f} MPa" if spot.cycles else None,
        f"{spot.damage:.4e}",
        part(spot.tension_damage, spot.tension_share),
        part(spot.bending_damage, spot.bending_share),
        None if spot.life_years is None else f"{spot.life_years:,.4g}",
    ]
