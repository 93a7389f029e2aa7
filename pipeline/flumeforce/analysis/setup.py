"""What the analysis is told of a test. Each step's setup adds to that of the step before.

All values are SI. x runs with the waves from the body, and z points up from still water.
"""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Literal, NamedTuple, Self

from numpy.typing import ArrayLike

from flumeforce.arrays import Array
from flumeforce.fitting.least_squares import Limits
from flumeforce.kinematics.dispersion import wave_number
from flumeforce.kinematics.wave import WaveProblem
from flumeforce.loads.bodies.body import Body
from flumeforce.signals.crossings import Crossing

if TYPE_CHECKING:
    from flumeforce.analysis.kinds.kind import Kind


@dataclass(frozen=True, kw_only=True)
class WaveSetup:
    """For finding the window and the waves in it."""

    kind: "Kind"
    depth: float
    gravity: float
    current: float
    current_is_discharge: bool  # then it falls as the depth rises
    width: float | None
    measures: Mapping[str, str]  # by channel: "elevation", "force_x", ...
    x: Mapping[str, float]  # by channel
    gauge: str | None  # gives the wave, unless several give the incident wave
    inline_load: str | None  # gives C_D and C_M
    incident: tuple[str, ...]  # the gauges that separate the incident wave
    pair: tuple[str, str] | None  # the gauges that give the celerity
    window: tuple[float, float] | None
    discard: tuple[int, int]
    crossing: Crossing

    def measuring(self, measures: str) -> list[str]:
        return [name for name, own in self.measures.items() if own == measures]

    def first(self, measures: str) -> str | None:
        return next(iter(self.measuring(measures)), None)

    @property
    def wave_gauges(self) -> tuple[str, ...]:
        return self.incident or ((self.gauge,) if self.gauge else ())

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
        return WaveProblem(height, period, self.depth, self.current, self.gravity)

    def deepened(self, factor: float) -> Self:
        current = self.current / factor if self.current_is_discharge else self.current
        return replace(self, depth=self.depth * factor, current=current)


@dataclass(frozen=True, kw_only=True)
class FlowSetup(WaveSetup):
    """For working out the flow at the body."""

    body: Body | None
    z: Mapping[str, float | None]  # by channel
    theory: str
    wavelength: float | Literal["measured"] | None
    reflection_source: Literal["auto", "beach", "body"]
    total_acceleration: bool
    measured_kinematics: bool
    band: tuple[float, float] | None  # Hz

    @property
    def reference_level(self) -> float:
        """The z at which u_max is taken."""
        return self.body.reference_level(self.depth) if self.body else 0.0

    def level_of(self, channel: str) -> float:
        z = self.z[channel]
        return self.reference_level if z is None else z


class SensorErrors(NamedTuple):
    """A channel's declared standard uncertainties."""

    gain: float  # relative
    delay: float | None  # s
    x: float  # m


@dataclass(frozen=True, kw_only=True)
class FitSetup(FlowSetup):
    """For the coefficients and their uncertainty."""

    density: float
    viscosity: float  # kinematic
    pivots: Mapping[str, float | None]  # by channel: the z about which a moment is taken
    inline_limits: Limits
    vertical_limits: Limits
    proximity: str
    depth_sd: float
    current_sd: float
    diameter_sd: float
    sensor_errors: Mapping[str, SensorErrors]  # by channel
