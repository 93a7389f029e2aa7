"""Irregular waves and single groups: the spectrum, the waves one by one, and the reflection."""

import numpy as np

from flumeforce.arrays import Array, ComplexArray, in_blocks
from flumeforce.campaign.settings.model import Settings
from flumeforce.errors import AnalysisError
from flumeforce.kinematics.dispersion import group_velocity, highest_frequency, wave_number
from flumeforce.signals.crossings import Waves
from flumeforce.signals.reflection import resolves_directions, separate_directions
from flumeforce.signals.series import Signal
from flumeforce.signals.spectra import density_spectrum, peak_frequency, segment_transforms
from flumeforce.stages.product import Product, Table
from flumeforce.stages.waves.window import (
    analysed_channels,
    survey_gauge,
    usable_span,
    wave_table,
    waves_of,
)

_STILL = 0.1  # of the record's standard deviation
_LEAST_SEPARATED = 0.5  # of the variance


def irregular_waves(settings: Settings, signals: dict[str, Signal]) -> Product:
    name = min(settings.wave_gauges, key=lambda gauge: abs(settings.channels[gauge].x))
    start, end = usable_span(settings, signals, analysed_channels(settings))
    period = survey_gauge(name, signals[name]).period
    if not settings.analysis.window:
        start, end = _wavy_span(settings, name, signals[name], start, end, period)
    gauge = signals[name].between(start, end)
    survey_gauge(name, signals[name].between(start - 3 * period, end + 3 * period))
    # The mean of a few waves is no level; the zero that ingest found is.
    waves = waves_of(gauge, gauge.values.mean() if end - start > 10 * period else 0.0, settings)
    whole = waves.start.size
    if not whole:
        crest, trough = gauge.values.max(), gauge.values.min()
        waves = Waves(*np.array([[start], [end - start], [crest - trough], [crest], [trough]]))

    seconds = segment_length(end - start, period)
    frequency, density = density_spectrum(gauge, seconds)
    highest = np.argsort(waves.height)[-max(waves.height.size // 3, 1) :]
    product = Product()
    product.values = {
        "gauge": name,
        "window_start": start,
        "window_end": end,
        "n_waves": whole,
        "wave_height": waves.height[highest].mean(),
        "period": waves.period.mean() if whole else period,
        "wave_height_sd": waves.height.std(),
        "period_sd": waves.period.std(),
        "Hm0": 4 * gauge.values.std(),
        "Tp": 1 / peak_frequency(frequency, density) if end - start > 4 * period else period,
        "H13": waves.height[highest].mean(),
        "T13": waves.period[highest].mean(),
        "H_max": waves.height.max(),
    }
    spectrum = {"frequency": (frequency, "Hz"), "density": (density, "m²/Hz")}
    if settings.analysis.incident:
        gauges = [signals[other].between(start, end) for other in settings.wave_gauges]
        incident, reflected = _directional_spectra(settings, gauges, seconds, density)
        spectrum |= {"incident": (incident, "m²/Hz"), "reflected": (reflected, "m²/Hz")}
        product.values |= {
            "incident_height": 4 * np.sqrt(np.nansum(incident) * frequency[1]),
            "reflection": np.sqrt(np.nansum(reflected) / np.nansum(incident)),
        }
    product.tables = {"waves": wave_table(waves), "spectrum": Table(**spectrum)}
    return product


def segment_length(duration: float, period: float) -> float:
    """For a spectrum: long enough to resolve the peak, short enough to average several."""
    return min(max(duration / 4, 8 * period), 32 * period, duration)


def separated(
    settings: Settings, frequency: Array, amplitudes: ComplexArray
) -> tuple[np.ndarray, ComplexArray, ComplexArray]:
    """The valid frequencies, and the incident and reflected amplitudes there, at x = 0.

    `amplitudes` has shape (..., frequencies, gauges). The band ends where the closest gauges are
    0.45 wavelengths apart.
    """
    water, current = settings.water, settings.water.mean_current
    positions = np.array([settings.channels[name].x for name in settings.wave_gauges])
    top = highest_frequency(water.depth, -abs(current), gravity=water.gravity)
    valid = (frequency > 0) & (frequency < top)
    onward, back = (
        wave_number(1 / frequency[valid], water.depth, gravity=water.gravity, current=flow)
        for flow in (current, -current)
    )
    k = (onward + back) / 2
    good = resolves_directions(positions, k) & (k * np.diff(np.sort(positions)).min() < 0.9 * np.pi)
    valid[valid] = good
    return valid, *separate_directions(
        amplitudes[..., valid, :], positions, onward[good], back[good]
    )


def _directional_spectra(
    settings: Settings, gauges: list[Signal], seconds: float, density: Array
) -> tuple[Array, Array]:
    """Incident and reflected density; NaN outside the valid band."""
    if np.ptp([gauge.sample_rate for gauge in gauges]) > 1e-6 * gauges[0].sample_rate:
        raise AnalysisError("the gauges of analysis.incident must share one sample rate.")
    size = min(gauge.values.size for gauge in gauges)
    pairs = [segment_transforms(g.with_values(g.values[:size]), seconds) for g in gauges]
    valid, *parts = separated(settings, pairs[0][0], np.stack([t for _, t in pairs], axis=-1))
    valid = np.r_[valid, np.zeros(density.size - valid.size, dtype=bool)]
    if (share := density[valid].sum() / density.sum()) < _LEAST_SEPARATED:
        raise AnalysisError(
            f"the gauges of analysis.incident can separate only {share:.0%} of the waves' energy: "
            "their spacing must be 0.05 to 0.45 wavelengths. Check their x, or list others."
        )
    spectra = np.full((2, density.size), np.nan)
    spectra[:, valid] = np.mean(np.abs(parts) ** 2, axis=1)
    return spectra[0], spectra[1]


def _wavy_span(
    settings: Settings, name: str, gauge: Signal, start: float, end: float, period: float
) -> tuple[float, float]:
    """Without still water at the ends, or loads from waves that the gauge did not record."""
    water, x = settings.water, settings.channels[name].x
    if settings.inline_load and x:
        k = wave_number(period / 2, water.depth, gravity=water.gravity)
        travel = float(-x / group_velocity(k, water.depth, gravity=water.gravity))
        if end - start > 4 * abs(travel):
            start, end = max(start, gauge.start + travel), min(end, gauge.end + travel)
    values, size = gauge.between(start, end).values, round(period * gauge.sample_rate)
    if values.size < 3 * size:
        return start, end
    spread = in_blocks(values, size).std(axis=1)
    wavy = np.flatnonzero(spread >= _STILL * np.sqrt(np.mean(spread**2)))
    before, after = np.array([wavy[0], spread.size - 1 - wavy[-1]]) * size / gauge.sample_rate
    return start + before, end - after
