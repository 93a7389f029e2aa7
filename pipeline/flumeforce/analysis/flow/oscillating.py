"""The flow past a body that is driven in still water, or that stands in a U-tube."""

from collections.abc import Iterator
from dataclasses import dataclass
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


@dataclass(frozen=True)
class RelativeMotion:
    """The water's, as the body sees it."""

    setup: Setup
    window: Window
    record: SmoothCycles  # of the body's position, or of the water's velocity
    gain: float = 1.0

    def history(self) -> SampledHistory:
        window, rate = self.window, CYCLE_POINTS / self.window.period
        start, end = _span(window)
        grid = Signal(np.zeros(int((end - start) * rate) + 1), rate, start)
        value, first, second = (
            self.gain * series for series in self.record.with_derivatives(grid.times)
        )
        flow = self._flow(*((-first, -second) if self.setup.is_driven else (value, first)))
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
        return self.size if self.setup.is_driven else self.size * self.window.period / (2 * np.pi)

    def mean_cycle(self, shape: ComplexArray | None = None) -> UniformFlow:
        """From the fastest flow, with the record's own harmonics or with those of `shape`."""
        shape = self.record.shape if shape is None else shape
        orders = np.arange(shape.size)
        turns, rates = (
            np.exp(1j * np.outer(cycle_phases() + self._fastest, orders)),
            2j * np.pi * orders,
        )
        rates = rates / self.window.period
        velocity = self.size * shape * (-rates if self.setup.is_driven else 1)
        return self._flow((turns @ velocity).real, (turns @ (rates * velocity)).real)

    def noisier_cycles(self) -> Iterator[UniformFlow]:
        """The mean cycle with one part of one harmonic off by its standard error, for each."""
        record = self.record
        for order in np.flatnonzero(record.shape):
            # White noise in the first harmonic already shows as scatter from cycle to cycle.
            error = (record.noise if order > 1 else record.repeating_noise) / np.sqrt(2)
            for step in (error, 1j * error):
                yield self.mean_cycle(record.shape + step * (np.arange(record.shape.size) == order))

    @property
    def _fastest(self) -> float:
        """The record's phase when the flow is fastest: a quarter turn after a stroke's end."""
        return np.pi / 2 * self.setup.is_driven

    def _flow(self, velocity: Array, acceleration: Array) -> UniformFlow:
        setup = self.setup
        return along_axis(
            setup.axis, velocity, acceleration, depth=setup.depth, current=setup.medium.current
        )


def relative_motion(
    channels: Channels, window: Window, setup: Setup, gain: float = 1.0
) -> RelativeMotion:
    record = channels[window.gauge].signal.between(*_span(window))
    return RelativeMotion(setup, window, smooth_cycles(record, window.period), gain)


def _span(window: Window) -> tuple[float, float]:
    return window.start - _MARGIN * window.period, window.end + _MARGIN * window.period
