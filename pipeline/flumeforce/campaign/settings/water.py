"""[water]"""

from typing import Annotated

from pydantic import BeforeValidator, Field

from flumeforce.campaign.settings.base import LengthSpread, Section, Size, Speed, in_unit
from flumeforce.campaign.units import to_celsius
from flumeforce.water import STANDARD_GRAVITY, fresh_water_density, fresh_water_viscosity


class Water(Section):
    depth: Size
    depth_sd: LengthSpread = 0.0
    temperature: Annotated[float, BeforeValidator(to_celsius), Field(ge=0, le=40)] = 20.0
    density: Annotated[float, in_unit("kg/m^3"), Field(gt=100)] | None = None
    viscosity: Annotated[float, in_unit("m^2/s"), Field(gt=0, lt=2e-4)] | None = None
    gravity: Annotated[float, in_unit("m/s^2"), Field(gt=0)] = STANDARD_GRAVITY
    current: Speed = 0.0
    current_sd: Annotated[Speed, Field(ge=0)] = 0.0
    discharge: Annotated[float, in_unit("m^3/s")] | None = None
    width: Size | None = None

    @property
    def rho(self) -> float:
        return self.density or fresh_water_density(self.temperature)

    @property
    def nu(self) -> float:
        return self.viscosity or fresh_water_viscosity(self.temperature)

    @property
    def mean_current(self) -> float:
        """`current`, or the discharge over the flume's section."""
        if self.discharge is None or self.width is None:
            return self.current
        return self.discharge / (self.width * self.depth)
