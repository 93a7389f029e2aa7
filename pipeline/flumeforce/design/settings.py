"""The design file."""

import math
from pathlib import Path
from typing import Annotated, Self

from pydantic import Field, ValidationError, model_validator

from flumeforce.campaign.mistakes import explain
from flumeforce.campaign.toml_file import read_toml
from flumeforce.errors import CampaignError, SettingError
from flumeforce.settings.analysis import Theory
from flumeforce.settings.base import (
    Fraction,
    Length,
    Number,
    Section,
    Size,
    Speed,
    Time,
    in_unit,
)
from flumeforce.water import STANDARD_GRAVITY

Period = Annotated[Time, Field(gt=0)]
Positive = Annotated[Number, Field(gt=0)]
Coefficient = Annotated[Number, Field(ge=0)]
Stress = Annotated[float, in_unit("Pa"), Field(gt=0)]
Volume = Annotated[float, in_unit("m^3"), Field(gt=0)]
Point = tuple[Length, Length, Length]
_MOST_PARTS = 1000


class Site(Section):
    depth: Size
    density: Annotated[float, in_unit("kg/m^3"), Field(gt=100)] = 1025.0
    viscosity: Annotated[float, in_unit("m^2/s"), Field(gt=0)] = 1.2e-6
    gravity: Annotated[float, in_unit("m/s^2"), Field(gt=0)] = STANDARD_GRAVITY
    current: Speed = 0.0
    slope: Fraction = 0.0


class Wave(Section):
    height: Size
    period: Period
    theory: Theory = "auto"
    heading: Annotated[float, in_unit("rad"), Field(ge=-math.tau, le=math.tau)] = 0.0
    curling: Fraction | None = None


class Coefficients(Section):
    CD: Coefficient | None = None
    CM: Coefficient | None = None
    CL: Coefficient | None = None
    campaign: str | None = None
    scale: Positive = 1.0


class Pile(Section):
    """A pile, or one step of a stepped pile."""

    diameter: Size | None = None
    width: Size | None = None
    length: Size | None = None
    x: Length = 0.0
    y: Length = 0.0
    bottom: Length | None = None
    top: Length | None = None

    @model_validator(mode="after")
    def _has_one_section(self) -> Self:
        if (self.width or self.length) if self.diameter else not (self.width and self.length):
            raise SettingError("diameter", "or width and length must be given, not both.")
        return self


class Tube(Section):
    start: Point
    end: Point
    diameter: Size


class Pipe(Section):
    diameter: Size
    length: Size = 1.0


class LargeBody(Section):
    volume: Volume
    centre: Length
    CM: Coefficient
    CM_z: Coefficient


class Hull(Section):
    length: Size
    beam: Size
    draft: Size


class Sea(Section):
    height: Size | None = None
    peak_period: Period | None = None
    enhancement: Annotated[Number, Field(ge=1)] = 3.3
    measured: str | None = None

    @model_validator(mode="after")
    def _has_one_spectrum(self) -> Self:
        if (
            (self.height or self.peak_period)
            if self.measured
            else not (self.height and self.peak_period)
        ):
            raise SettingError("measured", "or height and peak_period must be given, not both.")
        return self


class Response(Section):
    natural_period: Period
    damping: Annotated[Fraction, Field(ge=0.002)]
    stiffness: Annotated[float, in_unit("N/m"), Field(gt=0)]


class Strength(Section):
    section_modulus: Volume
    yield_stress: Stress
    buckling_stress: Stress | None = None


class Design(Section):
    title: str = ""
    water: Site
    wave: Wave
    coefficients: Coefficients = Field(default_factory=Coefficients)
    piles: tuple[Pile, ...] = ()
    members: tuple[Tube, ...] = ()
    pipes: tuple[Pipe, ...] = ()
    bodies: tuple[LargeBody, ...] = ()
    hull: Hull | None = None
    sea: Sea | None = None
    response: Response | None = None
    strength: Strength | None = None

    @model_validator(mode="after")
    def _is_of_a_workable_size(self) -> Self:
        counts = {key: len(getattr(self, key)) for key in ("piles", "members", "pipes", "bodies")}
        if (total := sum(counts.values())) > _MOST_PARTS:
            raise SettingError(
                max(counts, key=lambda key: counts[key]),
                f"brings the parts to {total}, and the limit is {_MOST_PARTS}. Split the design.",
            )
        return self

    @model_validator(mode="after")
    def _stands_in_the_water(self) -> Self:
        bed = -self.water.depth * (1 + 1e-9)
        if not (self.piles or self.members or self.pipes or self.bodies or self.hull):
            raise SettingError(
                "piles", "is missing. Add [[piles]], [[members]], [[pipes]], [[bodies]] or [hull]."
            )
        if self.sea and not (self.piles or self.members):
            raise SettingError("sea", "loads piles and members only. Add one, or remove it.")
        wrong = {
            "piles": [
                not bed <= (low := bed if p.bottom is None else p.bottom)
                or (p.top is not None and p.top <= low)
                for p in self.piles
            ],
            "members": [min(m.start[2], m.end[2]) < bed or m.start == m.end for m in self.members],
            "pipes": [pipe.diameter >= -bed for pipe in self.pipes],
            "bodies": [not bed < body.centre < 0 for body in self.bodies],
        }
        axis = f"z points up from still water, so the bed is at {-self.water.depth:g} m."
        for name, faults in wrong.items():
            if any(faults):
                raise SettingError(
                    f"{name}[{faults.index(True) + 1}]",
                    f"has no length, or does not fit the water. {axis}",
                )
        if self.hull and self.hull.draft >= -bed:
            raise SettingError("hull.draft", "reaches the bed.")
        return self


def load_design(path: Path) -> Design:
    try:
        return Design.model_validate(read_toml(path))
    except ValidationError as error:
        lines = (f"{path.name}: {key} {problem}" for key, problem in explain(error, Design)[:6])
        raise CampaignError("\n".join(lines)) from None
