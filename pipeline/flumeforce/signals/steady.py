"""Finding the steady part of a regular-wave record: after the ramp, before reflections return."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from flumeforce.arrays import Array, median
from flumeforce.signals.faults import true_runs
from flumeforce.signals.harmonics import SAMPLES_FOR_PHASE, cycle_amplitudes
from flumeforce.signals.series import Signal

_TOLERANCE = 0.02  # about the plateau's level, unless the waves scatter more
_LONG_ENOUGH = 6  # cycles; the first plateau this long wins over any later one
_SHORTEST = 4  # cycles; fewer could be the top of a beat
_ACTIVE = 0.35  # of the largest amplitude; anything lower is lead-in, ramp or wake


class Span(NamedTuple):
    start: float  # s
    end: float
    widening: float  # of the tolerance that it took to find one; above 1, nothing was steady


def steady_span(gauge: Signal, load: Signal | None, period: float) -> Span:
    """The first plateau of the load, the gauge and the phase between them."""
    signals = [gauge] if load is None else [gauge, load]
    start, end = max(s.start for s in signals), min(s.end for s in signals)
    signals = [signal.coarsened(SAMPLES_FOR_PHASE / period) for signal in signals]
    origin = max(s.start for s in signals)
    count = int((min(s.end for s in signals) - origin) / period)
    if count < 3:
        return Span(start, end, 1.0)
    edges = origin + period * np.arange(count + 1)
    centres = 2 * np.pi * (edges[:-1] / period + 0.5)
    amplitudes = [
        cycle_amplitudes(2 * np.pi * s.times / period, s.values - s.values.mean(), centres)
        for s in signals
    ]
    sizes = [_despiked(np.abs(amplitude)) + 1e-300 for amplitude in amplitudes]
    # Beside a load, the gauge need only show waves at all: it may stand near a node.
    active = (sizes[-1] > _ACTIVE * sizes[-1].max()) & (sizes[0] > 0.1 * sizes[0].max())
    if not active.any():
        active = sizes[0] > _ACTIVE * sizes[0].max()
    # The load leads: a gauge may stand in the body's own reflection, which settles later.
    measures = [np.log(np.abs(amplitude) + 1e-300) for amplitude in reversed(amplitudes)]
    if load is not None:
        measures.append(np.unwrap(np.angle(amplitudes[1] * amplitudes[0].conj())))
    first, stop, widening = _common_plateau(measures, active)
    return Span(
        float(edges[first] if first else start),
        float(end if stop == count else edges[stop]),
        widening,
    )


def _common_plateau(measures: Sequence[Array], active: np.ndarray) -> tuple[int, int, float]:
    tolerance, widening = _tolerance(measures[0][active]), 1.0
    wanted = min(_LONG_ENOUGH, max(stop - first for first, stop in _runs(active)))
    while not (span := _first_plateau(measures[0], active, widening * tolerance, wanted)):
        if wanted > _SHORTEST:
            wanted -= 1
        else:
            widening *= 1.3
    for measure in measures[1:]:
        inside = np.zeros_like(active)
        inside[span[0] : span[1]] = True
        span = _first_plateau(measure, inside, _tolerance(measure[inside]), wanted) or span
    return *span, widening


def _tolerance(measure: Array) -> float:
    """Wide enough for wave-to-wave scatter, which second differences tell from slow change."""
    if measure.size < 5:
        return _TOLERANCE
    scatter = 1.48 * median(np.abs(np.diff(measure, 2))) / np.sqrt(6)
    return max(_TOLERANCE, 3 * float(scatter))


def _first_plateau(
    measure: Array, allowed: np.ndarray, tolerance: float, wanted: int
) -> tuple[int, int] | None:
    measure = np.where(allowed, _despiked(measure), np.nan)
    windows = np.lib.stride_tricks.sliding_window_view(measure, wanted)
    seeds = np.flatnonzero(np.abs(windows.T - median(windows)).max(axis=0) <= tolerance)
    if not seeds.size:
        return None
    span = int(seeds[0]), int(seeds[0]) + wanted
    for _ in range(4):  # the seed may lie on the ramp's shoulder, so let the level settle
        near = np.abs(measure - median(measure[span[0] : span[1]])) <= tolerance
        touching = [run for run in _runs(near) if run[0] < span[1] and run[1] > span[0]]
        longest = max(touching, key=lambda run: run[1] - run[0], default=span)
        if longest[1] - longest[0] >= wanted:
            span = longest
    return span


def _despiked(series: Array) -> Array:
    """The running median of three."""
    padded = np.concatenate([series[:1], series, series[-1:]])
    before, after = padded[:-2], padded[2:]
    return np.minimum(np.maximum(series, np.minimum(before, after)), np.maximum(before, after))


def _runs(mask: np.ndarray) -> list[tuple[int, int]]:
    return [(first, stop) for first, stop in true_runs(mask).tolist()]
