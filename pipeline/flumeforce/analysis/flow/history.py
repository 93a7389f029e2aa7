"""The flow at the body through time, whatever kind of test it came from."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import ClassVar, Protocol

import numpy as np

from flumeforce.arrays import Array
from flumeforce.kinematics.flow import Flow, RegularFlow
from flumeforce.kinematics.spectral import SpectralFlow
from flumeforce.kinematics.uniform import UniformFlow
from flumeforce.loads.morison import Terms
from flumeforce.signals.filters import lowpass, lowpass_gain
from flumeforce.signals.harmonics import Carrier
from flumeforce.signals.series import Signal

_CHUNK = 2048  # instants at a time, which keeps the depth integrals in the cache


class FlowHistory(Protocol):
    """Series are worked out on its own grid, then sampled at a channel's times."""

    is_one_cycle: ClassVar[bool]  # the grid is the mean wave, from its crest

    @property
    def carrier(self) -> Carrier | None:
        """The incident wave's phase at the body, if the waves are regular."""

    @property
    def lead(self) -> float:
        """How far (s) `sample` moves the grid ahead of the gauge."""

    def evaluate(self, function: Callable[[Flow], Terms]) -> Terms: ...

    def sample(self, series: Terms, channel: Signal) -> Terms: ...

    def delayed(self, series: Array, seconds: float) -> Array: ...

    def lowpassed(self, series: Array, cutoff: float) -> Array: ...

    def counted(self, series: Terms) -> Terms:
        """The part of the grid that stands for the window."""


@dataclass(frozen=True)
class PeriodicHistory:
    """The grid is one period, so the cost of the physics does not grow with the record."""

    flow: RegularFlow
    carrier: Carrier  # the incident wave's phase at the body
    lead: float
    is_one_cycle: ClassVar[bool] = True

    def evaluate(self, function: Callable[[Flow], Terms]) -> Terms:
        return function(self.flow)

    def sample(self, series: Terms, channel: Signal) -> Terms:
        before, fraction = self.carrier.steps(channel, self.flow.phase.size)
        turns, sampled = before.max() // self.flow.phase.size + 1, {}
        for name, cycle in series.items():
            repeated = np.concatenate([np.tile(cycle, turns), cycle[:1]])
            sampled[name] = np.diff(repeated).take(before)
            sampled[name] *= fraction
            sampled[name] += repeated.take(before)
        return sampled

    def delayed(self, series: Array, seconds: float) -> Array:
        return self._filtered(series, np.exp(-2j * np.pi * self._frequencies * seconds))

    def lowpassed(self, series: Array, cutoff: float) -> Array:
        return self._filtered(series, lowpass_gain(self._frequencies, cutoff))

    def counted(self, series: Terms) -> Terms:
        return series

    @property
    def _frequencies(self) -> Array:
        return np.arange(self.flow.phase.size // 2 + 1) / self.flow.wave.period

    @staticmethod
    def _filtered(series: Array, response: np.ndarray) -> Array:
        return np.fft.irfft(np.fft.rfft(series) * response, series.size)


@dataclass(frozen=True)
class SampledHistory:
    """The grid is a run of instants, a little longer than the window."""

    flow_in: Callable[
        [int], SpectralFlow | UniformFlow
    ]  # made when needed: each takes 50 kB a wave
    stretches: int
    grid: Signal  # only its clock counts
    window: tuple[float, float]
    wave_number: float
    current: float
    carrier: Carrier | None = None
    lead: float = 0.0
    is_one_cycle: ClassVar[bool] = False

    def evaluate(self, function: Callable[[Flow], Terms]) -> Terms:
        parts = [
            function(flow.part(slice(first, first + _CHUNK)))
            for flow in map(self.flow_in, range(self.stretches))
            for first in range(0, flow.elevation.size, _CHUNK)
        ]
        return {name: np.concatenate([part.pop(name) for part in parts]) for name in list(parts[0])}

    def sample(self, series: Terms, channel: Signal) -> Terms:
        times, grid = channel.times, self.grid.times
        return {name: np.interp(times, grid, values) for name, values in series.items()}

    def delayed(self, series: Array, seconds: float) -> Array:
        return np.interp(self.grid.times - seconds, self.grid.times, series)

    def lowpassed(self, series: Array, cutoff: float) -> Array:
        return lowpass(series, self.grid.sample_rate, cutoff)

    def counted(self, series: Terms) -> Terms:
        return {k: self.grid.with_values(v).between(*self.window).values for k, v in series.items()}
