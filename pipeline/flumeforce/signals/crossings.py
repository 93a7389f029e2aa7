"""Splitting a surface record into waves at its zero crossings."""

from typing import Literal, NamedTuple

import numpy as np

from flumeforce.arrays import Array, IndexArray
from flumeforce.errors import AnalysisError
from flumeforce.signals.filters import apply_response, lowpass_gain
from flumeforce.signals.period import PeriodEstimate
from flumeforce.signals.series import Signal

Crossing = Literal["up", "down"]
_LONG = 200_000  # samples
_CHUNK = 1 << 18  # samples at a time, so that a record is fetched from memory only once
_MOST_RIPPLES = 3
_HARMLESS_NOISE = 1e-3  # of the record's standard deviation


class Waves(NamedTuple):
    """One entry per wave. Times are in s from the first sample; `trough` is negative."""

    start: Array
    period: Array
    height: Array
    crest: Array
    trough: Array

    def select(self, which: slice | np.ndarray) -> "Waves":
        return Waves(*(column[which] for column in self))


def find_waves(
    x: Array, sample_rate: float, estimate: PeriodEstimate, crossing: Crossing = "up"
) -> Waves:
    """The whole waves about zero. `estimate` is the period estimate of `x`."""
    if crossing == "down":
        start, period, height, crest, trough = find_waves(-x, sample_rate, estimate)
        return Waves(start, period, height, -trough, -crest)

    start_time = 0.0
    threshold = 0.02 * estimate.spread if estimate.is_regular else 0.0
    if estimate.noise > _HARMLESS_NOISE * estimate.spread:
        cutoff = 1.3 * estimate.bandwidth
        left = estimate.noise * np.sqrt(cutoff / max(sample_rate / 2 - estimate.bandwidth, cutoff))
        threshold = max(threshold, 4.5 * left)
        if not estimate.is_regular:  # hum counts as noise here, though the filter leaves none of it
            threshold = min(threshold, 0.12 * estimate.spread)
        smooth = _smoothed(Signal(x, sample_rate), cutoff)
        x, sample_rate, start_time = smooth.values, smooth.sample_rate, smooth.start

    marks = _landmarks(x, threshold)
    kept = _leading_to_crests(marks)
    if not estimate.is_regular:
        _restore_small_waves(kept)
    crossings, events = marks.crossings[kept], marks.crossing_events[kept]
    if estimate.is_regular and np.any(np.diff(crossings) < 0.7 * estimate.period * sample_rate):
        kept = _one_per_period(x, crossings, estimate, sample_rate)
        crossings, events = crossings[kept], events[kept]
    if crossings.size < 2:
        return Waves(*np.empty((5, 0)))
    waves = Waves(*np.zeros((5, events.size - 1)))
    wave = np.repeat(np.arange(events.size - 1), np.diff(events))
    np.maximum.at(waves.crest, wave, marks.peaks[events[0] + 1 : events[-1] + 1])
    np.minimum.at(waves.trough, wave, marks.peaks[events[0] + 1 : events[-1] + 1])
    np.subtract(waves.crest, waves.trough, out=waves.height)
    crossings /= sample_rate
    np.subtract(crossings[1:], crossings[:-1], out=waves.period)
    np.add(crossings[:-1], start_time, out=waves.start)
    return waves


def require_finite(derived: Array, x: Array) -> None:
    """Judged on what is at hand of `x`, to spare a long record a pass of its own."""
    if not np.isfinite(derived).all():
        raise AnalysisError(
            f"elevation is not finite at sample {np.argmin(np.isfinite(x))}. Fill or cut the gap."
        )


def _smoothed(record: Signal, cutoff: float) -> Signal:
    """A long record is first thinned by averaging, whose slight loss the filter gives back."""
    coarse = record.coarsened(4 * cutoff) if record.values.size > _LONG else record
    thinned = round(coarse.values.size * record.sample_rate / coarse.sample_rate)
    for part in (coarse.values, record.values[thinned:]):
        require_finite(part, record.values)

    def response(f: Array) -> Array:
        loss = np.sinc(f / coarse.sample_rate) / np.sinc(f / record.sample_rate)
        return lowpass_gain(f, cutoff, 12) / loss

    return coarse.with_values(
        apply_response(coarse.values, coarse.sample_rate, response, memory=24 / cutoff)
    )


