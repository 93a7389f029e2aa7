"""Records to frequencies and back, a segment at a time so that memory stays bounded."""

from dataclasses import dataclass

import numpy as np

from flumeforce.arrays import Array, ComplexArray
from flumeforce.signals.filters import fast_length
from flumeforce.signals.series import Signal

_GRID = 80  # instants per period
# In periods: the record used, and the grid kept, on each side of the window.
_MARGIN, _OVERHANG = 12, 2
_FADE = 2  # periods
_LONGEST, _OVERLAP = 2000, 100  # periods


@dataclass(frozen=True)
class Segment:
    """One set of frequencies for every channel, whatever its own rate and start."""

    start: float
    duration: float
    harmonics: np.ndarray  # of 1 / duration, within the band
    size: int  # of the grid
    kept: slice  # the instants of the grid that this segment answers for

    @property
    def omega(self) -> Array:
        return 2 * np.pi * self.harmonics / self.duration

    def analyse(self, signal: Signal, period: float) -> ComplexArray:
        """Beyond its ends the record is continued as waves of `period` (s), and faded out."""
        fade = _FADE * period
        signal = signal.between(self.start + fade, self.start + self.duration - fade)
        rate, pad = signal.sample_rate, int(fade * signal.sample_rate) - 1
        inside = signal.values - signal.values.mean()
        angle = 2 * np.pi / period / rate * np.arange(1, pad + 1)
        before, after = _continued(inside, angle), _continued(inside[::-1], angle)
        values = np.concatenate([before[::-1], inside, after])
        size = round(self.duration * rate)
        if abs(size - self.duration * rate) > 1e-3:
            from scipy.signal import czt  # for a channel on another clock

            spectrum = czt(
                values, self.harmonics[-1] + 1, np.exp(-2j * np.pi / self.duration / rate)
            )
        else:
            spectrum = np.fft.rfft(values, size)
        late = signal.start - pad / rate - self.start
        return spectrum[self.harmonics] * np.exp(-1j * self.omega * late) / (self.duration * rate)

    def synthesize(self, amplitudes: ComplexArray) -> Array:
        spectrum = np.zeros((*amplitudes.shape[:-1], self.harmonics[-1] + 1), amplitudes.dtype)
        spectrum[..., self.harmonics] = amplitudes * self.size
        return np.fft.irfft(spectrum, self.size)[..., self.kept]


def _continued(values: Array, angle: Array) -> Array:
    """What precedes `values`, nearest first: x(-t) = 2 x(0) cos ωt - x(t) for a sine of any phase.

    A plain mirror image would stand on a step of 2 x(0), which passes for a long wave.
    """
    mirrored = np.pad(values, (0, max(angle.size + 1 - values.size, 0)))[1 : angle.size + 1]
    taper = np.cos(np.linspace(0, np.pi / 2, angle.size)) ** 2
    return (2 * values[0] * np.cos(angle) - mirrored) * taper


def cover_window(
    window: tuple[float, float], period: float, band: tuple[float, float], sample_rate: float
) -> tuple[list[Segment], Signal]:
    """Segments that hold `band` (Hz), and the one grid that their kept instants make up."""
    length = window[1] - window[0]
    count = int(length / period / _LONGEST) + 1
    margin = (_MARGIN if count == 1 else _OVERLAP) * period
    start = window[0] - margin
    duration = fast_length(int((length / count + 2 * margin) * sample_rate)) / sample_rate
    size = fast_length(int(duration * max(_GRID / period, 4 * band[1])))
    rate = size / duration
    first = int((margin - _OVERHANG * period) * rate)
    total = int((margin + length + _OVERHANG * period) * rate) - first
    hop = -(-total // count)
    harmonics = np.arange(int(band[0] * duration) + 1, int(band[1] * duration) + 1)
    segments = [
        Segment(
            start + done / rate,
            duration,
            harmonics,
            size,
            slice(first, first + min(hop, total - done)),
        )
        for done in range(0, total, hop)
    ]
    return segments, Signal(np.broadcast_to(0.0, total), rate, start + first / rate)
