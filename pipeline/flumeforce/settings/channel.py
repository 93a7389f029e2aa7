"""[channels.<name>]"""

from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Field, model_validator

from flumeforce.errors import SettingError
from flumeforce.settings.base import (
    Count,
    Duration,
    Fraction,
    Frequency,
    FromFit,
    FromWaves,
    Length,
    LengthSpread,
    Number,
    SampleRate,
    Section,
    Size,
    Time,
    one_of,
)
from flumeforce.settings.units import unit_factor
from flumeforce.signals.amplifier import FilterType
from flumeforce.signals.rig import Resonance

SI_UNITS = {
    "elevation": "m",
    "force_x": "N",
    "force_y": "N",
    "force_z": "N",
    "moment_y": "N*m",
    "velocity_x": "m/s",
    "velocity_z": "m/s",
    "position_x": "m",
    "position_z": "m",
}


def _name_or_position(value: Any) -> Any:
    if (type(value) is int and value >= 1) or (isinstance(value, str) and value.strip()):
        return value
    raise ValueError("it must be a column's name, or its position counted from 1")


Column = Annotated[int | str, BeforeValidator(_name_or_position)]


class Calibration(Section):
    """Known loads or levels, in the channel's unit, with the readings or the records of each."""

    known: tuple[Number, ...]
    raw: tuple[Number, ...] | None = None
    files: tuple[str, ...] | None = None

    @model_validator(mode="after")
    def _pairs_up(self) -> Self:
        if (self.raw is None) == (self.files is None):
            raise SettingError("raw", "or files must be given, and only one of them.")
        if len(self.raw or self.files or ()) != len(self.known) or len(set(self.known)) < 2:
            raise SettingError("known", "needs a value for each reading, and two that differ.")
        return self


class Amplifier(Section):
    """The low-pass filter that the signal passed before it was logged."""

    type: FilterType
    order: Annotated[Count, Field(ge=1, le=10)]
    cutoff: Frequency


class Channel(Section):
    measures: Annotated[str, one_of(SI_UNITS)]
    column: Column
    file: str | None = None
    sample_rate: SampleRate | None = None
    time_column: Column | None = None
    raw_unit: str | None = None
    calibration: Calibration | None = None
    tare: str | None = None
    crosstalk: dict[str, Number] | None = None
    gain: Number | None = None
    offset: Number = 0.0
    unit: str | None = None
    x: FromWaves[Length] = 0.0
    z: FromWaves[Length | None] = None
    length: Size | None = None
    pivot: FromFit[Length | None] = None
    delay: Time = 0.0
    clock_drift: Annotated[Number, Field(gt=-0.1, lt=0.1)] = 0.0
    zero: Literal["auto", "lead_in", "drift", "mean", "none"] = "auto"
    lowpass: Frequency | None = None
    amplifier: Amplifier | None = None
    despike: bool = True
    correlation: Column | None = None
    min_correlation: Fraction = 0.7
    natural_frequency: Frequency | None = None
    damping: Fraction | None = None
    hammer_test: str | None = None
    hammer_column: Column | None = None
    gain_sd: FromWaves[Fraction] = 0.0
    delay_sd: FromWaves[Duration | None] = None
    x_sd: FromWaves[LengthSpread] = 0.0

    @model_validator(mode="after")
    def _is_consistent(self) -> Self:
        if self.calibration and (self.gain is not None or self.offset or not self.unit):
            raise SettingError("calibration", "needs `unit`, and replaces gain and offset.")
        if self.tare and self.offset:
            raise SettingError("tare", "and offset both set the zero. Keep one.")
        if self.gain == 0:
            raise SettingError("gain", "is zero, which erases the channel. Give the calibration.")
        if self.measures == "moment_y" and self.pivot is None:
            raise SettingError("pivot", "is missing. Give the z about which the moment is taken.")
        if self.measures != "moment_y" and self.pivot is not None:
            raise SettingError("pivot", 'applies only where measures = "moment_y". Remove it.')
        if self.length and (self.measures != "force_x" or self.z is None):
            raise SettingError(
                "length", 'is for a force sleeve. Give measures = "force_x" and its middle as z.'
            )
        if self.is_load and self.x:
            raise SettingError(
                "x", "is not 0, but x counts from the body. Move the gauges instead."
            )
        if self.correlation and not (self.measures.startswith("velocity") and self.despike):
            raise SettingError("correlation", "applies only to a despiked velocimeter. Remove it.")
        if self.hammer_test and (self.natural_frequency or self.damping is not None):
            raise SettingError(
                "hammer_test", "finds natural_frequency and damping. Give it or them."
            )
        if (self.natural_frequency is None) != (self.damping is None):
            raise SettingError("damping", "and natural_frequency go together. Give both.")
        if self.unit is not None:
            try:
                unit_factor(self.unit, self.si_unit)
            except ValueError as problem:
                raise SettingError(
                    "unit",
                    f"is wrong for {self.measures}: {problem}. Give the unit that the value has "
                    "after `gain`, not the logger's.",
                ) from None
        return self

    @property
    def other_files(self) -> list[str]:
        """What is read for this channel besides its own record."""
        static = self.calibration.files if self.calibration else None
        return list(filter(None, (self.tare, self.hammer_test, *(static or ()))))

    @property
    def rig(self) -> Resonance | None:
        """As declared; a hammer test gives it otherwise."""
        if self.natural_frequency is None or self.damping is None:
            return None
        return Resonance(self.natural_frequency, self.damping)

    @property
    def si_unit(self) -> str:
        return SI_UNITS[self.measures]

    @property
    def is_load(self) -> bool:
        return self.measures.startswith(("force", "moment"))
