"""Which of a periodic record's cycles are analysed."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from flumeforce.analysis.channels import Fault
from flumeforce.analysis.results.window import Steadiness
from flumeforce.analysis.screening import LONGEST_CONTINUED
from flumeforce.analysis.setup import Setup
from flumeforce.analysis.waves.span import (
    longest_unbroken,
    no_waves,
    period_at_gauge,
    untouched,
    waves_of,
)
from flumeforce.signals.crossings import Crossing, Waves
from flumeforce.signals.mean_wave import is_rough, mean_wave
from flumeforce.signals.series import Signal
from flumeforce.signals.steady import steady_span
from flumeforce.signals.steps import SMALLEST_STEP
from flumeforce.signals.zero import whole_wave_mean

_USUAL_DISCARD = (2, 1)  # a precaution, which is not worth being left with too few waves
_ENOUGH_WAVES = 5
STEADY_HEIGHT, STEADY_PERIOD = 0.05, 0.03  # standard deviation over the mean


class SteadyPart(NamedTuple):
    start: float  # s
    end: float
    waves: Waves
    steadiness: Steadiness
    notes: list[str]

    @property
    def is_steady(self) -> bool:
        own = self.steadiness
        return (
            max(own.height_scatter, own.modulation) <= STEADY_HEIGHT
            and own.period_scatter <= STEADY_PERIOD
            and own.step <= SMALLEST_STEP
            and own.widening <= 1
        )


def steady_part(
    setup: Setup,
    signals: Mapping[str, Signal],
    name: str,
    start: float,
    end: float,
    missing: Sequence[Fault],
) -> SteadyPart:
    """The waves of the gauge `name` in the given window, or else the steady ones in the span."""
    gauge, notes = signals[name].between(start, end), list[str]()
    period = period_at_gauge(name, gauge).period
    load = signals[setup.inline_load] if setup.inline_load else None
    span = steady_span(gauge, load, period, [(fault.start, fault.end) for fault in missing])
    if not setup.analysis.window:
        start, end = span.start, span.end
    start, end = _with_one_phase(setup, missing, start, end, period, notes)
    waves = _waves_between(setup, signals[name], start, end, period, notes)
    if not waves.start.size:
        raise no_waves(name, gauge.between(start, end))
    waves, start, end = untouched(waves, start, end, missing)
    # Before the discard, which may leave too few waves to show a change.
    steadiness = Steadiness(*(float(s.std() / s.mean()) for s in (waves.height, waves.period)))
    if span.step:
        steadiness = steadiness._replace(step=span.step.size, step_time=span.step.time)
    if not setup.analysis.window:
        steadiness = steadiness._replace(widening=span.widening, modulation=span.wavering)
        waves = _after_discard(waves, setup.analysis.discard, notes)
        start, end = waves.start[0], waves.start[-1] + waves.period[-1]
    return SteadyPart(
        start, end, _true_to_mean(waves, gauge.between(start, end)), steadiness, notes
    )


def _with_one_phase(
    setup: Setup,
    missing: Sequence[Fault],
    start: float,
    end: float,
    period: float,
    notes: list[str],
) -> tuple[float, float]:
    """The longest part of the span through which the waves' phase can be followed."""
    breaks = [
        fault
        for fault in missing
        if fault.channel not in setup.load_channels
        and fault.end - fault.start > 0.95 * LONGEST_CONTINUED * period
    ]
    part = longest_unbroken(start, end, breaks)
    if part != (start, end):
        notes.append(f"A long gap leaves only {part[0]:.6g} to {part[1]:.6g} s of the window.")
    return part


def _waves_between(
    setup: Setup, gauge: Signal, start: float, end: float, period: float, notes: list[str]
) -> Waves:
    """The whole waves in the window, about its mean level; a margin keeps filter ends outside."""
    window, wider = (
        gauge.between(start, end),
        gauge.between(start - 1.5 * period, end + 1.5 * period),
    )
    level = whole_wave_mean(window.values, period * gauge.sample_rate)
    slack = (1e-9 if setup.analysis.window else 0.01) * period
    # A window of under two periods may hold no two crossings of one kind.
    other: Crossing = "down" if setup.analysis.crossing == "up" else "up"
    for crossing in (setup.analysis.crossing, other):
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
