"""Incident and reflected irregular waves, frequency by frequency."""

import numpy as np

from flumeforce.analysis.results.waves import Separation, WaveSpectrum
from flumeforce.analysis.setup import WaveSetup
from flumeforce.arrays import Array, ComplexArray
from flumeforce.errors import AnalysisError
from flumeforce.kinematics.dispersion import highest_frequency
from flumeforce.signals.reflection import resolves_directions, separate_directions
from flumeforce.signals.series import Signal
from flumeforce.signals.spectra import segment_transforms

_LEAST_SEPARATED = 0.5  # of the variance


def separate_components(
    setup: WaveSetup, frequency: Array, amplitudes: ComplexArray
) -> tuple[np.ndarray, ComplexArray, ComplexArray]:
    """The valid frequencies, and the incident and reflected amplitudes there, at x = 0.

    `amplitudes` has shape (..., frequencies, gauges). The band ends where the closest gauges are
    0.45 wavelengths apart.
    """
    positions = np.array([setup.x[name] for name in setup.wave_gauges])
    top = highest_frequency(setup.depth, -abs(setup.current), gravity=setup.gravity)
    valid = (frequency > 0) & (frequency < top)
    onward, back = (setup.linear_wave_number(1 / frequency[valid], direction=d) for d in (1, -1))
    k = (onward + back) / 2
    good = resolves_directions(positions, k) & (k * np.diff(np.sort(positions)).min() < 0.9 * np.pi)
    valid[valid] = good
    return valid, *separate_directions(
        amplitudes[..., valid, :], positions, onward[good], back[good]
    )


def separate_spectrum(
    setup: WaveSetup, gauges: list[Signal], seconds: float, spectrum: WaveSpectrum
) -> tuple[WaveSpectrum, Separation]:
    """`spectrum` with its two parts, from segments of the `gauges` that are `seconds` long."""
    if np.ptp([gauge.sample_rate for gauge in gauges]) > 1e-6 * gauges[0].sample_rate:
        raise AnalysisError("the gauges of analysis.incident must share one sample rate.")
    size, density = min(gauge.values.size for gauge in gauges), spectrum.density
    pairs = [segment_transforms(g.with_values(g.values[:size]), seconds) for g in gauges]
    transforms = np.stack([transform for _, transform in pairs], axis=-1)
    valid, *parts = separate_components(setup, pairs[0][0], transforms)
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
        4 * np.sqrt(incident * spectrum.frequency[1]), np.sqrt(reflected / incident)
    )
