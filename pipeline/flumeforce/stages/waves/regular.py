"""Regular waves: the steady part, its mean wave, its phase and its harmonics."""

import numpy as np

from flumeforce.campaign.settings.model import Settings
from flumeforce.signals.crossings import Waves
from flumeforce.signals.harmonics import harmonics, track_carrier
from flumeforce.signals.series import Signal
from flumeforce.signals.steady import steady_span
from flumeforce.signals.zero import whole_wave_mean
from flumeforce.stages.flags import flag_above
from flumeforce.stages.product import Product, Table
from flumeforce.stages.waves.gauge_line import measured_celerity, separate_incident
from flumeforce.stages.waves.window import (
    analysed_channels,
    no_waves,
    survey_gauge,
    usable_span,
    wave_table,
    waves_of,
)

_HARMONICS = 5
_STEADY_HEIGHT, _STEADY_PERIOD = 0.05, 0.03  # standard deviation over the mean


def regular_waves(settings: Settings, signals: dict[str, Signal]) -> Product:
    product = Product()
    start, end = usable_span(settings, signals, analysed_channels(settings))
    # In a partly standing wave, the gauge furthest from a node shows the waves best.
    name = max(settings.wave_gauges, key=lambda n: signals[n].between(start, end).values.std())
    gauge = signals[name].between(start, end)
    period = survey_gauge(name, gauge).period
    if not settings.analysis.window:
        load = signals[settings.inline_load] if settings.inline_load else None
        start, end, widening = steady_span(gauge, load, period)
        measure = "The change over the steadiest four waves, over what counts as steady,"
        product.flags += flag_above("unsteady", measure, widening, 1.0)
    waves = _waves_between(signals[name], start, end, period, settings)
    if not waves.start.size:
        raise no_waves(name, gauge.between(start, end))
    steady = waves  # judged before the discard, which may leave too few to show a change
    if not settings.analysis.window:
        waves = _after_discard(waves, settings.analysis.discard, product.notes)
        start, end = waves.start[0], waves.start[-1] + waves.period[-1]

    windows = {n: signals[n].between(start, end) for n in settings.measuring("elevation")}
    carrier, own = track_carrier(windows[name], waves.period.mean(), _HARMONICS)
    spectra = {
        other: own if other == name else harmonics(part, carrier, _HARMONICS)
        for other, part in windows.items()
        if other == name or part.values.size > 0.9 * (end - start) * part.sample_rate
    }
    first = {other: complex(amplitudes[1]) for other, amplitudes in spectra.items()}
    height = waves.height.mean()
    period = waves.period.mean() if waves.start.size > 1 else carrier.period
    product.values = {
        "gauge": name,
        "window_start": start,
        "window_end": end,
        "n_waves": waves.start.size,
        "wave_height": height,
        "period": period,
        "wave_height_sd": waves.height.std(),
        "period_sd": waves.period.std(),
        "wave_amplitude": abs(spectra[name][1]),
        "wave_amplitude_2": abs(spectra[name][2]),
    }
    if settings.analysis.incident:
        product.values |= separate_incident(settings, first, period)
    product.values |= measured_celerity(settings, first, period)

    amplitudes = np.concatenate(list(spectra.values()))
    product.tables = {
        "waves": wave_table(waves),
        "carrier": Table(time=(carrier.times, "s"), phase=(carrier.phases, "rad")),
        "harmonics": Table(
            gauge=(np.repeat(list(spectra), _HARMONICS + 1), ""),
            harmonic=(np.tile(np.arange(_HARMONICS + 1), len(spectra)), ""),
            amplitude=(np.abs(amplitudes), "m"),
            phase=(np.angle(amplitudes), "rad"),
        ),
    }
    for what, series, limit in (
        ("heights", steady.height, _STEADY_HEIGHT),
        ("periods", steady.period, _STEADY_PERIOD),
    ):
        measure = f"The standard deviation of the wave {what} over their mean"
        product.flags += flag_above("unsteady", measure, series.std() / series.mean(), limit)
    return product


def _waves_between(
    gauge: Signal, start: float, end: float, period: float, settings: Settings
) -> Waves:
    """The whole waves in the window, about its mean level; a margin keeps filter ends outside."""
    level = whole_wave_mean(gauge.between(start, end).values, period * gauge.sample_rate)
    waves = waves_of(gauge.between(start - 1.5 * period, end + 1.5 * period), level, settings)
    overhang = np.maximum(start - waves.start, waves.start + waves.period - end)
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
