"""[water]"""

import re
from typing import Annotated, Any

from pydantic import BeforeValidator, Field

from flumeforce.settings.base import (
    LONGEST,
    FromFit,
    LengthSpread,
    Section,
    Speed,
    in_unit,
    setting,
    within,
)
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

    depth: Annotated[float, in_unit("m"), within(_NARROWEST, 20000.0, "m")] = setting(
        "Depth", "Of the still water, such as 55 cm"
    )
    depth_sd: FromFit[LengthSpread] = setting(
        "Depth uncertainty", "Standard uncertainty of the depth", 0.0
    )
    temperature: Annotated[float, BeforeValidator(to_celsius), Field(ge=0, le=40)] = setting(
        "Temperature", "In °C; gives the density and viscosity", 20.0
    )
    salinity: Annotated[float, BeforeValidator(_to_psu)] | None = setting(
        "Salinity", "In psu: 35 for the ocean, and none for fresh water", None
    )
    density: FromFit[Annotated[float, in_unit("kg/m^3"), Field(gt=100, le=30000.0)] | None] = (
        setting("Density", "Replaces that from the temperature and salinity", None)
    )
    viscosity: Annotated[float, in_unit("m^2/s"), Field(ge=1e-08, lt=0.0002)] | None = setting(
        "Viscosity", "Kinematic; replaces that from the temperature", None
    )
    gravity: Annotated[float, in_unit("m/s^2"), within(0.0001, 10000.0, "m/s²")] = setting(
        "Gravity", "The acceleration of free fall", STANDARD_GRAVITY
    )
    current: Speed = setting("Current", "Mean velocity of the water, positive with the waves", 0.0)
    current_sd: FromFit[Annotated[Speed, Field(ge=0)]] = setting(
        "Current uncertainty", "Standard uncertainty of the current", 0.0
    )
    discharge: Annotated[float, in_unit("m^3/s")] | None = setting(
        "Discharge", "Such as 75 l/s; with the width, it gives the current", None
    )
    width: Annotated[float, in_unit("m"), within(_NARROWEST, LONGEST, "m")] | None = setting(
        "Flume width", "From wall to wall", None
    )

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
