"""The mean wave of a regular train, which sheds the noise of single waves."""

import numpy as np

from flumeforce.arrays import Array
from flumeforce.signals.harmonics import mean_cycle, track_phase
from flumeforce.signals.noise import white_noise
from flumeforce.signals.series import Signal

_HARMONICS, _POINTS = 16, 720
_ROUGH = 0.025  # of the record's standard deviation


def is_rough(values: Array) -> bool:
    """Whether noise, or too few samples a period, would bias the height of single waves."""
    return white_noise(values) > _ROUGH * values.std()


def phase_average(gauge: Signal, period: float) -> tuple[Array, float]:
    """One cycle about its mean level, and its period (s), which is near `period`."""
    wave_phase, amplitudes = track_phase(gauge, period, _HARMONICS)
    turn = np.exp(1j * wave_phase.at(gauge.times))
    residual = gauge.values - np.polynomial.polynomial.polyval(turn, amplitudes).real
    # Harmonics that hold only noise would ripple the trough.
    amplitudes[2:] *= np.abs(amplitudes[2:]) > 3 * white_noise(residual) * np.sqrt(
        2 / residual.size
    )
    amplitudes[0] = 0
    return mean_cycle(amplitudes, _POINTS), wave_phase.period
