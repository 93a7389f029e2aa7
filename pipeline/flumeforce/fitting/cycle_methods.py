"""The classical methods that work on one mean cycle, for any body and wave theory.

Each takes two readings of the measured cycle and the same two of the drag and inertia terms, and
solves for the pair. For a sinusoidal flow this is the textbook closed form. Cycles are sampled at
equal steps from the crest; n of them, shape (n, steps), give coefficients of shape (n, 2).
"""

from collections.abc import Callable

import numpy as np

from flumeforce.arrays import Array, peak_shift
from flumeforce.loads.morison import Terms

# Load and terms are smoothed alike, as an eye does in reading a trace: less noise, and no bias.
READ_HARMONICS = 5


def phase_point_readings(cycle: Array, crossing: float) -> Array:
    """Higuchi's (9) and (10): half of crest minus trough, and half of up- minus down-crossing.

    `cycle` (N or N·m) of shape (..., steps) gives readings in its unit, of shape (..., 2). The
    surface crosses zero at the phases ±`crossing` (rad): π/2 for a sine, less for a steep wave.
    """
    size = cycle.shape[-1]
    before, fraction = np.divmod(np.array([0, -crossing, np.pi, crossing]) / (2 * np.pi) * size, 1)
    lower, upper = (cycle.take(before.astype(np.intp) + i, axis=-1, mode="wrap") for i in (0, 1))
    readings = lower + fraction * (upper - lower)
    return (readings[..., :2] - readings[..., 2:]) / 2


def phase_point_coefficients(terms: Terms, cycles: Array, crossing: float) -> Array:
    """(C_D, C_M) by Higuchi's (22) and (23). Moving-surface terms give his (16) and (21).

    `terms` and `cycles` are in N or N·m, and `crossing` (rad) is as in `phase_point_readings`.
    """

    def smoothed_readings(values: Array) -> Array:
        smooth = np.fft.irfft(np.fft.rfft(values)[:, : READ_HARMONICS + 1], values.shape[1])
        return phase_point_readings(smooth, crossing)

    return _match(smoothed_readings, terms, cycles)


def fourier_coefficients(terms: Terms, cycles: Array) -> Array:
    """(C_D, C_M) from the first harmonic alone: Keulegan and Carpenter's Fourier averages.

    `terms`, of shape (steps,), and `cycles` are in N or N·m.
    """

    def first_harmonic(values: Array) -> Array:
        harmonic = np.fft.rfft(values)[:, 1]
        return np.column_stack([harmonic.real, harmonic.imag])

    return _match(first_harmonic, terms, cycles)


def weighted_coefficients(terms: Terms, model: Array, cycles: Array) -> Array:
    """(C_D, C_M) by least squares with a free zero, weighted by the square of the `model` cycle.

    `terms` and `model`, of shape (steps,), and `cycles` are in N or N·m.
    """
    basis = np.column_stack([terms["drag"], terms["inertia"], np.ones(model.size)])
    return np.linalg.lstsq(basis * model[:, None], (cycles * model).T)[0][:2].T


def lead_angle(cycle: Array) -> float:
    """How far (rad, within ±π) the peak of the load comes before the crest.

    This is Higuchi's β with its sign reversed, read from one `cycle` in any unit.
    """
    peak = int(np.argmax(cycle))
    shift = peak_shift(*cycle[[peak - 1, peak, (peak + 1) % cycle.size]])
    return float(np.angle(np.exp(-2j * np.pi * (peak + shift) / cycle.size)))


def _match(read: Callable[[Array], Array], terms: Terms, cycles: Array) -> Array:
    readings = read(np.vstack([terms["drag"], terms["inertia"], cycles])).T
    return np.linalg.solve(readings[:, :2], readings[:, 2:]).T
