"""Filters applied in the frequency domain, so that they shift nothing in time."""

from collections.abc import Callable

import numpy as np

from flumeforce.arrays import Array, ComplexArray

Response = Callable[[Array], Array | ComplexArray]
"""A transfer function of frequency (Hz), for the time factor exp(+iωt)."""


def lowpass_gain(frequency: Array, cutoff: float, order: int = 4) -> Array:
    """The gain of a Butterworth filter run forwards and backwards: one half at `cutoff`."""
    return 1 / (1 + np.exp(2 * order * np.log(np.clip(frequency / cutoff, 1e-3, 1e3))))


def lowpass(values: Array, sample_rate: float, cutoff: float, order: int = 4) -> Array:
    return apply_response(
        values, sample_rate, lambda f: lowpass_gain(f, cutoff, order), memory=2 * order / cutoff
    )


def apply_response(
    values: Array, sample_rate: float, response: Response, *, memory: float
) -> Array:
    """Filter `values`, mirrored about their ends for `memory` (s) so that nothing wraps round."""
    pad = int(min(memory * sample_rate + 1, 4 * values.size))
    size = fast_length(values.size + 2 * pad)
    padded = np.pad(values, (pad, size - values.size - pad), "reflect", reflect_type="odd")
    spectrum = np.fft.rfft(padded) * response(np.fft.rfftfreq(size, 1 / sample_rate))
    return np.fft.irfft(spectrum, size)[pad : pad + values.size]


def fast_length(size: int) -> int:
    """A length of at least `size` that transforms quickly (importing scipy.fft costs more)."""
    return min(odd << (-(-size // odd) - 1).bit_length() for odd in (1, 3, 5, 9, 15, 25, 45, 75))
