"""[analysis] and [fit]"""

from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, model_validator

from flumeforce.errors import SettingError
from flumeforce.kinematics.theories import LINEAR_THEORIES, THEORY_NAMES
from flumeforce.settings.base import (
    LONGEST,
    SHORTEST,
    Count,
    Frequency,
    FromIngest,
    FromKinematics,
    FromReport,
    Number,
    Section,
    Time,
    one_of,
)
from flumeforce.settings.units import to_si

Theory = Annotated[str, one_of(THEORY_NAMES)]
_NARROWEST = 1e-9  # of a coefficient's range


def _length_or_measured(value: Any) -> Any:
    if value == "measured" or SHORTEST <= (value := to_si(value, "m")) <= LONGEST:
        return value
    raise ValueError(f'it must be a length from {SHORTEST:g} to {LONGEST:g} m, or "measured"')


class Analysis(Section):
    stage = "waves"

    theory: Theory = "auto"
    interaction: bool = True
    wavelength: (
        Annotated[float | Literal["measured"], BeforeValidator(_length_or_measured)] | None
    ) = None
    window: tuple[Time, Time] | None = None
    discard: tuple[Count, Count] = (2, 1)
    crossing: Literal["up", "down"] = "up"
    gauge: str | None = None
    load: FromIngest[str | None] = None
    incident: tuple[str, ...] | None = None
    pair: tuple[str, str] | None = None
    reflection_source: FromKinematics[Literal["auto", "beach", "body"]] = "auto"
    acceleration: FromKinematics[Literal["local", "total"]] = "local"
    stretching: Literal["wheeler", "vertical", "none"] | None = None
    kinematics: Literal["theory", "measured"] = "theory"
    band: FromKinematics[tuple[Frequency, Frequency] | None] = None

    @model_validator(mode="after")
    def _is_consistent(self) -> Self:
        for key, limits in (("window", self.window), ("band", self.band)):
            if limits and limits[0] >= limits[1]:
                raise SettingError(key, "ends before it starts. Write [lowest, highest].")
        if len(self.incident or ()) == 1:
            raise SettingError("incident", "needs two or more gauges, or [] to separate nothing.")
        if self.wavelength is not None and self.theory not in LINEAR_THEORIES:
            raise SettingError("wavelength", 'needs theory = "linear" or "deep". Set one of them.')
        return self


def _fixed_or_bounded(value: Any) -> Any:
    limits = value if isinstance(value, list | tuple) else [value, value]
    if len(limits) != 2 or to_si(limits[0], "") > to_si(limits[1], ""):
        raise ValueError("it must be a number, which fixes it, or [lowest, highest]")
    if 0 < to_si(limits[1], "") - to_si(limits[0], "") < _NARROWEST:
        raise ValueError(f"its ends must be {_NARROWEST:g} or more apart. One number fixes it")
    return limits


Limit = Annotated[tuple[Number, Number], BeforeValidator(_fixed_or_bounded)]


class FitSettings(Section):
    stage = "fit"

    CD: Limit | None = None
    CM: Limit | None = None
    CD_z: Limit | None = None
    CM_z: Limit | None = None
    proximity: Literal["auto", "none", "bed", "surface"] = "auto"
    joint_by: FromReport[str | None] = None

    @property
    def inline_limits(self) -> dict[str, tuple[float, float]]:
        return _by_term(self.CD, self.CM)

    @property
    def vertical_limits(self) -> dict[str, tuple[float, float]]:
        return _by_term(self.CD_z, self.CM_z)


def _by_term(drag: Limit | None, inertia: Limit | None) -> dict[str, tuple[float, float]]:
    return {term: limit for term, limit in (("drag", drag), ("inertia", inertia)) if limit}
