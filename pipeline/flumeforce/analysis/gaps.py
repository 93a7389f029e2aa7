"""A series with missing or saturated samples, made whole."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from flumeforce.arrays import Array, IndexArray
from flumeforce.errors import RecordError
from flumeforce.signals.bridges import fade_to_level, mask_of
from flumeforce.signals.faults import clipped_runs, fill_value_runs, held_runs, true_runs
from flumeforce.signals.series import Signal

_LONGEST_GAP = 0.1  # s, a small part of any flume wave
_ALWAYS_BRIDGED = 3  # samples, however slow the logger
_LONGEST_OVER_RANGE = 0.5  # s; a saturated crest lasts longer than a dropout


class Fault(NamedTuple):
    """A stretch of a channel, from `start` to `end` (s), that is not as it was in the water."""

    channel: str
    kind: str  # the flag that it raises
    start: float
    end: float
    lost: bool = False  # too long to bridge: what stands there is no measurement

    def samples(self, signal: Signal) -> tuple[int, int]:
        """Its first sample in `signal`, and the one after its last."""
        first, stop = ((time - signal.start) * signal.sample_rate for time in self[2:4])
        return round(first), round(stop)


def faults_at(
    name: str, kind: str, signal: Signal, runs: IndexArray, longest: float = _LONGEST_GAP
) -> list[Fault]:
    """A fault for each (first, stop) of `runs`. One of over `longest` (s) is lost."""
    rate, most = signal.sample_rate, max(longest * signal.sample_rate, _ALWAYS_BRIDGED)
    return [
        Fault(name, kind, signal.start + a / rate, signal.start + b / rate, b - a > most)
        for a, b in runs.tolist()
    ]


def bridge_gaps(
    name: str, raw: Signal, source: str, place_of: Callable[[int], str]
) -> tuple[Signal, list[Fault]]:
    """The channel `name` from its first sound sample to its last, with every gap bridged.

    `raw` is NaN where a sample is missing and infinite where it is over range. Messages name the
    `source` and the `place_of` a sample in it.
    """
    values, first = raw.values, 0
    if not (sound := np.isfinite(values)).all():
        kept = np.flatnonzero(sound)
        if not kept.size:
            raise RecordError(f'channel "{name}" has no valid sample in {source}.')
        first = int(kept[0])
        values, sound = values[first : kept[-1] + 1], sound[first : kept[-1] + 1]
    signal = Signal(values, raw.sample_rate, float(raw.start + first / raw.sample_rate), raw.unit)
    faults = _missing(name, signal, sound)
    for kind, find in (("spikes", fill_value_runs), ("gaps", held_runs)):
        if (runs := find(values if sound.all() else values[sound])).size:
            wrong = np.zeros_like(sound)
            wrong[sound] = mask_of(runs, int(sound.sum()))
            faults += faults_at(name, kind, signal, true_runs(wrong))
            sound = sound & ~wrong
    measured = values if sound.all() else values[sound]
    if measured.min() == measured.max():
        raise RecordError(
            f'channel "{name}" is dead: it reads {measured[0]:g} from {place_of(first)} of '
            f"{source} to the end. Check channels.{name}.column, or remove the channel."
        )
    if faults:
        signal = signal.with_values(filled(signal, sound, faults))
    return signal, faults + faults_at(name, "clipped", signal, clipped_runs(signal.values), np.inf)


def filled(signal: Signal, sound: np.ndarray, faults: list[Fault]) -> Array:
    """Lines across what is not `sound`. Where a fault is lost, they sink to the mean level."""
    kept = np.flatnonzero(sound)
    measured = signal.values[kept]
    values, level = np.interp(np.arange(sound.size), kept, measured), float(measured.mean())
    for fault in faults:
        if fault.lost:
            fade_to_level(values, fault.samples(signal), level, _LONGEST_GAP * signal.sample_rate)
    return values


def _missing(name: str, signal: Signal, sound: np.ndarray) -> list[Fault]:
    if sound.all():
        return []
    runs = true_runs(~sound)
    is_over = ~np.logical_or.reduceat(np.isnan(signal.values), runs[:, 0])
    return [
        *faults_at(name, "gaps", signal, runs[~is_over]),
        *faults_at(name, "clipped", signal, runs[is_over], _LONGEST_OVER_RANGE),
    ]
