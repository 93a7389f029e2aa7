"""Which of a regular record's waves are analysed."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from flumeforce.analysis.flags import Flag, flag_above
from flumeforce.analysis.mending import LONGEST_CONTINUED
from flumeforce.analysis.setup import WaveSetup
from flumeforce.analysis.waves.losses import longest_unbroken, untouched
from flumeforce.analysis.waves.window import no_waves, survey_gauge, waves_of
from flumeforce.signals.crossings import Crossing, Waves
from flumeforce.signals.mean_wave import is_rough, mean_wave
from flumeforce.signals.series import Signal
from flumeforce.signals.steady import Span, steady_span
from flumeforce.signals.steps import SMALLEST_STEP
from flumeforce.signals.zero import whole_wave_mean

_STEADY_HEIGHT, _STEADY_PERIOD = 0.05, 0.03  # standard deviation over the mean
_USUAL_DISCARD = (2, 1)  # a precaution, which is not worth being left with too few waves
_ENOUGH_WAVES = 5


class SteadyPart(NamedTuple):
    start: float  # s
    end: float
    waves: Waves
    flags: list[Flag]
    notes: list[str]


def steady_part(
    setup: WaveSetup, signals: Mapping[str, Signal], name: str, start: float, end: float
) -> SteadyPart:
    """The waves of the gauge `name` in the given window, or else the steady ones in the span."""
    gauge, lost, notes = signals[name].between(start, end), setup.lost, list[str]()
    period = survey_gauge(name, gauge).period
    load = signals[setup.inline_load] if setup.inline_load else None
    span = steady_span(gauge, load, period, [(fault.start, fault.end) for fault in lost])
    flags = _step_flags(span)
    if not setup.window:
        start, end = span.start, span.end
        flags += _span_flags(span)
    start, end = _with_one_phase(setup, start, end, period, notes)
    waves = _waves_between(setup, signals[name], start, end, period, notes)
    if not waves.start.size:
        raise no_waves(name, gauge.between(start, end))
    waves, start, end = untouched(waves, start, end, lost)
    flags += _scatter_flags(waves)  # before the discard, which may leave too few to show a change
    if not setup.window:
        waves = _after_discard(waves, setup.discard, notes)
        start, end = waves.start[0], waves.start[-1] + waves.period[-1]
    return SteadyPart(start, end, _true_to_mean(waves, gauge.between(start, end)), flags, notes)


def _step_flags(span: Span) -> list[Flag]:
    if span.step is None:
        return []
    measure = (
        f"The step to a second steady part after {span.step.time:.4g} s, in relative amplitude or "
        "in the load's phase (rad),"
    )
    return flag_above("unsteady", measure, span.step.size, SMALLEST_STEP)


def _span_flags(span: Span) -> list[Flag]:
    change = "The change over the steadiest four waves, over what counts as steady,"
    swing = "The standard deviation of the slow swing, in relative amplitude or in phase (rad),"
    return [
        *flag_above("unsteady", change, span.widening, 1.0),
        *flag_above("unsteady", swing, span.wavering, _STEADY_HEIGHT),
    ]


def _scatter_flags(waves: Waves) -> list[Flag]:
    flags = []
    for what, series, limit in (
        ("heights", waves.height, _STEADY_HEIGHT),
        ("periods", waves.period, _STEADY_PERIOD),
    ):
        measure = f"The standard deviation of the wave {what} over their mean"
        flags += flag_above("unsteady", measure, series.std() / series.mean(), limit)
    return flags


def _with_one_phase(
    setup: WaveSetup, start: float, end: float, period: float, notes: list[str]
) -> tuple[float, float]:
    """The longest part of the span through which the waves' phase can be followed."""
    breaks = [
        fault
        for fault in setup.lost
        if fault.channel not in setup.load_channels
        and fault.end - fault.start > 0.95 * LONGEST_CONTINUED * period
    ]
    part = longest_unbroken(start, end, breaks)
    if part != (start, end):
        notes.append(f"A long gap leaves only {part[0]:.6g} to {part[1]:.6g} s of the window.")
    return part


def _waves_between(
    setup: WaveSetup, gauge: Signal, start: float, end: float, period: float, notes: list[str]
) -> Waves:
    """The whole waves in the window, about its mean level; a margin keeps filter ends outside."""
    window, wider = (
        gauge.between(start, end),
        gauge.between(start - 1.5 * period, end + 1.5 * period),
    )
    level = whole_wave_mean(window.values, period * gauge.sample_rate)
    slack = (1e-9 if setup.window else 0.01) * period
    # A window of under two periods may hold no two crossings of one kind.
    other: Crossing = "down" if setup.crossing == "up" else "up"
    for crossing in (setup.crossing, other):
        waves = waves_of(wider, level, crossing, is_periodic=True)
        inside = (waves.start >= start - slack) & (waves.start + waves.period <= end + slack)
        if inside.any() and crossing == other:
            notes.append(f"The window holds a whole wave only between {other}-crossings.")
        if inside.any() or not waves.start.size or end - start < period:
            return waves.select(inside)
    notes.append("The window holds no wave between crossings, so its mean cycle stands for one.")
    # So short a window cannot show its own period.
    period = waves.period[np.argmin(np.abs(2 * waves.start + waves.period - start - end))]
    cycle, period = mean_wave(window, period)
    one = start, min(period, end - start), np.ptp(cycle), cycle.max(), cycle.min()
    return Waves(*np.array(one)[:, None])


def _after_discard(waves: Waves, discard: tuple[int, int], notes: list[str]) -> Waves:
    count, (first, last) = waves.start.size, discard
    if discard == _USUAL_DISCARD and 0 < (spare := count - _ENOUGH_WAVES) < first + last:
        first, last = 1, spare - 1
        notes.append(f"The steady part has only {count} waves, so {_ENOUGH_WAVES} were kept.")
    elif count <= (_ENOUGH_WAVES if discard == _USUAL_DISCARD else first + last):
        first, last = 0, 0
        notes.append(f"The steady part has only {count} waves, so none was discarded.")
    return waves.select(slice(first, count - last))


def _true_to_mean(waves: Waves, gauge: Signal) -> Waves:
    """Noise raises every crest and few samples cut it, but neither does so to the mean wave's."""
    if waves.start.size < 3 or not is_rough(gauge.values):
        return waves
    cycle, _ = mean_wave(gauge, waves.period.mean())
    scale = np.ptp(cycle) / waves.height.mean()
    return waves._replace(
        height=scale * waves.height, crest=scale * waves.crest, trough=scale * waves.trough
    )
