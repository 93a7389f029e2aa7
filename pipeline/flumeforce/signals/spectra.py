"""Variance spectra and what is read from them."""

import numpy as np

from flumeforce.arrays import Array, ComplexArray
from flumeforce.signals.filters import fast_length
from flumeforce.signals.series import Signal


def segment_transforms(signal: Signal, seconds: float) -> tuple[Array, ComplexArray]:
    """Frequencies (Hz), and the transforms of half-overlapping Hann segments, shape (segments, f).

    The mean of their squared size is the one-sided density (unit²/Hz) of Welch's method. Phases
    refer to t = 0, so that channels with different starts can be combined.
    """
    rate = signal.sample_rate
    size = min(max(round(seconds * rate), 8), signal.values.size)
    hop = max(size // 2, 1)
    segments = np.lib.stride_tricks.sliding_window_view(signal.values, size)[::hop]
    taper = np.hanning(size + 1)[:-1]
    transforms = np.fft.rfft((segments - segments.mean(axis=1, keepdims=True)) * taper)
    frequency = np.fft.rfftfreq(size, 1 / rate)
    scale = np.sqrt(2 / (rate * (taper @ taper))) * np.exp(-2j * np.pi * frequency * signal.start)
    return frequency, transforms * scale


def density_spectrum(signal: Signal, seconds: float) -> tuple[Array, Array]:
    """Frequencies (Hz) and Welch's density (unit²/Hz), from segments `seconds` long."""
    frequency, transforms = segment_transforms(signal, seconds)
    return frequency, np.mean(np.abs(transforms) ** 2, axis=0)


def dominant_frequency(signal: Signal, seconds: float, *, below: float = np.inf) -> float:
    """The frequency (Hz) of the highest peak of the spectrum, between the bins."""
    size = fast_length(round(seconds * signal.sample_rate))
    frequency, density = density_spectrum(signal, size / signal.sample_rate)
    return peak_frequency(frequency[frequency < below], density[frequency < below])


def peak_frequency(frequency: Array, density: Array) -> float:
    peak = 1 + int(np.argmax(density[1:]))
    if peak == density.size - 1:
        return float(frequency[peak])
    before, at, after = np.log(density[peak - 1 : peak + 2] + 1e-300)
    shift = 0.5 * (before - after) / (before - 2 * at + after) if at > before else 0.0
    return float(frequency[peak] + shift * (frequency[1] - frequency[0]))


def jonswap(frequency: Array, height: float, peak_period: float, enhancement: float) -> Array:
    """The density (m²/Hz) whose H_m0 over `frequency` is `height`; Pierson-Moskowitz's at 1."""
    ratio = frequency * peak_period
    peak = np.exp(-((ratio - 1) ** 2) / (2 * np.where(ratio < 1, 0.07, 0.09) ** 2))
    shape = ratio**-5 * np.exp(-1.25 / ratio**4) * enhancement**peak
    return shape * (height / 4) ** 2 / np.trapezoid(shape, frequency)
