"""Which of a regular record's waves are analysed."""

from collections.abc import Mapping
from typing import NamedTuple

from flumeforce.analysis.flags import Flag, flag_above
from flumeforce.analysis.setup import WaveSetup
from flumeforce.analysis.waves.window import no_waves, survey_gauge, waves_of
from flumeforce.signals.crossings import Crossing, Waves
from flumeforce.signals.series import Signal
from flumeforce.signals.steady import steady_span
from flumeforce.signals.zero import whole_wave_mean

_STEADY_HEIGHT, _STEADY_PERIOD = 0.05, 0.03  # standard deviation over the mean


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
    gauge, flags, notes = signals[name].between(start, end), list[Flag](), list[str]()
    period = survey_gauge(name, gauge).period
    if not setup.window:
        load = signals[setup.inline_load] if setup.inline_load else None
        start, end, widening = steady_span(gauge, load, period)
        measure = "The change over the steadiest four waves, over what counts as steady,"
        flags += flag_above("unsteady", measure, widening, 1.0)
    waves = _waves_between(signals[name], start, end, period, setup.crossing)
    if not waves.start.size:
        raise no_waves(name, gauge.between(start, end))
    flags += _scatter_flags(waves)  # before the discard, which may leave too few to show a change
    if not setup.window:
        waves = _after_discard(waves, setup.discard, notes)
        start, end = waves.start[0], waves.start[-1] + waves.period[-1]
    return SteadyPart(start, end, waves, flags, notes)


def _scatter_flags(waves: Waves) -> list[Flag]:
    flags = []
    for what, series, limit in (
        ("heights", waves.height, _STEADY_HEIGHT),
        ("periods", waves.period, _STEADY_PERIOD),
    ):
        measure = f"The standard deviation of the wave {what} over their mean"
        flags += flag_above("unsteady", measure, series.std() / series.mean(), limit)
    return flags


def _waves_between(
    gauge: Signal, start: float, end: float, period: float, crossing: Crossing
) -> Waves:
    """The whole waves in the window, about its mean level; a margin keeps filter ends outside."""
    level = whole_wave_mean(gauge.between(start, end).values, period * gauge.sample_rate)
    waves = waves_of(gauge.between(start - 1.5 * period, end + 1.5 * period), level, crossing)
    overhang = (start - waves.start).clip(min=waves.start + waves.period - end)
    inside = overhang <= 0.01 * period
    # A window of under two periods may hold no whole wave; then the nearest stands for it.
    if not inside.any() and end - start >= period:
        inside = overhang < 0.5 * period
    return waves.select(inside)


def _after_discard(waves: Waves, discard: tuple[int, int], notes: list[str]) -> Waves:
    count, (first, last) = waves.start.size, discard
    if count > first + last:
        return waves.select(slice(first, count - last))
    notes.append(f"The steady part has only {count} waves, so none was discarded.")
    return waves
