"""Irregular waves and single groups: the spectrum, and the waves one by one."""

from dataclasses import replace

import numpy as np

from flumeforce.analysis.channels import Channels, Fault
from flumeforce.analysis.results.window import SeaState, WaveSpectrum, Window
from flumeforce.analysis.setup import Setup
from flumeforce.analysis.waves.dead import time_of_death
from flumeforce.analysis.waves.interaction import sensors_of
from flumeforce.analysis.waves.separation import separate_spectrum
from flumeforce.analysis.waves.span import (
    for_spectrum,
    missing_data,
    period_at_gauge,
    refuse_solitary_wave,
    untouched,
    usable_span,
    waves_of,
)
from flumeforce.arrays import in_blocks
from flumeforce.signals.crossings import Waves
from flumeforce.signals.long_waves import LONG_PERIODS, has_long_waves, long_waves
from flumeforce.signals.series import Signal
from flumeforce.signals.spectra import density_spectrum, peak_frequency

_STILL = 0.1  # of the record's standard deviation


def irregular_window(channels: Channels, setup: Setup) -> Window:
    signals = channels.signals
    name = min(setup.wave_gauges, key=lambda gauge: abs(setup.channels[gauge].x))
    start, end = usable_span(setup, signals)
    refuse_solitary_wave(name, signals[name])
    period = period_at_gauge(name, signals[name]).period
    surface, slow = _parted(signals[name], period)
    notes: tuple[str, ...] = ()
    if not setup.analysis.window:
        start, end = _wavy_span(setup, name, surface, start, end, period)
        if load := setup.inline_load:
            travel = _travel_time(setup, name, period)
            if death := time_of_death(signals[load].between(start, end), surface, travel, period):
                end = death
                notes += (f'Channel "{load}" is dead after {end:.4g} s, so the window ends there.',)
    period_at_gauge(name, surface.between(start - 3 * period, end + 3 * period))
    # The mean of a few waves is no level; the zero of the channel is.
    level = surface.between(start, end).values.mean() if end - start > 10 * period else 0.0
    waves = waves_of(surface.between(start, end), level, setup.analysis.crossing)
    missing = [_felt(setup, fault, period) for fault in missing_data(channels, setup)]
    waves, start, end = untouched(waves, start, end, missing)
    if not (whole := waves.start.size):
        crest, trough = (
            surface.between(start, end).values.max(),
            surface.between(start, end).values.min(),
        )
        waves = Waves(*np.array([[start], [end - start], [crest - trough], [crest], [trough]]))
    window = Window(start, end, name, waves, whole, notes=notes)

    gauge, seconds = for_spectrum(window, surface), segment_length(end - start, period)
    spectrum, separation = WaveSpectrum(*density_spectrum(gauge, seconds)), None
    if setup.analysis.incident:
        line = {
            s: for_spectrum(window, signals[s.name]) for s in sensors_of(setup, setup.wave_gauges)
        }
        spectrum, separation = separate_spectrum(setup.medium, line, seconds, spectrum)
    state = _sea_state(window, gauge, spectrum, period)
    if end - start > 10 * period:
        height, cutoff = 4 * window.cut(slow).values.std(), 1 / (LONG_PERIODS * period)
        state = state._replace(long_wave_height=height, long_wave_cutoff=cutoff)
    return replace(
        window,
        height=state.significant_height,
        period=waves.period.mean() if whole else period,
        main_period=state.peak_period,
        sea_state=state,
        spectrum=spectrum,
        separation=separation,
    )


def _parted(gauge: Signal, period: float) -> tuple[Signal, Signal]:
    """The waves, and the long waves. Those are not taken out where they are too small to matter."""
    slow = gauge.with_values(long_waves(gauge, period))
    if has_long_waves(gauge.values, period * gauge.sample_rate):
        return gauge.with_values(gauge.values - slow.values), slow
    return gauge, slow


def _felt(setup: Setup, fault: Fault, period: float) -> Fault:
    """A gap in what gives the flow spoils it for a while around, and as the waves travel on."""
    if fault.channel in setup.load_channels:
        return fault
    travel = _travel_time(setup, fault.channel, period) if setup.load_channels else 0.0
    start, end = fault.start + min(travel, 0), fault.end + max(travel, 0)
    return fault._replace(start=start - period / 4, end=end + period / 4)


def _sea_state(window: Window, gauge: Signal, spectrum: WaveSpectrum, period: float) -> SeaState:
    waves, is_resolved = window.each, window.end - window.start > 4 * period
    highest = np.argsort(waves.height)[-max(waves.height.size // 3, 1) :]
    return SeaState(
        4 * gauge.values.std(),
        1 / peak_frequency(spectrum.frequency, spectrum.density) if is_resolved else period,
        waves.height[highest].mean(),
        waves.period[highest].mean(),
        waves.height.max(),
    )


def _travel_time(setup: Setup, name: str, period: float) -> float:
    """From the channel `name` to the body (s), for the short and slow waves."""
    medium = setup.medium
    return -setup.channels[name].x / medium.group_velocity(medium.still_wave_number(period / 2))


def segment_length(duration: float, period: float) -> float:
    """For a spectrum: long enough to resolve the peak, short enough to average several."""
    return min(max(duration / 4, 8 * period), 32 * period, duration)


def _wavy_span(
    setup: Setup, name: str, gauge: Signal, start: float, end: float, period: float
) -> tuple[float, float]:
    """Without still water at the ends, or loads from waves that the gauge did not record."""
    if setup.inline_load and setup.channels[name].x:
        travel = _travel_time(setup, name, period)
        if end - start > 4 * abs(travel):
            start, end = max(start, gauge.start + travel), min(end, gauge.end + travel)
    values, size = gauge.between(start, end).values, round(period * gauge.sample_rate)
    if values.size < 3 * size:
        return start, end
    spread = in_blocks(values, size).std(axis=1)
    wavy = np.flatnonzero(spread >= _STILL * np.sqrt(np.mean(spread**2)))
    before, after = np.array([wavy[0], spread.size - 1 - wavy[-1]]) * size / gauge.sample_rate
    return start + before, end - after
