"""Level stretches in a measure that has one value for each cycle. A span is (first, stop)."""

import numpy as np

from flumeforce.arrays import Array, median
from flumeforce.signals.faults import true_runs

Cycles = tuple[int, int]
LONG_ENOUGH = 6  # cycles
_TOLERANCE = 0.02  # about the plateau's level, unless the waves scatter more
_WIDEST_WAVERING = 0.3
_SHORTEST_WAVERING, _PLENTY = 10, 16  # cycles


def tolerance_of(measure: Array) -> float:
    """Wide enough for wave-to-wave scatter, which second differences tell from slow change."""
    if measure.size < 5:
        return _TOLERANCE
    scatter = 1.48 * median(np.abs(np.diff(measure, 2))) / np.sqrt(6)
    return max(_TOLERANCE, 3 * float(scatter))


def first_plateau(
    measure: Array, allowed: np.ndarray, tolerance: float, wanted: int
) -> Cycles | None:
    """The first `wanted` or more cycles that stay within `tolerance` of their level."""
    if measure.size < wanted:
        return None
    measure = np.where(allowed, running_median(measure), np.nan)
    windows = np.lib.stride_tricks.sliding_window_view(measure, wanted)
    seeds = np.flatnonzero(np.abs(windows.T - median(windows)).max(axis=0) <= tolerance)
    if not seeds.size:
        return None
    span = int(seeds[0]), int(seeds[0]) + wanted
    for _ in range(4):  # the seed may lie on the ramp's shoulder, so let the level settle
        near = np.abs(measure - median(measure[span[0] : span[1]])) <= tolerance
        touching = [run for run in spans_of(near) if run[0] < span[1] and run[1] > span[0]]
        longest = max(touching, key=lambda run: run[1] - run[0], default=span)
        if longest == span:
            break
        if longest[1] - longest[0] >= wanted:
            span = longest
    return span


def wavering_stretch(
    measure: Array, allowed: np.ndarray, tolerance: float, plateau: Cycles | None
) -> Cycles | None:
    """A longer stretch than `plateau`, if that is only the top or foot of a swing about one level.

    A seiche or a beat makes such swings, and they average out. A reflection does not swing back.
    """
    best, (first, stop) = None, plateau or (measure.size, measure.size)
    length = stop - first
    if length >= _PLENTY or np.count_nonzero(allowed) < max(1.3 * length, _SHORTEST_WAVERING):
        return None
    ends = np.flatnonzero(allowed)[[0, -1]].tolist()
    if np.ptp(_without_ramps(measure, (ends[0], ends[1] + 1), tolerance)) < 1.3 * length:
        return None
    stillness = running_median(measure)[first:stop].std() if length >= LONG_ENOUGH else np.inf
    width = tolerance
    while (width := 1.6 * width) < _WIDEST_WAVERING:
        wide = first_plateau(measure, allowed, width, _SHORTEST_WAVERING)
        if wide is None or (wide := _without_ramps(measure, wide, tolerance))[0] > first + 1:
            continue
        values = measure[wide[0] : wide[1]]
        if values.size < max(1.3 * length, _SHORTEST_WAVERING):
            continue
        # A plateau far stiller than what follows it was there before the trouble came.
        if values.std() < max(stillness / 0.3, 1.5 * tolerance) and _swings(values):
            best, length = wide, values.size
    return best


def _without_ramps(measure: Array, span: Cycles, tolerance: float) -> Cycles:
    """`span` less the ends that lie beyond all that happens between them."""
    values = measure[span[0] : span[1]]
    crossings = np.flatnonzero(np.diff(values > median(values)))
    if crossings.size < 2:
        return span[0], span[0]
    between = values[crossings[0] + 1 : crossings[-1] + 1]
    beyond = np.flatnonzero(np.abs(values - values.clip(between.min(), between.max())) > tolerance)
    first = beyond[beyond <= crossings[0]].max(initial=-1) + 1
    stop = beyond[beyond > crossings[-1]].min(initial=values.size)
    return span[0] + int(first), span[0] + int(stop)


def _swings(values: Array) -> bool:
    """Whether they swing out and back throughout."""
    offsets, spread = values - values.mean(), values.std()
    sides = np.sign(offsets[np.abs(offsets) > 0.5 * spread])
    early, late = np.array_split(offsets, 2)
    return bool(
        np.count_nonzero(np.diff(sides)) >= 2
        and abs(early.mean() - late.mean()) < spread
        and min(early.std(), late.std()) > 0.5 * spread
    )


def running_median(series: Array) -> Array:
    """Of three."""
    padded = np.concatenate([series[:1], series, series[-1:]])
    before, after = padded[:-2], padded[2:]
    return np.minimum(np.maximum(series, np.minimum(before, after)), np.maximum(before, after))


def spans_of(mask: np.ndarray) -> list[Cycles]:
    return [(first, stop) for first, stop in true_runs(mask).tolist()]
