"""[simulation]: the recipe from which `flumeforce simulate` writes records."""

from typing import Annotated, Literal

from pydantic import Field

from flumeforce.settings.analysis import Theory
from flumeforce.settings.base import (
    Count,
    Duration,
    Fraction,
    Frequency,
    Number,
    Section,
    Size,
    Time,
    in_unit,
)


class Simulation(Section):
    stage = "report"

    height: Size | None = None
    amplitude: Size | None = None
    period: Annotated[Time, Field(gt=0)] | None = None
    theory: Theory | None = None
    wavelength: Size | None = None
    potential: tuple[Literal["force_x", "force_y", "force_z", "moment_y"], ...] = ()
    near_bed_alpha: Number = 0.0
    near_bed_beta: Number = 0.0
    CF: Number = 0.0
    transverse: tuple[Number, ...] = ()
    variation: Annotated[Number, Field(ge=0)] = 0.0
    logger: Literal["csv", "tab", "kyowa"] = "csv"
    CD: Number = 1.0
    CD_exponent: Annotated[Number, Field(ge=-2, le=2)] = 0.0
    CM: Number = 2.0
    CD_z: Number | None = None
    CM_z: Number | None = None
    CL: Number = 0.0
    seed: Count = 0
    sample_rate: Frequency = 100.0
    duration: Annotated[Time, Field(gt=0)] = 30.0
    lead_in: Duration = 3.0
    ramp: Annotated[Number, Field(ge=0)] = 3.0
    noise: Fraction = 0.01
    offset: Annotated[Number, Field(ge=0)] = 0.1
    bits: Annotated[int, Field(ge=4, le=32)] = 14
    reflection: Fraction = 0.0
    reflection_phase: Annotated[float, in_unit("rad")] = 1.0
    free_harmonic: Fraction = 0.0
    free_harmonic_phase: Annotated[float, in_unit("rad")] = 0.0
    return_current: bool | None = None
    ringing_frequency: Frequency | None = None
    ringing_damping: Annotated[Fraction, Field(gt=0)] = 0.03
    timing_error: Time = 0.0
    timing_sd: Duration = 0.0
