"""The validity mask: which samples are gaps, fill values, held readings or spikes.

Each finder marks the one mask, and what it marks is replaced by interpolation.
"""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from flumeforce.analysis.channels import Fault, Mark, Record
from flumeforce.arrays import IndexArray
from flumeforce.errors import AnalysisError, RecordError
from flumeforce.signals.faults import clipped_runs, fill_value_runs, held_runs, true_runs
from flumeforce.signals.interpolation import (
    continue_waves,
    fade_to_level,
    interpolated,
    mask_of,
    samples_in,
)
from flumeforce.signals.series import Signal
from flumeforce.signals.spikes import find_spikes, find_velocimeter_spikes, without_real_peaks
from flumeforce.signals.wraps import wrap_offsets

LONGEST_CONTINUED = 3  # periods; across a longer gap the waves' phase is not known
_LONGEST_GAP = 0.1  # s, a small part of any flume wave
_ALWAYS_INTERPOLATED = 3  # samples, however slow the logger
_LONGEST_OVER_RANGE = 0.5  # s; a saturated crest lasts longer than a dropout
_FLAGS = {Mark.GAP: "gaps", Mark.CLIPPED: "clipped", Mark.SPIKE: "spikes"}


def screened(name: str, raw: Signal, source: str, place_of: Callable[[int], str]) -> Record:
    """The channel `name` from its first valid sample to its last, with what the logger lost marked.

    `raw` is NaN where a sample is absent and infinite where it is over range. Messages name the
    `source` and the `place_of` a sample in it.
    """
    values, first, rate = raw.values, 0, raw.sample_rate
    if not (is_finite := np.isfinite(values)).all():
        if not (kept := np.flatnonzero(is_finite)).size:
            raise RecordError(f'channel "{name}" has no valid sample in {source}.')
        first = int(kept[0])
        values, is_finite = values[first : kept[-1] + 1], is_finite[first : kept[-1] + 1]
    mask = np.zeros(values.size, dtype=np.uint8)
    if not is_finite.all():
        runs = true_runs(~is_finite)
        is_gap = np.logical_or.reduceat(np.isnan(values), runs[:, 0])
        _mark(mask, runs[is_gap], Mark.GAP, _LONGEST_GAP * rate)
        _mark(mask, runs[~is_gap], Mark.CLIPPED, _LONGEST_OVER_RANGE * rate)
    for mark, find in ((Mark.SPIKE, fill_value_runs), (Mark.GAP, held_runs)):
        if (runs := find(valid := _valid(values, mask))).size:
            is_wrong = np.zeros(values.size, dtype=bool)
            is_wrong[mask == 0] = mask_of(runs, valid.size)
            _mark(mask, true_runs(is_wrong), mark, _LONGEST_GAP * rate)
    if (valid := _valid(values, mask)).min() == valid.max():
        raise RecordError(
            f'channel "{name}" is dead: it reads {valid[0]:g} from {place_of(first)} of '
            f"{source} to the end. Check channels.{name}.column, or remove the channel."
        )
    signal = _across_gaps(Signal(values, rate, float(raw.start + first / rate), raw.unit), mask)
    _mark(mask, clipped_runs(signal.values), Mark.CLIPPED)
    return Record(signal, mask)


def despiked(record: Record, period: float | None, *, is_load: bool) -> Record:
    """For a gauge or a load. With the waves' `period` (s), what comes with every wave is kept."""
    values, rate = record.signal.values, record.signal.sample_rate
    samples = period * rate if period else None
    runs = without_real_peaks(values, find_spikes(values, rate), samples, is_load=is_load)
    return _without(record, runs, Mark.SPIKE, _LONGEST_GAP * rate)


