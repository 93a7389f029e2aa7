"""[water]"""

import re
from typing import Annotated, Any

from pydantic import BeforeValidator, Field

from flumeforce.settings.base import LONGEST, FromFit, LengthSpread, Section, Speed, in_unit, within
from flumeforce.settings.units import to_celsius, to_si
from flumeforce.water import GRAMS_PER_PSU, STANDARD_GRAVITY, water_density, water_viscosity

_IN_PSU = {"psu": 1.0, "ppt": 1.0, "‰": 1.0, "%": 10.0, "g/kg": 1 / GRAMS_PER_PSU}
_NARROWEST = 1e-5  # m, of a microfluidic channel
_SALTIEST = 42.0  # the end of the practical scale
_LEAST_SALT = 0.05  # less is a mass fraction, given by mistake


def _to_psu(value: Any) -> float:
    found = re.fullmatch(rf"(.*?)\s*({'|'.join(_IN_PSU)})\s*", str(value), re.IGNORECASE)
    salinity = to_si(found[1], "") * _IN_PSU[found[2].lower()] if found else to_si(value, "")
    if salinity and not _LEAST_SALT <= salinity <= _SALTIEST:
        raise ValueError(
            f"it must be 0, or from {_LEAST_SALT:g} to {_SALTIEST:g} psu. The ocean's is 35; "
            "for a brine, give density and viscosity"
        )
    return salinity


class Water(Section):
    stage = "waves"

    depth: Annotated[float, in_unit("m"), within(_NARROWEST, 2e4, "m")]
    depth_sd: FromFit[LengthSpread] = 0.0
    temperature: Annotated[float, BeforeValidator(to_celsius), Field(ge=0, le=40)] = 20.0
    salinity: Annotated[float, BeforeValidator(_to_psu)] | None = None
    density: FromFit[Annotated[float, in_unit("kg/m^3"), Field(gt=100, le=3e4)] | None] = None
    viscosity: Annotated[float, in_unit("m^2/s"), Field(ge=1e-8, lt=2e-4)] | None = None
    gravity: Annotated[float, in_unit("m/s^2"), within(1e-4, 1e4, "m/s²")] = STANDARD_GRAVITY
    current: Speed = 0.0
    current_sd: FromFit[Annotated[Speed, Field(ge=0)]] = 0.0
    discharge: Annotated[float, in_unit("m^3/s")] | None = None
    width: Annotated[float, in_unit("m"), within(_NARROWEST, LONGEST, "m")] | None = None

    @property
    def rho(self) -> float:
        return self.density or water_density(self.temperature, self.salinity or 0.0)

    @property
    def nu(self) -> float:
        return self.viscosity or water_viscosity(self.temperature, self.salinity or 0.0)

    @property
    def mean_current(self) -> float:
        """`current`, or the discharge over the flume's section."""
        if self.discharge is None or self.width is None:
            return self.current
        return self.discharge / (self.width * self.depth)
