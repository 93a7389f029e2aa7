"""Irregular waves and single groups: the spectrum, and the waves one by one."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from flumeforce.analysis.gaps import Fault
from flumeforce.analysis.results.waves import SeaState, WaveResult, WaveSpectrum
from flumeforce.analysis.setup import WaveSetup
from flumeforce.analysis.waves.dead import time_of_death
from flumeforce.analysis.waves.losses import for_spectrum, untouched
from flumeforce.analysis.waves.spectral_reflection import separate_spectrum
from flumeforce.analysis.waves.window import survey_gauge, usable_span, waves_of
from flumeforce.arrays import in_blocks
from flumeforce.kinematics.dispersion import group_velocity, wave_number
from flumeforce.signals.crossings import Waves
from flumeforce.signals.long_waves import LONG_PERIODS, has_long_waves, long_waves
from flumeforce.signals.series import Signal
from flumeforce.signals.spectra import density_spectrum, peak_frequency

_STILL = 0.1  # of the record's standard deviation


def irregular_waves(setup: WaveSetup, signals: Mapping[str, Signal]) -> WaveResult:
    name = min(setup.wave_gauges, key=lambda gauge: abs(setup.x[gauge]))
    start, end = usable_span(setup, signals)
    period = survey_gauge(name, signals[name]).period
    sea, slow = _parted(signals[name], period)
    notes: tuple[str, ...] = ()
    if not setup.window:
        start, end = _wavy_span(setup, name, sea, start, end, period)
        if load := setup.inline_load:
            travel = _travel_time(setup, name, period)
            if death := time_of_death(signals[load].between(start, end), sea, travel, period):
                end = death
                notes += (f'Channel "{load}" is dead after {end:.4g} s, so the window ends there.',)
    survey_gauge(name, sea.between(start - 3 * period, end + 3 * period))
    # The mean of a few waves is no level; the zero of the channel is.
    level = sea.between(start, end).values.mean() if end - start > 10 * period else 0.0
    waves = waves_of(sea.between(start, end), level, setup.crossing)
    lost = [_felt(setup, fault, period) for fault in setup.lost]
    waves, start, end = untouched(waves, start, end, lost)
    if not (whole := waves.start.size):
        crest, trough = sea.between(start, end).values.max(), sea.between(start, end).values.min()
        waves = Waves(*np.array([[start], [end - start], [crest - trough], [crest], [trough]]))
    found = WaveResult(start, end, name, waves, whole, notes=notes)

    gauge, seconds = for_spectrum(found, sea), segment_length(end - start, period)
    spectrum, separation = WaveSpectrum(*density_spectrum(gauge, seconds)), None
    if setup.incident:
        line = {other: for_spectrum(found, signals[other]) for other in setup.wave_gauges}
        spectrum, separation = separate_spectrum(setup, line, seconds, spectrum)
    state = _sea_state(found, gauge, spectrum, period)
    if end - start > 10 * period:
        height, cutoff = 4 * found.cut(slow).values.std(), 1 / (LONG_PERIODS * period)
        state = state._replace(long_wave_height=height, long_wave_cutoff=cutoff)
    return replace(
        found,
        height=state.significant_height,
        period=waves.period.mean() if whole else period,
        main_period=state.peak_period,
        sea_state=state,
        spectrum=spectrum,
        separation=separation,
    )


def _parted(gauge: Signal, period: float) -> tuple[Signal, Signal]:
    """The sea, and the long waves. Those stay in the sea where they are too small to matter."""
    slow = gauge.with_values(long_waves(gauge, period))
    if has_long_waves(gauge.values, period * gauge.sample_rate):
        return gauge.with_values(gauge.values - slow.values), slow
    return gauge, slow


def _felt(setup: WaveSetup, fault: Fault, period: float) -> Fault:
    """A gap in what gives the flow spoils it for a while around, and as the waves travel on."""
    if fault.channel in setup.load_channels:
        return fault
    travel = _travel_time(setup, fault.channel, period) if setup.load_channels else 0.0
    start, end = fault.start + min(travel, 0), fault.end + max(travel, 0)
    return fault._replace(start=start - period / 4, end=end + period / 4)


def _sea_state(found: WaveResult, gauge: Signal, spectrum: WaveSpectrum, period: float) -> SeaState:
    waves, is_resolved = found.each, found.end - found.start > 4 * period
    highest = np.argsort(waves.height)[-max(waves.height.size // 3, 1) :]
    return SeaState(
        4 * gauge.values.std(),
        1 / peak_frequency(spectrum.frequency, spectrum.density) if is_resolved else period,
        waves.height[highest].mean(),
        waves.period[highest].mean(),
        waves.height.max(),
    )


def _travel_time(setup: WaveSetup, name: str, period: float) -> float:
    """From the channel `name` to the body (s), for the sea's short and slow waves."""
    k = wave_number(period / 2, setup.depth, gravity=setup.gravity)
    return float(-setup.x[name] / group_velocity(k, setup.depth, gravity=setup.gravity))


def segment_length(duration: float, period: float) -> float:
    """For a spectrum: long enough to resolve the peak, short enough to average several."""
    return min(max(duration / 4, 8 * period), 32 * period, duration)


def _wavy_span(
    setup: WaveSetup, name: str, gauge: Signal, start: float, end: float, period: float
) -> tuple[float, float]:
    """Without still water at the ends, or loads from waves that the gauge did not record."""
    if setup.inline_load and setup.x[name]:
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
