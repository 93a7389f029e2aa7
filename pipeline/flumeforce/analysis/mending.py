"""Channels freed of spikes, wraps and doubtful samples, before anything is read from them."""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from flumeforce.analysis.gaps import Fault, faults_at, filled
from flumeforce.errors import AnalysisError
from flumeforce.signals.bridges import bridged, continue_waves, mask_of
from flumeforce.signals.faults import true_runs
from flumeforce.signals.series import Signal
from flumeforce.signals.spikes import find_spikes, find_velocimeter_spikes, without_real_peaks
from flumeforce.signals.wraps import wrap_offsets

LONGEST_CONTINUED = 3  # periods; across a longer gap the waves' phase is not known


class Mended(NamedTuple):
    signal: Signal
    faults: list[Fault]
    share: float  # of the samples that were replaced


def without_spikes(name: str, signal: Signal, period: float | None, *, is_load: bool) -> Mended:
    """For a gauge or a load. With the waves' `period` (s), what comes with every wave is kept."""
    values, rate = signal.values, signal.sample_rate
    samples = period * rate if period else None
    runs = without_real_peaks(values, find_spikes(values, rate), samples, is_load=is_load)
    share = float(np.diff(runs).sum() / values.size)
    faults = faults_at(name, "spikes", signal, runs)
    return Mended(signal.with_values(bridged(values, runs)), faults, share)


def mended_velocimeter(name: str, signal: Signal, doubtful: np.ndarray | None) -> Mended:
    """`doubtful` marks the samples whose correlation is too low."""
    sound = np.ones(signal.values.size, dtype=bool) if doubtful is None else ~doubtful
    if sound.mean() < 0.5:
        raise AnalysisError(
            f'channel "{name}" has too low a correlation in {1 - sound.mean():.0%} of its samples. '
            f"Seed the water, or check channels.{name}.correlation and min_correlation."
        )
    values, replaced = signal.values.copy(), ~sound
    faults = faults_at(name, "spikes", signal, true_runs(replaced))
    wrapped = np.zeros_like(sound)
    if (offsets := wrap_offsets(values[sound])) is not None:
        values[sound] += offsets
        wrapped[sound] = offsets != 0
    if faults:
        values = filled(signal.with_values(values), sound, faults)
    spikes = find_spikes(values, signal.sample_rate)
    values = bridged(values, spikes)
    small = find_velocimeter_spikes(values)  # as every such record has, so they raise no flag
    replaced |= wrapped | mask_of(spikes, values.size) | mask_of(small, values.size)
    faults += faults_at(name, "spikes", signal, spikes)
    faults += faults_at(name, "spikes", signal, true_runs(wrapped), np.inf)
    return Mended(signal.with_values(bridged(values, small)), faults, float(replaced.mean()))


def with_waves_continued(signal: Signal, faults: Iterable[Fault], period: float) -> Signal:
    """Short losses filled with the wave before, so that phase and harmonics carry across them."""
    short = [f for f in faults if f.lost and f.end - f.start <= LONGEST_CONTINUED * period]
    if not short:
        return signal
    values = signal.values.copy()
    for run in sorted(fault.samples(signal) for fault in short):
        continue_waves(values, run, period * signal.sample_rate)
    return signal.with_values(values)
