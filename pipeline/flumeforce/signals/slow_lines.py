"""Lines in a record's spectrum far below the waves: a seiche has one, and a drift has none."""

from dataclasses import dataclass

import numpy as np

from flumeforce.arrays import ComplexArray, median
from flumeforce.signals.series import Signal

CLEAR = 5.0  # a line's amplitude over that around it
_FEWEST_CYCLES = 3  # fewer cannot be told from a drift
_PADDING = 4  # bins to each frequency that the record resolves
_SKIRT, _AROUND = 2 * _PADDING, 8 * _PADDING


@dataclass(frozen=True)
class SlowSpectrum:
    amplitudes: ComplexArray
    step: float  # Hz, from one bin to the next

    def strongest(self) -> int | None:
        """The bin of the highest peak, if that is a clear line."""
        first = _FEWEST_CYCLES * _PADDING
        if not (tried := np.abs(self.amplitudes[first:-_AROUND])).size:
            return None
        line = first + int(np.argmax(tried))
        return line if self.prominence(line) > CLEAR else None

    def prominence(self, line: int) -> float:
        """Over the higher of its two sides, since a drift's spectrum falls all the way."""
        size = np.abs(self.amplitudes)
        sides = size[max(line - _AROUND, 0) : line - _SKIRT], size[line + _SKIRT : line + _AROUND]
        return float(size[line] / max(*(median(side) for side in sides), 1e-300))


def slow_spectrum(signal: Signal, duration: float, highest: float) -> SlowSpectrum:
    """Of the first `duration` (s) without any trend, for lines up to `highest` (Hz)."""
    step = 1 / (_PADDING * duration)
    count = int(highest / step) + _AROUND
    coarse = signal.coarsened(8 * count * step)
    since = coarse.times - signal.start
    values = coarse.values - np.polyval(np.polyfit(since, coarse.values, 1), since)
    even = np.interp(np.arange(4 * count) * duration / (4 * count), since, values)
    taper = np.hanning(even.size)
    amplitudes = np.fft.rfft(even * taper, _PADDING * even.size)[:count] * 2 / taper.sum()
    return SlowSpectrum(amplitudes, step)
