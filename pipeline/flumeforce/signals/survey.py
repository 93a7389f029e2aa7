"""A first look at a record: its period, how regular it is, and where signal gives way to noise."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from flumeforce.arrays import Array, in_blocks, median, peak_shift
from flumeforce.signals.filters import fast_length

_WHOLE = 1 << 16  # samples; of a longer record only a block is looked at
_BLOCK = 1 << 14  # samples, unless they hold too few waves
_MOST_HARMONICS = 16
_PROBES = 8192  # samples, over all blocks, by which the liveliest is told
_GOLDEN = (5**0.5 - 1) / 2
_FEWEST_SAMPLES_TO_SEE_NOISE = 20  # per period; coarser records have waves at every frequency
_taper = lru_cache(2)(np.hanning)


@dataclass(frozen=True)
class Survey:
    period: float  # s; the fundamental, even where a higher harmonic is stronger
    regularity: float  # correlation with itself one period later
    prominence: float  # the spectral peak over the noise floor
    bandwidth: float  # Hz; only noise lies above
    noise: float  # standard deviation of what lies above `bandwidth`
    spread: float  # standard deviation of the whole

    @property
    def is_regular(self) -> bool:
        return self.regularity > 0.85


def survey(values: Array, sample_rate: float) -> Survey:
    """Survey the liveliest stretch of `values`, which need at least four samples."""
    size = _BLOCK
    while True:
        block = _liveliest_block(values, size)
        found = _survey_block(block, sample_rate)
        if block is values or found.period * sample_rate < size / 12:
            return found
        size *= 8


def _liveliest_block(values: Array, size: int) -> Array:
    if values.size <= max(2 * size, _WHOLE):
        return values
    blocks = in_blocks(values, size)
    count = min(max(_PROBES // len(blocks), 24), 256)
    probes = (np.arange(count) ** 2 * _GOLDEN % 1 * size).astype(np.intp)  # even steps could alias
    return blocks[np.argmax(blocks.take(probes, axis=1).var(axis=1))]


def _survey_block(block: Array, sample_rate: float) -> Survey:
    n = block.size
    ramp = np.arange(n, dtype=float) - (n - 1) / 2
    x = block - block.mean()
    x -= ramp * (ramp @ x / (ramp @ ramp))
    size = fast_length(2 * n)
    power = np.abs(np.fft.rfft(x, size)) ** 2
    step = sample_rate / size
    lowest = min(round(1.2 * size / n), power.size - 1)
    peak = lowest + int(np.argmax(power[lowest:]))
    if not power[peak] > 0:
        return Survey(n / sample_rate, 0.0, 0.0, sample_rate / 2, 0.0, 0.0)

    bandwidth, noise = _noise_edge(x, sample_rate, peak * step)
    in_band = power[: int(bandwidth / step + 1e-9) + 1]
    energy = np.cumsum(x**2)
    overlap = (energy[::-1] + energy[-1] - energy + x**2) * (in_band.sum() / power.sum())
    autocorrelation = 2 * np.fft.irfft(in_band, size)[:n] / np.maximum(overlap, 1e-300)

    def band_power(centre: float) -> float:
        return float(power[int(0.9 * centre) : int(1.1 * centre) + 2].sum())

    lag, regularity = _best_lag(autocorrelation, size / peak)
    for harmonic in (2, 3, 4):
        fits_twice = 2 * harmonic * size / peak < n
        if fits_twice and band_power(peak / harmonic) > 0.015 * band_power(peak):
            longer, better = _best_lag(autocorrelation, harmonic * size / peak)
            if better > max(0.85, regularity + 0.03):
                lag, regularity = longer, better
    if regularity < 0.5:
        lag = size / peak
    prominence = power[peak] / max(float(median(power)), 1e-30 * power[peak])
    return Survey(lag / sample_rate, regularity, prominence, bandwidth, noise, float(x.std()))


def _best_lag(autocorrelation: Array, near: float) -> tuple[float, float]:
    """The lag (samples) close to `near` at which the record is most like itself, and how like."""
    low, high = max(int(0.85 * near), 1), min(int(1.15 * near) + 2, autocorrelation.size - 1)
    if high <= low:
        return near, 0.0
    best = low + int(np.argmax(autocorrelation[low:high]))
    before, at, after = autocorrelation[best - 1 : best + 2]
    if at <= before or at < after:
        return near, float(at)
    shift = peak_shift(before, at, after)
    return float(best + shift), float(at - 0.25 * (before - after) * shift)


def _noise_edge(x: Array, sample_rate: float, peak_frequency: float) -> tuple[float, float]:
    """The frequency above which only noise remains, and that noise's standard deviation."""
    if sample_rate < _FEWEST_SAMPLES_TO_SEE_NOISE * peak_frequency:
        return sample_rate / 2, 0.0
    taper = _taper(x.size)
    power = np.abs(np.fft.rfft(x * taper, fast_length(x.size))) ** 2
    frequency = np.linspace(0, sample_rate / 2, power.size)
    searched = frequency <= _MOST_HARMONICS * peak_frequency
    floor = median(power[(frequency > 4 * peak_frequency) & (frequency < 32 * peak_frequency)])
    # Noise alone passes 30 medians once in a billion bins.
    lines = frequency[searched & (power > max(30 * floor, 1e-9 * power.max()))]
    bandwidth = max(lines.max(initial=0.0) + peak_frequency / 2, 3.5 * peak_frequency)
    variance = power[frequency > bandwidth].sum() / (power.size * (taper @ taper))
    return float(bandwidth), float(np.sqrt(variance))