def despiked_velocimeter(name: str, record: Record) -> Record:
    """Also free of phase wraps, and of the samples whose correlation is too low."""
    signal, rate = record.signal, record.signal.sample_rate
    values, mask = signal.values.copy(), np.zeros_like(record.mask)
    if record.low_correlation is not None:
        if (share := record.low_correlation.mean()) > 0.5:
            raise AnalysisError(
                f'channel "{name}" has too low a correlation in {share:.0%} of its samples. '
                f"Seed the water, or check channels.{name}.correlation and min_correlation."
            )
        _mark(mask, true_runs(record.low_correlation), Mark.SPIKE, _LONGEST_GAP * rate)
    is_valid, is_wrapped = mask == 0, np.zeros(values.size, dtype=bool)
    if (offsets := wrap_offsets(values[is_valid])) is not None:
        values[is_valid] += offsets
        is_wrapped[is_valid] = offsets != 0
    signal = _across_gaps(signal.with_values(values), mask)
    _mark(mask, true_runs(is_wrapped), Mark.SPIKE)
    record = replace(record, signal=signal, mask=np.where(record.mask, record.mask, mask))
    record = _without(record, find_spikes(signal.values, rate), Mark.SPIKE, _LONGEST_GAP * rate)
    return _without(record, find_velocimeter_spikes(record.signal.values), Mark.NOISE)


def with_waves_continued(record: Record, period: float) -> Record:
    """Short losses filled with the wave before, so that phase and harmonics carry across them."""
    signal, samples = record.signal, period * record.signal.sample_rate
    runs = _missing_runs(record.mask)
    if not (runs := runs[runs[:, 1] - runs[:, 0] <= LONGEST_CONTINUED * samples]).size:
        return record
    values = signal.values.copy()
    for first, stop in runs.tolist():
        continue_waves(values, (first, stop), samples)
    return replace(record, signal=signal.with_values(values))


def faults_of(name: str, record: Record) -> tuple[Fault, ...]:
    """The runs of its mask that raise a flag."""
    mask, rate, start = record.mask, record.signal.sample_rate, record.signal.start
    if not mask.any():
        return ()
    edges = np.r_[0, np.flatnonzero(mask[1:] != mask[:-1]) + 1, mask.size].tolist()
    return tuple(
        Fault(name, kind, start + first / rate, start + stop / rate, mark >= Mark.MISSING)
        for first, stop, mark in zip(edges, edges[1:], mask[edges[:-1]].tolist(), strict=False)
        if (kind := _FLAGS.get(mark % Mark.MISSING))
    )


def _mark(mask: np.ndarray, runs: IndexArray, mark: Mark, longest: float = np.inf) -> None:
    """A run of over `longest` samples is missing. A sample keeps the mark that it was given first."""
    if runs.size:
        lengths, samples = runs[:, 1] - runs[:, 0], samples_in(runs)
        marks = mark + Mark.MISSING * (lengths > max(longest, _ALWAYS_INTERPOLATED))
        mask[samples] = np.where(mask[samples], mask[samples], np.repeat(marks, lengths))


def _valid(values: np.ndarray, mask: np.ndarray) -> np.ndarray:
    return values[mask == 0] if mask.any() else values


def _missing_runs(mask: np.ndarray) -> IndexArray:
    return true_runs(mask >= Mark.MISSING.value) if mask.any() else np.empty((0, 2), np.intp)


def _without(record: Record, runs: IndexArray, mark: Mark, longest: float = np.inf) -> Record:
    if not runs.size:
        return record
    _mark(mask := record.mask.copy(), runs, mark, longest)
    values = interpolated(record.signal.values, runs)
    return replace(record, signal=record.signal.with_values(values), mask=mask)


def _across_gaps(signal: Signal, mask: np.ndarray) -> Signal:
    """With straight lines across what is marked. Where it is missing, they sink to the mean."""
    if not mask.any():
        return signal
    kept = np.flatnonzero(mask == 0)
    measured = signal.values[kept]
    values, level = np.interp(np.arange(mask.size), kept, measured), float(measured.mean())
    for first, stop in _missing_runs(mask).tolist():
        fade_to_level(values, (first, stop), level, _LONGEST_GAP * signal.sample_rate)
    return signal.with_values(values)
