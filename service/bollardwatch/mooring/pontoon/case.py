"""The inputs of a floating berth's wave bending."""

from typing import Annotated, Self

from pydantic import Field, model_validator

from bollardwatch.mooring.case import Case, Strength
from bollardwatch.text import Text

MOST_WAVES_ALONG_HULL = 100

Wavelength = Annotated[float, Field(ge=0.1, le=5000)]


class FloatingHull(Case):
    length_m: float = Field(ge=1, le=10_000)
    beam_m: float = Field(ge=0.5, le=2000)
    #: EI. With it the hull is also analysed as flexible.
    stiffness_knm2: float | None = Field(default=None, ge=100, le=1e20)


class DesignWave(Case):
    height_m: float = Field(ge=0, le=40)
    length_m: Wavelength
    #: The shortest and longest wavelength to search for the worst, at the same height.
    search_m: list[Wavelength] | None = Field(default=None, min_length=2, max_length=2)
    water_kg_per_m3: float = Field(default=1025, ge=900, le=1300)

    @model_validator(mode="after")
    def _search_rises(self) -> Self:
        if self.search_m and self.search_m[0] >= self.search_m[1]:
            raise ValueError(Text("the values of {field} must rise", field="search_m"))
        return self

    @property
    def shortest_m(self) -> float:
        return min([self.length_m, *(self.search_m or [])])


class HullCapacity(Case):
    """What is left for waves, after the still-water moment and shear."""

    hogging_knm: float | None = Field(default=None, ge=0.001, le=1e12)
    sagging_knm: float | None = Field(default=None, ge=0.001, le=1e12)
    shear_kn: Strength | None = None


class PontoonCase(Case):
    hull: FloatingHull
    wave: DesignWave
    capacity: HullCapacity = HullCapacity()

    @model_validator(mode="after")
    def _waves_are_not_ripples(self) -> Self:
        least_m = self.hull.length_m / MOST_WAVES_ALONG_HULL
        if self.wave.shortest_m < least_m:
            raise ValueError(
                Text(
                    "wave.length_m and wave.search_m must be {least_m:g} or more for this hull",
                    least_m=least_m,
                )
            )
        return self
