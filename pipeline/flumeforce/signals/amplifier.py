"""The low-pass filter in a channel's amplifier, and taking it out again."""

from typing import Literal, NamedTuple

import numpy as np

from flumeforce.arrays import Array, ComplexArray
from flumeforce.signals.filters import apply_response
from flumeforce.signals.series import Signal

FilterType = Literal["butterworth", "bessel"]
_WEAKEST = 0.2  # a gain below this is not made good, so noise grows at most threefold


class AmplifierFilter(NamedTuple):
    type: FilterType
    order: int
    cutoff: float  # Hz, at which the gain is 3 dB down

    def response(self, frequency: Array) -> ComplexArray:
        """What the amplifier passes on, for the time factor exp(+iωt)."""
        from scipy import signal

        if self.type == "bessel":
            _, poles, gain = signal.besselap(self.order, norm="mag")
        else:
            _, poles, gain = signal.buttap(self.order)
        return np.asarray(gain / np.polyval(np.poly(poles), 1j * frequency / self.cutoff))


def remove_filter(channel: Signal, amplifier: AmplifierFilter) -> Signal:
    """The signal that entered the amplifier, as far up in frequency as that let it through."""

    def inverse(frequency: Array) -> ComplexArray:
        passed = amplifier.response(frequency)
        power = np.abs(passed) ** 2
        return passed.conj() * power * (1 + _WEAKEST**4) / (power**2 + _WEAKEST**4)

    memory = max(4 * amplifier.order / amplifier.cutoff, 32 / channel.sample_rate)
    return channel.with_values(
        apply_response(channel.values, channel.sample_rate, inverse, memory=memory)
    )
