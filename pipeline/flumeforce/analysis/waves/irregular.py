"""Irregular waves and single groups: the spectrum, and the waves one by one."""

from collections.abc import Mapping

import numpy as np

from flumeforce.analysis.results.waves import SeaState, WaveResult, WaveSpectrum
from flumeforce.analysis.setup import WaveSetup
from flumeforce.analysis.waves.spectral_reflection import separate_spectrum
from flumeforce.analysis.waves.window import survey_gauge, usable_span, waves_of
from flumeforce.arrays import in_blocks
from flumeforce.kinematics.dispersion import group_velocity, wave_number
from flumeforce.signals.crossings import Waves
from flumeforce.signals.series import Signal
from flumeforce.signals.spectra import density_spectrum, peak_frequency

_STILL = 0.1  # of the record's standard deviation


def irregular_waves(setup: WaveSetup, signals: Mapping[str, Signal]) -> WaveResult:
    name = min(setup.wave_gauges, key=lambda gauge: abs(setup.x[gauge]))
    start, end = usable_span(setup, signals)
    period = survey_gauge(name, signals[name]).period
    if not setup.window:
        start, end = _wavy_span(setup, name, signals[name], start, end, period)
    gauge = signals[name].between(start, end)
    survey_gauge(name, signals[name].between(start - 3 * period, end + 3 * period))
    # The mean of a few waves is no level; the zero of the channel is.
    level = gauge.values.mean() if end - start > 10 * period else 0.0
    waves = waves_of(gauge, level, setup.crossing)
    whole = waves.start.size
    if not whole:
        crest, trough = gauge.values.max(), gauge.values.min()
        waves = Waves(*np.array([[start], [end - start], [crest - trough], [crest], [trough]]))

    seconds = segment_length(end - start, period)
    spectrum, separation = WaveSpectrum(*density_spectrum(gauge, seconds)), None
    if setup.incident:
        line = {other: signals[other].between(start, end) for other in setup.wave_gauges}
        spectrum, separation = separate_spectrum(setup, line, seconds, spectrum)
    highest = np.argsort(waves.height)[-max(waves.height.size // 3, 1) :]
    resolved = end - start > 4 * period
    state = SeaState(
        4 * gauge.values.std(),
        1 / peak_frequency(spectrum.frequency, spectrum.density) if resolved else period,
        waves.height[highest].mean(),
        waves.period[highest].mean(),
        waves.height.max(),
    )
    return WaveResult(
        start,
        end,
        name,
        waves,
        whole,
        height=state.significant_height,
        period=waves.period.mean() if whole else period,
        main_period=state.peak_period,
        sea_state=state,
        spectrum=spectrum,
        separation=separation,
    )


def segment_length(duration: float, period: float) -> float:
    """For a spectrum: long enough to resolve the peak, short enough to average several."""
    return min(max(duration / 4, 8 * period), 32 * period, duration)


def _wavy_span(
    setup: WaveSetup, name: str, gauge: Signal, start: float, end: float, period: float
) -> tuple[float, float]:
    """Without still water at the ends, or loads from waves that the gauge did not record."""
    if setup.inline_load and (x := setup.x[name]):
        k = wave_number(period / 2, setup.depth, gravity=setup.gravity)
        travel = float(-x / group_velocity(k, setup.depth, gravity=setup.gravity))
        if end - start > 4 * abs(travel):
            start, end = max(start, gauge.start + travel), min(end, gauge.end + travel)
    values, size = gauge.between(start, end).values, round(period * gauge.sample_rate)
    if values.size < 3 * size:
        return start, end
    spread = in_blocks(values, size).std(axis=1)
    wavy = np.flatnonzero(spread >= _STILL * np.sqrt(np.mean(spread**2)))
    before, after = np.array([wavy[0], spread.size - 1 - wavy[-1]]) * size / gauge.sample_rate
    return start + before, end - after
