"""The undisturbed flow at the body."""

from dataclasses import dataclass, field
from math import nan, tau
from typing import NamedTuple

from flumeforce.analysis.channels import NOT_STORED
from flumeforce.analysis.history import FlowHistory
from flumeforce.arrays import Array
from flumeforce.kinematics.trains import WaveField
from flumeforce.kinematics.validity import Excess
from flumeforce.signals.series import Signal


class FlowCycle(NamedTuple):
    """One period from the crest, at the body's reference level; SI."""

    phase: Array
    elevation: Array
    u: Array
    w: Array
    du_dt: Array
    dw_dt: Array


class SampledMotion(NamedTuple):
    """Velocities (m/s) at the reference level, where they come from the records themselves."""

    u: Signal
    w: Signal
    u_peaks: Array  # the largest size in each wave
    w_peaks: Array
    band: tuple[float, float]  # Hz


class VelocimeterCheck(NamedTuple):
    """A velocimeter's u against theory at its own place."""

    ratio: float  # of the amplitudes
    lag: float  # s
    r_squared: float
    measured: Signal
    theory: Signal


@dataclass(frozen=True)
class FlowResult:
    """Speeds are in m/s, at the body's reference level."""

    current: float
    u_max: float
    w_max: float = nan
    theory: str = ""  # a wave theory's name, or "measured"
    wave_number: float = nan  # rad/m, at the main period
    return_current: float = nan  # what a closed flume adds to `current` below the troughs
    amplitude: float = nan  # m; of the displacement in an oscillation
    wave_field: WaveField | None = None
    cycle: FlowCycle | None = None
    sampled: SampledMotion | None = None
    velocimeter: VelocimeterCheck | None = None
    excess: Excess | None = None  # how far the theory is past its range
    history: FlowHistory | None = field(default=None, metadata=NOT_STORED)

    @property
    def wavelength(self) -> float:
        return tau / self.wave_number
