"""The flow at the body through time, whatever kind of test it came from."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import ClassVar, NamedTuple, Protocol

import numpy as np

from flumeforce.arrays import Array, ComplexArray
from flumeforce.kinematics.flow import Flow
from flumeforce.kinematics.spectral import SpectralFlow
from flumeforce.kinematics.uniform import UniformFlow, WithLongWave
from flumeforce.loads.morison import Terms
from flumeforce.signals.filters import lowpass, lowpass_gain
from flumeforce.signals.harmonics import InstantaneousPhase
from flumeforce.signals.series import Signal

_CHUNK = 2048  # instants at a time, which keeps the depth integrals in the cache


class FlowHistory(Protocol):
    """Series are worked out on its own grid, then sampled at a channel's times."""

    is_one_cycle: ClassVar[bool]  # the grid is the mean wave, from its crest

    @property
    def phase(self) -> InstantaneousPhase | None:
        """That of the incident wave or the motion at the body, if it is periodic."""

    def evaluate(self, function: Callable[[Flow], Terms]) -> Terms: ...

    def sample(self, series: Terms, channel: Signal) -> Terms: ...

    def delayed(self, series: Array, seconds: float) -> Array: ...

    def lowpassed(self, series: Array, cutoff: float) -> Array: ...

    def in_window(self, series: Terms) -> Terms:
        """The part of the grid that stands for the window."""


@dataclass(frozen=True)
class CycleHistory:
    """The grid is one period, so the cost of the physics does not grow with the record.

    A steady flow is a cycle of one instant.
    """

    flow: Flow
    period: float
    phase: InstantaneousPhase | None = None
    is_one_cycle: ClassVar[bool] = True

    def evaluate(self, function: Callable[[Flow], Terms]) -> Terms:
        return function(self.flow)

    def sample(self, series: Terms, channel: Signal) -> Terms:
        assert self.phase
        size = self.flow.elevation.size
        before, fraction = self.phase.steps(channel, size)
        turns, sampled = before.max() // size + 1, {}
        for name, cycle in series.items():
            repeated = np.concatenate([np.tile(cycle, turns), cycle[:1]])
            sampled[name] = np.diff(repeated).take(before)
            sampled[name] *= fraction
            sampled[name] += repeated.take(before)
        return sampled

    def delayed(self, series: Array, seconds: float) -> Array:
        return self._filtered(series, lambda f: np.exp(-2j * np.pi * f * seconds))

    def lowpassed(self, series: Array, cutoff: float) -> Array:
        return self._filtered(series, lambda f: lowpass_gain(f, cutoff))

    def in_window(self, series: Terms) -> Terms:
        return series

    def _filtered(self, series: Array, response: Callable[[Array], np.ndarray]) -> Array:
        frequency = np.arange(series.size // 2 + 1) / self.period
        return np.fft.irfft(np.fft.rfft(series) * response(frequency), series.size)


class Seiche(NamedTuple):
    """A slow flow, the same at all depths: u = Re velocity shape(t) exp(2πi frequency t)."""

    velocity: complex  # m/s
    frequency: float  # Hz
    relative_sd: float = 0.0  # of the velocity
    shape: Signal | None = None  # complex and of unit r.m.s. size; 1 for a line, but not for swell

    def motion(self, times: Array) -> tuple[Array, Array]:
        """u (m/s) and du/dt (m/s²) at `times` (s)."""
        flow, rate = self.turning(times)
        return (self.velocity * flow).real, (self.velocity * rate).real

    def turning(self, times: Array) -> tuple[ComplexArray, ComplexArray]:
        """The complex flow per unit `velocity`, and its rate of change (1/s)."""
        omega = 2j * np.pi * self.frequency
        carrier = np.exp(omega * times)
        if not (shape := self.shape):
            return carrier, omega * carrier
        size, change = (
            np.interp(times, shape.times, series)
            for series in (shape.values, np.gradient(shape.values) * shape.sample_rate)
        )
        return size * carrier, (omega * size + change) * carrier


@dataclass(frozen=True)
class SampledHistory:
    """The grid is a run of instants, a little longer than the window."""

    flow_in: Callable[[int], SpectralFlow | UniformFlow]  # by segment; each takes 50 kB a wave
    segments: int
    grid: Signal  # only its clock counts
    window: tuple[float, float]
    current: float
    phase: InstantaneousPhase | None = None
    seiche: Seiche | None = None
    is_one_cycle: ClassVar[bool] = False

    def evaluate(self, function: Callable[[Flow], Terms]) -> Terms:
        parts = [function(flow) for flow in self._chunks()]
        return {name: np.concatenate([part.pop(name) for part in parts]) for name in list(parts[0])}

    def sample(self, series: Terms, channel: Signal) -> Terms:
        times, grid = channel.times, self.grid.times
        return {name: np.interp(times, grid, values) for name, values in series.items()}

    def delayed(self, series: Array, seconds: float) -> Array:
        times = self.grid.times
        return np.interp(times - seconds, times, series)

    def lowpassed(self, series: Array, cutoff: float) -> Array:
        return lowpass(series, self.grid.sample_rate, cutoff)

    def in_window(self, series: Terms) -> Terms:
        return {k: self.grid.with_values(v).between(*self.window).values for k, v in series.items()}

    def _chunks(self) -> Iterator[Flow]:
        done = 0
        for flow in map(self.flow_in, range(self.segments)):
            for first in range(0, flow.elevation.size, _CHUNK):
                part = flow.part(slice(first, first + _CHUNK))
                instants = slice(done, done := done + part.elevation.size)
                if self.seiche:
                    yield WithLongWave(part, *self.seiche.motion(self.grid.part(instants).times))
                else:
                    yield part
