"""The phase of a regular wave train, and any record's harmonics against that phase."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from flumeforce.arrays import Array, ComplexArray, IndexArray
from flumeforce.signals.series import Signal

Selection = slice | np.ndarray  # of a signal's samples
_ALL = slice(None)
_PHASE_BINS = 720
SAMPLES_FOR_PHASE = 24  # a period; more adds nothing to a first harmonic


@dataclass(frozen=True)
class InstantaneousPhase:
    """A phase (rad) that rises by 2π a wave: known at `times`, and linear between them."""

    times: Array
    phases: Array

    @property
    def period(self) -> float:
        return float(
            2 * np.pi * (self.times[-1] - self.times[0]) / (self.phases[-1] - self.phases[0])
        )

    def at(self, times: ArrayLike) -> Array:
        times, rate = np.asarray(times, dtype=float), 2 * np.pi / self.period
        return rate * times + np.interp(times, self.times, self.phases - rate * self.times)

    def steps(self, signal: Signal, per_turn: int) -> tuple[IndexArray, Array]:
        """The phase at each sample, in whole steps of 1/`per_turn` turn and the fraction over.

        The steps are not negative, and are right but for whole turns.
        """
        size, scale = signal.values.size, per_turn / (2 * np.pi)
        knots, levels = (self.times - signal.start) * signal.sample_rate, self.phases * scale
        outside = [per_turn / self.period / signal.sample_rate]
        slopes = np.concatenate([outside, np.diff(levels) / np.diff(knots), outside])
        bounds = np.concatenate([[0], np.clip(np.ceil(knots), 0, size), [size]])
        anchor = np.maximum(np.arange(-1, knots.size), 0)
        at_first = (levels[anchor] + slopes * (bounds[:-1] - knots[anchor])) % per_turn
        counts = np.diff(bounds).astype(np.intp)
        position = np.arange(size, dtype=float)
        position *= np.repeat(slopes, counts)
        position += np.repeat(at_first - slopes * bounds[:-1], counts)
        whole = position.astype(np.intp)
        position -= whole
        return whole, position

    def moved(self, *, phase: float = 0.0, travel_time: float = 0.0) -> "InstantaneousPhase":
        """This phase, `phase` (rad) ahead, with its changes of period arriving `travel_time` later."""
        lead = phase + 2 * np.pi * travel_time / self.period
        return InstantaneousPhase(self.times + travel_time, self.phases + lead)


def track_phase(
    signal: Signal, period: float, count: int
) -> tuple[InstantaneousPhase, ComplexArray]:
    """Follow the first harmonic of `signal`, whose period is near `period`. Its crest is at 0.

    Returns its instantaneous phase, and the signal's `count` harmonics against it.
    """
    coarse = signal.coarsened(SAMPLES_FOR_PHASE / period)
    times, values = coarse.times, coarse.values - coarse.values.mean()
    ends = np.array([signal.start, signal.end])
    wave_phase = InstantaneousPhase(ends, 2 * np.pi * ends / period)
    for _ in range(2):
        phase = wave_phase.at(times)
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
        wave_phase = InstantaneousPhase(
            np.r_[ends[0], knots, ends[1]], np.r_[first, at_knots, last]
        )
    amplitudes = harmonics(signal, wave_phase, count)
    crest = float(np.angle(amplitudes[1]))
    return wave_phase.moved(phase=crest), amplitudes * np.exp(-1j * crest * np.arange(count + 1))


def cycle_amplitudes(phase: Array, values: Array, centres: Array) -> ComplexArray:
    """The complex first harmonic over the one cycle of `phase` about each of `centres`."""
    # Single precision holds an angle within one turn well enough, and is several times quicker.
    angle = (phase - 2 * np.pi * np.floor(phase / (2 * np.pi))).astype(np.float32)
    ends, steps = np.concatenate([centres - np.pi, centres + np.pi]), np.diff(phase)
    # Trapezoids up to each end: the whole ones, and a share of the one that the end falls in.
    before = np.clip(np.searchsorted(phase, ends) - 1, 0, steps.size - 1)
    share = np.clip((ends - phase[before]) / steps[before], 0, 1)
    parts = []
    for turning in (values * np.cos(angle), values * np.sin(angle)):
        areas = (turning[1:] + turning[:-1]) * steps
        integral = np.cumsum(areas)[before] - (1 - share) * areas[before]
        parts.append((integral[centres.size :] - integral[: centres.size]) / (2 * np.pi))
    return parts[0] - 1j * parts[1]


def harmonics(
    signal: Signal, wave_phase: InstantaneousPhase, count: int, kept: Selection = _ALL
) -> ComplexArray:
    """Least-squares c[0..count] of signal = Re Σ c[j] exp(i j phase).

    Harmonics that the sample rate cannot hold are zero. The window need not be whole waves.
    """
    bins = phase_bins(signal, wave_phase, kept)
    return binned_harmonics(bins, wave_phase.period * signal.sample_rate, count)


def phase_bins(signal: Signal, wave_phase: InstantaneousPhase, kept: Selection = _ALL) -> Array:
    """Sums by narrow bins of phase, shape (3, bins): of samples, their place in it, their values.

    The sums of a record's parts add up to the whole's.
    """
    whole, within = (part[kept] for part in wave_phase.steps(signal, _PHASE_BINS))
    length = (whole.max(initial=0) // _PHASE_BINS + 1) * _PHASE_BINS
    sums = np.array(
        [np.bincount(whole, column, length) for column in (None, within, signal.values[kept])]
    )
    return sums.reshape(3, -1, _PHASE_BINS).sum(axis=1)


def binned_harmonics(bins: Array, samples_per_period: float, count: int) -> ComplexArray:
    """`harmonics`, from `phase_bins`."""
    held = min(count, max(int(samples_per_period / 2 - 0.75), 1))
    used = np.flatnonzero(bins[0])
    samples, within, total = bins[:, used]
    turn = np.exp(-2j * np.pi / _PHASE_BINS * (used + within / samples))
    turns = np.empty((held, used.size), dtype=complex)
    turns[0] = turn
    for j in range(1, held):
        np.multiply(turns[j - 1], turn, out=turns[j])
    basis = np.concatenate([np.ones((1, used.size)), turns.real, turns.imag])
    solved = np.linalg.lstsq((basis * samples) @ basis.T, basis @ total, rcond=1e-8)[0]
    amplitudes = np.zeros(count + 1, dtype=complex)
    amplitudes[: held + 1] = solved[: held + 1]
    amplitudes[1 : held + 1] += 1j * solved[held + 1 :]
    return amplitudes


def mean_cycle(amplitudes: ComplexArray, points: int) -> Array:
    """The cycle that `harmonics` describes, at equal steps from phase 0, along the last axis."""
    return np.fft.irfft(amplitudes, points) * (points / 2) + amplitudes[..., :1].real / 2
