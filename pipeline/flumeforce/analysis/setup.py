"""What the analysis is told of a test. Each step's setup adds to that of the step before.

All values are SI. x runs with the waves from the body, and z points up from still water.
"""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import TYPE_CHECKING, Literal, Self

import numpy as np
from numpy.typing import ArrayLike

from flumeforce.analysis.gaps import Fault
from flumeforce.arrays import Array
from flumeforce.fitting.least_squares import Limits
from flumeforce.kinematics.damping import laminar_damping
from flumeforce.kinematics.dispersion import wave_number
from flumeforce.kinematics.linear import linear_wave
from flumeforce.kinematics.stretching import Stretching
from flumeforce.kinematics.trains import Train
from flumeforce.kinematics.wave import RegularWave, WaveProblem
from flumeforce.loads.bodies.body import Body
from flumeforce.settings.support import Rod
from flumeforce.signals.crossings import Crossing

if TYPE_CHECKING:
    from flumeforce.analysis.kinds.kind import Kind

DEFAULT_REFLECTION = 0.05  # what a good absorber leaves


@lru_cache(64)
def _free_wave_number(period: float, depth: float, gravity: float, current: float) -> float:
    return float(wave_number(period, depth, gravity=gravity, current=current))


@dataclass(frozen=True, kw_only=True)
class WaveSetup:
    """For finding the window and the waves in it."""

    kind: "Kind"
    depth: float
    gravity: float
    current: float
    current_is_discharge: bool  # then it falls as the depth rises
    width: float | None
    viscosity: float  # kinematic
    return_current: bool | None  # None where it is not known
    reflection: float | None  # the r.m.s. size of one that is not measured, if it is declared
    beach: float | None  # its x
    body: Body | None
    measures: Mapping[str, str]  # by channel: "elevation", "force_x", ...
    x: Mapping[str, float]  # by channel
    z: Mapping[str, float | None]
    files: Mapping[str, str | None]  # None for the run's own
    gain_sd: Mapping[str, float]  # relative
    x_sd: Mapping[str, float]
    delay_sd: Mapping[str, float | None]
    measured_kinematics: bool
    chooses_line: bool  # the user has left open which sensors separate the incident wave
    gauge: str | None  # gives the wave, unless several give the incident wave; or the motion
    inline_load: str | None  # gives C_D and C_M
    incident: tuple[str, ...]  # the gauges that separate the incident wave
    pair: tuple[str, str] | None  # the gauges that give the celerity
    window: tuple[float, float] | None
    discard: tuple[int, int]
    crossing: Crossing
    lost: tuple[Fault, ...] = ()  # the record's long gaps, once it has been read

    def measuring(self, measures: str) -> list[str]:
        return [name for name, own in self.measures.items() if own == measures]

    def first(self, measures: str) -> str | None:
        return next(iter(self.measuring(measures)), None)

    @property
    def wave_gauges(self) -> tuple[str, ...]:
        return self.incident or ((self.gauge,) if self.gauge else ())

    @property
    def is_driven(self) -> bool:
        """Whether the body moves, and not the water."""
        return bool(self.gauge and self.measures[self.gauge].startswith("position"))

    @property
    def axis(self) -> str:
        """Of the in-line load: "x", or "z" in a vertical oscillation."""
        return "z" if self.gauge and self.measures[self.gauge].endswith("_z") else "x"

    @property
    def load_channels(self) -> list[str]:
        return [name for name, own in self.measures.items() if own.startswith(("force", "moment"))]

    @property
    def velocimeter_channels(self) -> list[str]:
        return [name for name in map(self.first, ("velocity_x", "velocity_z")) if name]

    def linear_wave_number(self, period: ArrayLike, *, direction: int = 1) -> Array:
        """The size of k (rad/m) on the current; `direction` is -1 for a reflected wave."""
        return wave_number(
            period, self.depth, gravity=self.gravity, current=direction * self.current
        )

    def wave_problem(self, height: float, period: float) -> WaveProblem:
        closed = bool(self.return_current)
        return WaveProblem(height, period, self.depth, self.current, self.gravity, None, closed)

    def linear_wave(self, period: float) -> RegularWave:
        """Of unit height."""
        return linear_wave(self.wave_problem(1.0, period))

    def free_train(
        self, amplitude: complex, harmonic: int, period: float, *, direction: int = 1
    ) -> Train:
        """A linear wave at a `harmonic` of `period`; `direction` is -1 for a reflected one."""
        k = direction * _free_wave_number(
            period / harmonic, self.depth, self.gravity, direction * self.current
        )
        return Train(amplitude, harmonic, k, 2 * np.pi * harmonic / period - k * self.current)

    def damped(self, k: ArrayLike, omega: ArrayLike) -> np.ndarray:
        """The complex wave number between the flume's walls, if their distance is known."""
        if self.width is None:
            return np.asarray(k)
        rate = laminar_damping(
            k, omega, depth=self.depth, width=self.width, viscosity=self.viscosity
        )
        return np.asarray(k) + (1 - 1j) * rate

    @property
    def unmeasured_reflection(self) -> float:
        """The r.m.s. size to reckon with where the sensors cannot separate it."""
        return DEFAULT_REFLECTION if self.reflection is None else self.reflection

    def is_unsynchronised(self, clocks: Mapping[str, str]) -> bool:
        """Whether nothing ties the in-line load's time to that of the flow."""
        flow = self.measuring("velocity_x")[:1] if self.measured_kinematics else self.wave_gauges
        if not (self.inline_load and flow):
            return False
        names = (self.inline_load, *flow)
        is_declared = any(self.delay_sd[name] is not None for name in names)
        return not is_declared and clocks.get(self.inline_load) != clocks.get(flow[0])

    def shares_file(self, channel: str, other: str) -> bool:
        return self.files[channel] == self.files[other]

    @property
    def reference_level(self) -> float:
        """The z at which u_max is taken."""
        return self.body.reference_level(self.depth) if self.body else 0.0

    def level_of(self, channel: str) -> float:
        z = self.z[channel]
        return self.reference_level if z is None else z

    def deepened(self, factor: float) -> Self:
        current = self.current / factor if self.current_is_discharge else self.current
        return replace(self, depth=self.depth * factor, current=current)


