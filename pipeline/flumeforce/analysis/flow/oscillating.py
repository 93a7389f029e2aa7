"""The flow past a body that is driven in still water, or that stands in a U-tube."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from flumeforce.analysis.channels import Channels
from flumeforce.analysis.history import SampledHistory
from flumeforce.analysis.results.window import Window
from flumeforce.analysis.setup import Setup
from flumeforce.arrays import Array, ComplexArray
from flumeforce.kinematics.flow import CYCLE_POINTS, cycle_phases
from flumeforce.kinematics.uniform import UniformFlow, along_axis
from flumeforce.signals.series import Signal
from flumeforce.signals.smooth_cycles import SmoothCycles, smooth_cycles

_MARGIN = 0.5  # periods beyond the window, which take the ends of splines and filters
_STEP = 1e-4  # of a period, for the envelope's rate of change


@dataclass(frozen=True)
class OscillatingFlow(UniformFlow):
    excursion: Array  # m; the water's displacement past the body, so minus a driven body's own

    def part(self, instants: slice) -> "OscillatingFlow":
        return replace(
            self, series=super().part(instants).series, excursion=self.excursion[instants]
        )


@dataclass(frozen=True)
class RelativeMotion:
    """The water's, as the body sees it."""

    setup: Setup
    window: Window
    record: SmoothCycles  # of the body's motion or the water's, in any of its derivatives
    gain: float = 1.0

    def history(self) -> SampledHistory:
        window, rate = self.window, CYCLE_POINTS / self.window.period
        start, end = _span(window)
        grid = Signal(np.zeros(int((end - start) * rate) + 1), rate, start)
        series: tuple[Array, ...] = self.record.with_derivatives(grid.times)
        if self._derivative:
            series = (*_integrals(self.record, grid.times)[-self._derivative :], *series)[:3]
        flow = self._flow(*(self.gain * each for each in series))
        assert window.phase
        wave_phase = window.phase.moved(phase=-self._fastest)
        return SampledHistory(
            lambda _: flow,
            1,
            grid,
            (window.start, window.end),
            self.setup.medium.current,
            wave_phase,
        )

    @cached_property
    def size(self) -> float:
        """The mean amplitude of the record's first harmonic."""
        middles = self.window.each.start + self.window.each.period / 2
        return self.gain * float(np.abs(self.record.envelope(middles)).mean())

    @property
    def amplitude(self) -> float:
        """Of the first harmonic of the displacement (m)."""
        return self.size * (self.window.period / (2 * np.pi)) ** self._derivative

    @property
    def mean_speed(self) -> float:
        """Of the body or of the water (m/s), as far as the sensor shows it. The flow leaves it out."""
        return (self.record.drift, self.record.mean, 0.0)[self._derivative]

    def mean_cycle(self, shape: ComplexArray | None = None) -> OscillatingFlow:
        """From the fastest flow, with the record's own harmonics or with those of `shape`."""
        shape = self.record.shape if shape is None else shape
        orders = np.arange(1, shape.size)
        turns = np.exp(1j * np.outer(cycle_phases() + self._fastest, orders))
        rates = 2j * np.pi * orders / self.window.period
        powers = np.arange(3)[:, None] - self._derivative
        return self._flow(*((self.size * shape[1:] * rates**powers) @ turns.T).real)

    def noisier_cycles(self) -> Iterator[OscillatingFlow]:
        """The mean cycle with one part of one harmonic off by its standard error, for each."""
        record = self.record
        for order in np.flatnonzero(record.shape):
            # White noise in the first harmonic already shows as scatter from cycle to cycle.
            error = (record.noise if order > 1 else record.repeating_noise) / np.sqrt(2)
            for step in (error, 1j * error):
                yield self.mean_cycle(record.shape + step * (np.arange(record.shape.size) == order))

    @property
    def _derivative(self) -> int:
        return self.setup.channels[self.window.gauge].derivative or 0

    @property
    def _fastest(self) -> float:
        """The record's phase when the flow is fastest. Each derivative is a quarter turn ahead."""
        return float(np.angle((-1 if self.setup.is_driven else 1) * 1j ** (self._derivative - 1)))

    def _flow(self, *motion: Array) -> OscillatingFlow:
        """From the displacement, velocity and acceleration of whichever moves."""
        setup = self.setup
        excursion, *rates = (-series if setup.is_driven else series for series in motion)
        flow = along_axis(setup.axis, *rates, depth=setup.depth, current=setup.medium.current)
        return OscillatingFlow(flow.depth, flow.series, excursion)


def relative_motion(
    channels: Channels, window: Window, setup: Setup, gain: float = 1.0
) -> RelativeMotion:
    record = channels[window.gauge].signal.between(*_span(window))
    return RelativeMotion(setup, window, smooth_cycles(record, window.period), gain)


def _integrals(record: SmoothCycles, times: Array) -> tuple[Array, Array]:
    """The second and the first. Each harmonic is divided by its own complex rate, so none drifts."""
    step, orders = _STEP * record.period, np.arange(1, record.shape.size)
    before, now, after = (record.envelope(times + shift) for shift in (-step, 0.0, step))
    change = (after - before) / (2 * step * now)
    rates = change.real[:, None] + 1j * np.outer(change.imag + 2 * np.pi / record.period, orders)
    phase = np.angle(now) + 2 * np.pi * times / record.period
    harmonics = np.abs(now)[:, None] * record.shape[1:] * np.exp(1j * np.outer(phase, orders))
    return (harmonics / rates**2).real.sum(axis=1), (harmonics / rates).real.sum(axis=1)


def _span(window: Window) -> tuple[float, float]:
    return window.start - _MARGIN * window.period, window.end + _MARGIN * window.period
