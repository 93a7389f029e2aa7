"""Incident and reflected irregular waves, frequency by frequency."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import replace

import numpy as np

from flumeforce.analysis.results.waves import Separation, WaveResult, WaveSpectrum
from flumeforce.analysis.setup import WaveSetup
from flumeforce.analysis.waves import line_choice
from flumeforce.analysis.waves.losses import for_spectrum
from flumeforce.arrays import Array, ComplexArray
from flumeforce.errors import AnalysisError
from flumeforce.kinematics.dispersion import highest_frequency
from flumeforce.signals.reflection import resolves_directions, separate_directions
from flumeforce.signals.series import Signal
from flumeforce.signals.spectra import segment_transforms

_LEAST_SEPARATED = 0.5  # of the variance
_LEAST_UNASKED = 0.8


def separate_components(
    setup: WaveSetup, gauges: Sequence[str], frequency: Array, amplitudes: ComplexArray
) -> tuple[np.ndarray, ComplexArray, ComplexArray]:
    """The valid frequencies, and the incident and reflected amplitudes there, at x = 0.

    `amplitudes` has shape (..., frequencies, gauges). The band ends where the closest gauges are
    0.45 wavelengths apart.
    """
    positions = np.array([setup.x[name] for name in gauges])
    top = highest_frequency(setup.depth, -abs(setup.current), gravity=setup.gravity)
    valid = (frequency > 0) & (frequency < top)
    onward, back = (setup.linear_wave_number(1 / frequency[valid], direction=d) for d in (1, -1))
    k = (onward + back) / 2
    good = resolves_directions(positions, k) & (
        k * np.diff(np.unique(positions)).min() < 0.9 * np.pi
    )
    valid[valid] = good
    damped = (setup.damped(own[good], 2 * np.pi * frequency[valid]) for own in (onward, back))
    return valid, *separate_directions(amplitudes[..., valid, :], positions, *damped)


def separate_spectrum(
    setup: WaveSetup, line: Mapping[str, Signal], seconds: float, spectrum: WaveSpectrum
) -> tuple[WaveSpectrum, Separation]:
    """`spectrum` with its two parts, from segments of the `line` that are `seconds` long."""
    gauges, names = list(line.values()), tuple(line)
    if np.ptp([gauge.sample_rate for gauge in gauges]) > 1e-6 * gauges[0].sample_rate:
        raise AnalysisError("the gauges of analysis.incident must share one sample rate.")
    size, density = min(gauge.values.size for gauge in gauges), spectrum.density
    pairs = [segment_transforms(g.with_values(g.values[:size]), seconds) for g in gauges]
    transforms = np.stack([transform for _, transform in pairs], axis=-1)
    valid, *parts = separate_components(setup, names, pairs[0][0], transforms)
    valid = np.r_[valid, np.zeros(density.size - valid.size, dtype=bool)]
    if (share := density[valid].sum() / density.sum()) < _LEAST_SEPARATED:
        raise AnalysisError(
            f"the gauges of analysis.incident can separate only {share:.0%} of the waves' energy: "
            "their spacing must be 0.05 to 0.45 wavelengths. Check their x, or list others."
        )
    both = np.full((2, density.size), np.nan)
    both[:, valid] = np.mean(np.abs(parts) ** 2, axis=1)
    incident, reflected = np.nansum(both, axis=1)
    return spectrum._replace(incident=both[0], reflected=both[1]), Separation(
        4 * np.sqrt(incident * spectrum.frequency[1]), np.sqrt(reflected / incident), names
    )


def with_chosen_line(
    waves: WaveResult, setup: WaveSetup, signals: Mapping[str, Signal]
) -> WaveResult:
    """Separated by the declared gauges, if they do better than one."""
    gauges = [
        name
        for name in line_choice.eligible_gauges(setup, waves.main_period)
        if signals[name].start <= waves.start and signals[name].end >= waves.end
    ]
    if not waves.spectrum or len({setup.x[name] for name in gauges}) < 2:
        return waves
    note: str | None = line_choice.cannot_separate(gauges) if setup.unmeasured_reflection else ""
    with suppress(AnalysisError):
        if line := line_choice.best_line(setup, gauges, waves.main_period):
            parts = {name: for_spectrum(waves, signals[name]) for name in line.sensors}
            seconds = 1 / waves.spectrum.frequency[1]
            spectrum, found = separate_spectrum(setup, parts, seconds, waves.spectrum)
            density, separated = spectrum.density, np.isfinite(np.asarray(spectrum.incident))
            covered = density[separated].sum() > _LEAST_UNASKED * density.sum()
            if covered and (note := line.doubt(found, setup)) is None:
                return replace(waves, spectrum=spectrum, separation=found)
    return replace(waves, notes=(*waves.notes, *filter(None, [note])))
