"""Where in a periodogram the waves begin, and where they give way to noise."""

from functools import lru_cache

import numpy as np

from flumeforce.arrays import Array, in_blocks, median
from flumeforce.signals.filters import fast_length

_MOST_HARMONICS = 16
_LONGEST_TAIL = 11  # peak frequencies; beyond lie under 0.5 % of a sea's waves, but often hum
_FEWEST_SAMPLES_TO_SEE_NOISE = 20  # per period; coarser records have waves at every frequency
_HIGHEST_PEAK = 5.0  # Hz; above lie hum and ringing, but no gravity waves
_FAINTEST_SEA, _FAINTEST_LINE = 0.01, 0.2  # in variance, over the long waves beneath
_HALF_BAND = 1.3  # a band reaches this factor to each side of its centre
_taper = lru_cache(2)(np.hanning)


def lowest_sea_bin(power: Array, step: float) -> int:
    """Below this bin lie long waves. They may top a sea's periodogram, since they are narrow.

    The sea is the strongest band, unless a valley parts that from one far above it.
    """
    centres = 2 ** np.arange(1, np.log2(power.size), 0.25)
    low = (centres / _HALF_BAND).astype(np.intp)
    high = np.minimum((centres * _HALF_BAND).astype(np.intp) + 1, power.size)
    total = np.concatenate([[0.0], np.cumsum(power)])
    variance = total[high] - total[low]
    sea = int(np.argmax(variance))
    above = (centres > 4 * centres[sea]) & (centres * step < _HIGHEST_PEAK)
    rival = int(np.argmax(np.where(above, variance, 0.0)))
    if above[rival] and variance[rival] > _FAINTEST_SEA * variance[sea]:
        band = power[low[rival] : high[rival]]
        # From the second harmonic on, a steep wave's bands fall without a valley.
        valley = variance[:rival][centres[:rival] > 2.2 * centres[sea]].min()
        is_hum = _is_line(band) and variance[rival] < _FAINTEST_LINE * variance[sea]
        if valley < 0.3 * variance[rival] and band.mean() > 10 * median(power) and not is_hum:
            sea = rival
    return int(centres[sea] / 2.5)


def _is_line(band: Array) -> bool:
    peak, reach = int(np.argmax(band)), max(band.size // 20, 2)
    return bool(band[max(peak - reach, 0) : peak + reach + 1].sum() > 0.8 * band.sum())


class NoiseEdge:
    """The frequency (Hz) above which a record holds only noise."""

    def __init__(self, x: Array, sample_rate: float, peak_frequency: float) -> None:
        self.peak, self.nyquist = peak_frequency, sample_rate / 2
        self.is_visible = sample_rate >= _FEWEST_SAMPLES_TO_SEE_NOISE * peak_frequency
        taper = _taper(x.size)
        self.power = np.abs(np.fft.rfft(x * taper, fast_length(x.size))) ** 2 / (taper @ taper)
        self.frequency = np.linspace(0, self.nyquist, self.power.size)

    def past_harmonics(self) -> float:
        """For a periodic record: beyond its last line."""
        if not self.is_visible:
            return self.nyquist
        power, order = self.power, self.frequency / self.peak
        floor = median(power[(order > 4) & (order < 32)])
        # Noise alone passes 30 medians once in a billion bins.
        is_line = (order <= _MOST_HARMONICS) & (power > max(30 * floor, 1e-9 * power.max()))
        return float(max(self.frequency[is_line].max(initial=0.0) + self.peak / 2, 3.5 * self.peak))

    def past_tail(self) -> float:
        """For a sea, whose tail has no lines but holds many of its small waves.

        That is where the tail has sunk to the noise, so that the two are equal.
        """
        lines = self.past_harmonics()
        if not self.is_visible:
            return lines
        size = max(round(self.peak / 2 / self.frequency[1]), 8)
        bands = in_blocks(self.power[self.frequency < 48 * self.peak], size).mean(axis=1)
        if bands.size < 8:
            return lines
        starts = np.arange(bands.size) * size * self.frequency[1]
        sunk = (bands < 2 * median(bands[bands.size // 2 :])) & (starts > 3 * self.peak)
        sunk |= starts > _LONGEST_TAIL * self.peak
        # Noise that an amplifier has filtered has no floor, only a shelf where the tail ends.
        for i in np.flatnonzero(starts[: min(np.argmax(sunk), bands.size // 2)] > 6 * self.peak):
            if bands[i : i + 2].mean() < 2.5 * median(bands[i + 1 : 2 * i]):
                return float(starts[i])
        return max(float(starts[np.argmax(sunk)]), lines)

    def noise_above(self, frequency: float) -> float:
        """Its standard deviation."""
        return float(np.sqrt(self.power[self.frequency > frequency].sum() / self.power.size))
