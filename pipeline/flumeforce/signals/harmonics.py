"""The phase of a regular wave train, and any record's harmonics against that phase."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from flumeforce.arrays import Array, ComplexArray
from flumeforce.signals.series import Signal

_PHASE_BINS = 720
SAMPLES_FOR_PHASE = 24  # a period; more adds nothing to a first harmonic


@dataclass(frozen=True)
class Carrier:
    """A phase (rad) that rises by 2π a wave: known at `times`, and linear between them."""

    times: Array
    phases: Array

    @property
    def period(self) -> float:
        return float(2 * np.pi * np.ptp(self.times) / np.ptp(self.phases))

    def phase(self, times: ArrayLike) -> Array:
        times, rate = np.asarray(times, dtype=float), 2 * np.pi / self.period
        return rate * times + np.interp(times, self.times, self.phases - rate * self.times)

    def moved(self, *, phase: float = 0.0, travel_time: float = 0.0) -> "Carrier":
        """The carrier `phase` ahead, with its changes of period arriving `travel_time` later."""
        lead = phase + 2 * np.pi * travel_time / self.period
        return Carrier(self.times + travel_time, self.phases + lead)


def track_carrier(signal: Signal, period: float) -> Carrier:
    """Follow the first harmonic of `signal`, whose period is near `period`. Its crest is at 0."""
    coarse = signal.coarsened(SAMPLES_FOR_PHASE / period)
    times, values = coarse.times, coarse.values - coarse.values.mean()
    ends = np.array([signal.start, signal.end])
    carrier = Carrier(ends, 2 * np.pi * ends / period)
    for _ in range(2):
        phase = carrier.phase(times)
        span = phase[-1] - phase[0]
        if span < 2.5 * np.pi:
            break
        centres = np.linspace(phase[0] + np.pi, phase[-1] - np.pi, max(int(span / np.pi), 2))
        lead = np.unwrap(np.angle(cycle_amplitudes(phase, values, centres)))
        knots, at_knots = np.interp(centres, phase, times), centres + lead
        # The half waves at the ends continue the period of their neighbours.
        reach = min(4, knots.size - 1)
        rates = (at_knots[[reach, -1]] - at_knots[[0, -1 - reach]]) / (
            knots[[reach, -1]] - knots[[0, -1 - reach]]
        )
        first, last = at_knots[[0, -1]] + rates * (ends - knots[[0, -1]])
        carrier = Carrier(np.r_[ends[0], knots, ends[1]], np.r_[first, at_knots, last])
    return carrier.moved(phase=float(np.angle(harmonics(signal, carrier, 5)[1])))


def cycle_amplitudes(phase: Array, values: Array, centres: Array) -> ComplexArray:
    """The complex first harmonic over the one cycle of `phase` about each of `centres`."""
    # Single precision holds an angle within one turn well enough, and is several times quicker.
    angle = (phase - 2 * np.pi * np.floor(phase / (2 * np.pi))).astype(np.float32)
    turning = values * np.cos(angle) - 1j * (values * np.sin(angle))
    integral = np.r_[0, np.cumsum((turning[1:] + turning[:-1]) * np.diff(phase))] / 2
    upper, lower = (np.interp(centres + side, phase, integral) for side in (np.pi, -np.pi))
    return (upper - lower) / np.pi


def harmonics(signal: Signal, carrier: Carrier, count: int) -> ComplexArray:
    """Least-squares c[0..count] of signal = Re Σ c[j] exp(i j phase).

    Harmonics that the sample rate cannot hold are zero. The window need not be whole waves.
    """
    held = min(count, max(int(carrier.period * signal.sample_rate / 2 - 0.75), 1))
    # Narrow bins keep the cost independent of the record's length.
    position = carrier.phase(signal.times) * (_PHASE_BINS / (2 * np.pi))
    whole = np.floor(position)
    bins = whole.astype(np.intp) % _PHASE_BINS
    samples = np.bincount(bins, minlength=_PHASE_BINS)
    used = np.flatnonzero(samples)
    within, mean = (
        np.bincount(bins, column)[used] / samples[used]
        for column in (position - whole, signal.values)
    )
    turns = np.vander(
        np.exp(-2j * np.pi * (used + within) / _PHASE_BINS), held + 1, increasing=True
    )
    basis = np.column_stack([turns.real, turns.imag[:, 1:]])
    weighted = basis.T * samples[used]
    solved = np.linalg.lstsq(weighted @ basis, weighted @ mean, rcond=1e-8)[0]
    amplitudes = solved[1 : held + 1] + 1j * solved[held + 1 :]
    return np.r_[solved[0], amplitudes, np.zeros(count - held)]


def synthesize(amplitudes: ComplexArray, phase: ArrayLike) -> Array:
    """The mean cycle that `harmonics` describes, at `phase`."""
    return np.polynomial.polynomial.polyval(np.exp(1j * np.asarray(phase)), amplitudes).real
