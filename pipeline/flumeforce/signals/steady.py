"""Finding the steady part of a regular-wave record: after the ramp, before reflections return."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from flumeforce.arrays import Array
from flumeforce.signals.harmonics import SAMPLES_FOR_PHASE, cycle_amplitudes
from flumeforce.signals.plateaus import (
    LONG_ENOUGH,
    Cycles,
    first_plateau,
    running_median,
    spans_of,
    tolerance_of,
    wavering_stretch,
)
from flumeforce.signals.series import Signal
from flumeforce.signals.steps import plateau_after, plateau_before, step_size

_SHORTEST = 4  # cycles; fewer could be the top of a beat
_ACTIVE = 0.35  # of the largest amplitude; anything lower is lead-in, ramp or wake


class Step(NamedTuple):
    time: float  # s, at which the first steady part ends
    size: float  # relative, of an amplitude; or rad, of the phase between load and gauge


class Span(NamedTuple):
    start: float  # s
    end: float
    widening: float = 1.0  # of the tolerance that it took to find one; above 1, nothing was steady
    wavering: float = 0.0  # the standard deviation of a measure that swings about its level
    step: Step | None = None  # to a later steady part


def steady_span(
    gauge: Signal, load: Signal | None, period: float, lost: Sequence[tuple[float, float]] = ()
) -> Span:
    """The first plateau of the load, the gauge and the phase between them.

    Cycles that touch a `lost` stretch (s) are passed over.
    """
    signals = [gauge] if load is None else [gauge, load]
    start, end = max(s.start for s in signals), min(s.end for s in signals)
    signals = [signal.coarsened(SAMPLES_FOR_PHASE / period) for signal in signals]
    origin = max(s.start for s in signals)
    count = max(int((min(s.end for s in signals) - origin) / period), 0)
    edges = origin + period * np.arange(count + 1)
    sound = np.ones(count, dtype=bool)
    for since, until in lost:
        sound &= (edges[1:] <= since) | (edges[:-1] >= until)
    if (cycles := np.flatnonzero(sound)).size < 3:
        return Span(start, end)
    measures, active = _measures(signals, period, edges[cycles])
    span, tolerances, widening, wavering = _common_plateau(measures, active)
    later, step = None, None
    if widening == 1:
        if earlier := plateau_before(measures, active, tolerances, span):
            span, later, wavering = earlier, span, 0.0
        else:
            later = plateau_after(measures, active, tolerances, span)
    first, stop = cycles[span[0]], cycles[span[1] - 1] + 1
    if later:
        step = Step(float(edges[stop]), step_size(measures, span, later))
    start, end = edges[first] if first else start, end if stop == count else edges[stop]
    return Span(float(start), float(end), widening, wavering, step)


def _measures(signals: list[Signal], period: float, starts: Array) -> tuple[Array, np.ndarray]:
    """What should be steady, in the cycles from `starts` (s); and which of those have waves."""
    centres = 2 * np.pi * (starts / period + 0.5)
    amplitudes = [
        cycle_amplitudes(2 * np.pi * s.times / period, s.values - s.values.mean(), centres)
        for s in signals
    ]
    sizes = [running_median(np.abs(amplitude)) + 1e-300 for amplitude in amplitudes]
    # Beside a load, the gauge need only show waves at all: it may stand near a node.
    active = (sizes[-1] > _ACTIVE * sizes[-1].max()) & (sizes[0] > 0.1 * sizes[0].max())
    if not active.any():
        active = sizes[0] > _ACTIVE * sizes[0].max()
    # The load leads: a gauge may stand in the body's own reflection, which settles later.
    measures = [np.log(np.abs(amplitude) + 1e-300) for amplitude in reversed(amplitudes)]
    if len(signals) > 1:
        measures.append(np.unwrap(np.angle(amplitudes[1] * amplitudes[0].conj())))
    return np.array(measures), active


def _common_plateau(measures: Array, active: np.ndarray) -> tuple[Cycles, Array, float, float]:
    """Also each measure's tolerance, and the widening and wavering of a `Span`."""
    lead, widening, wavering = measures[0], 1.0, 0.0
    tolerances = [tolerance_of(lead[active])]
    wanted = min(LONG_ENOUGH, max(stop - first for first, stop in spans_of(active)))
    while not (span := first_plateau(lead, active, widening * tolerances[0], wanted)):
        if wanted > _SHORTEST:
            wanted -= 1
        else:
            widening *= 1.3
    if wide := wavering_stretch(lead, active, tolerances[0], span if widening == 1 else None):
        span, widening, wavering, wanted = wide, 1.0, lead[slice(*wide)].std(), LONG_ENOUGH
    for measure in measures[1:]:
        inside = np.zeros_like(active)
        inside[slice(*span)] = True
        tolerances.append(tolerance_of(measure[inside]))
        plateau = first_plateau(measure, inside, tolerances[-1], wanted)
        if wide := wavering_stretch(measure, inside, tolerances[-1], None if wavering else plateau):
            wavering = max(wavering, measure[slice(*wide)].std())
        span = wide or plateau or span
    return span, np.maximum(tolerances, wavering), widening, float(wavering)