@dataclass(frozen=True, kw_only=True)
class FlowSetup(WaveSetup):
    """For working out the flow at the body."""

    theory: str
    wavelength: float | Literal["measured"] | None
    reflection_source: Literal["auto", "beach", "body"]
    total_acceleration: bool
    stretching: Stretching | None
    band: tuple[float, float] | None  # Hz

    @property
    def feels_many_levels(self) -> bool:
        return bool(self.body and self.body.spans_depth)

    def stretching_of(self, wave: RegularWave) -> Stretching:
        """By default a theory stands as it is, but Higuchi's hangs from the surface."""
        body = self.body
        hangs = wave.deep and body and body.spans_depth and body.feels_moving_surface
        return self.stretching or ("hanging" if hangs else "none")

    def sampled_stretching(self, *, measured: bool) -> Stretching:
        """For kinematics from the surface's record or, if `measured`, from a velocimeter's."""
        follows = not measured and (self.body is None or self.body.feels_moving_surface)
        return self.stretching or ("wheeler" if follows else "vertical")


@dataclass(frozen=True, kw_only=True)
class FitSetup(FlowSetup):
    """For the coefficients and their uncertainty."""

    density: float
    pivots: Mapping[str, float | None]  # by channel: the z about which a moment is taken
    inline_limits: Limits
    vertical_limits: Limits
    proximity: str
    depth_sd: float
    current_sd: float
    diameter_sd: float
    mass: float | None  # what moves with the load cell
    mass_sd: float
    rod: Rod | None
    sleeves: Mapping[str, Body]  # by channel: the length of the pile that it feels

    @property
    def feels_many_levels(self) -> bool:
        return super().feels_many_levels or bool(self.rod)