class _Landmarks(NamedTuple):
    """Events are the record's ends, its turning points, and the samples before up-crossings."""

    peaks: Array  # by event: parabolic, and 0 where the record does not turn
    sides: np.ndarray  # by event: 1 for a crest and -1 for a trough past the threshold, else 0
    crossings: Array  # in samples
    crossing_events: IndexArray


def _landmarks(x: Array, threshold: float) -> _Landmarks:
    # Room that is never touched costs nothing, where joining the chunks' results would.
    peaks, sides, crossings, events = (
        np.empty(x.size, kind) for kind in (float, np.int8, float, np.intp)
    )
    count, crossed = 1, int(x[0] <= 0 < x[1])
    if crossed:
        crossings[0], events[0] = x[0] / (x[0] - x[1]), 0
    for first in range(0, x.size - 2, _CHUNK):
        part = x[first : first + _CHUNK + 2]
        require_finite(part, x)
        rising, wet = part[1:] > part[:-1], part > 0
        turning = rising[1:] != rising[:-1]
        places = np.flatnonzero(turning | (wet[2:] > wet[1:-1]))
        before, at, after = (part[shift:].take(places) for shift in range(3))
        turns, own = turning.take(places), slice(count, count + places.size)
        bend = np.where(turns, 8 * (before + after - 2 * at), 1.0)
        peaks[own] = (at - (after - before) ** 2 / bend) * turns
        sides[own] = ((at > threshold).view(np.int8) - (at < -threshold).view(np.int8)) * turns
        rises = np.flatnonzero((at <= 0) & (after > 0))
        dry, new = at.take(rises), slice(crossed, crossed + rises.size)
        crossings[new] = places.take(rises) + (first + 1) + dry / (dry - after.take(rises))
        events[new] = rises + count
        count, crossed = own.stop, new.stop
    # The record may begin or end on the way through, so its ends count however low they are.
    peaks[[0, count]], sides[[0, count]] = x[[0, -1]], np.sign(x[[0, -1]])
    return _Landmarks(peaks[: count + 1], sides[: count + 1], crossings[:crossed], events[:crossed])


def _leading_to_crests(marks: _Landmarks) -> np.ndarray:
    """Which crossings are on the way from a trough past the threshold to a crest past it."""
    # Deleting the zeros as bytes is ten times quicker than by a mask.
    sides = np.frombuffer(marks.sides.tobytes().translate(None, b"\0"), np.int8)
    passed = np.cumsum(marks.sides != 0, dtype=np.int32).take(marks.crossing_events)
    kept = np.concatenate([[False], sides[1:] > sides[:-1], [False]]).take(passed)
    # Ripples or exact zeros on the way give several crossings. The last leads into the crest.
    kept[:-1] &= passed[1:] > passed[:-1]
    return kept


def _restore_small_waves(kept: np.ndarray) -> None:
    """A sea has waves of every size. Only a long run of ripples is the noise of still water."""
    passed = np.flatnonzero(kept)
    dropped = np.diff(passed) - 1
    for count in range(1, _MOST_RIPPLES + 1):
        kept[passed[1:][(dropped >= count) & (dropped <= _MOST_RIPPLES)] - count] = True


def _one_per_period(
    x: Array, crossings: Array, estimate: PeriodEstimate, sample_rate: float
) -> IndexArray:
    """Which to keep: in every period, the crossing at the same phase of the fundamental."""
    samples = estimate.period * sample_rate
    rotating = np.cumsum(x * np.exp(-2j * np.pi * np.arange(x.size) / samples))
    ends = np.clip(crossings[:, None] + [-samples, samples], 0, x.size - 1).astype(int)
    fundamental = rotating[ends[:, 1]] - rotating[ends[:, 0]]
    # Cycles of the fundamental, whole at its own up-crossing.
    cycle = crossings / samples + np.unwrap(np.angle(fundamental)) / (2 * np.pi) + 0.25

    votes, edges = np.histogram(cycle % 1, bins=24, range=(0, 1), weights=np.abs(fundamental))
    votes = votes + np.roll(votes, 1) + np.roll(votes, -1)
    common = (edges[:-1] + 1 / 48)[votes >= 0.8 * votes.max()]
    cycle = cycle - common[np.argmin(np.minimum(common, 1 - common))]

    number = np.round(cycle)
    order = np.lexsort((np.abs(cycle - number), number))
    best = order[np.unique(number[order], return_index=True)[1]]
    # In a period cut short by the record's end, the right crossing may be missing.
    at_end = (crossings[best] < samples) | (crossings[best] > x.size - samples)
    return np.sort(best[~at_end | (np.abs(cycle - number)[best] < 0.12)])
