"""The classical methods that work on one mean cycle, for any body and wave theory.

Each takes two readings of the measured cycle and the same two of the drag and inertia terms, and
solves for the pair. For a sinusoidal flow this is the textbook closed form. Cycles are sampled at
equal steps from the crest.
"""

from collections.abc import Callable

import numpy as np

from flumeforce.arrays import Array
from flumeforce.loads.morison import Terms

# Load and terms are smoothed alike, as an eye does in reading a trace: less noise, and no bias.
READ_HARMONICS = 5


def phase_point_readings(cycle: Array, crossing: float) -> Array:
    """Higuchi's (9) and (10): half of crest minus trough, and half of rise minus fall.

    The surface crosses zero at the phases ±`crossing`: π/2 for a sine, less for a steep wave.
    """
    points = np.array([0, crossing, np.pi, -crossing]) / (2 * np.pi) * cycle.size
    crest, falling, trough, rising = np.interp(
        points, np.arange(cycle.size), cycle, period=cycle.size
    )
    return np.array([crest - trough, rising - falling]) / 2


def phase_point_coefficients(terms: Terms, cycle: Array, crossing: float) -> tuple[float, float]:
    """(C_D, C_M) by Higuchi's (22) and (23). Moving-surface terms give his (16) and (21)."""

    def smoothed_readings(values: Array) -> Array:
        smooth = np.fft.irfft(np.fft.rfft(values)[: READ_HARMONICS + 1], values.size)
        return phase_point_readings(smooth, crossing)

    return _match(smoothed_readings, terms, cycle)


def fourier_coefficients(terms: Terms, cycle: Array) -> tuple[float, float]:
    """(C_D, C_M) from the first harmonic alone: Keulegan and Carpenter's Fourier averages."""

    def first_harmonic(values: Array) -> Array:
        harmonic = np.fft.rfft(values)[1]
        return np.array([harmonic.real, harmonic.imag])

    return _match(first_harmonic, terms, cycle)


def lead_angle(cycle: Array) -> float:
    """How far (rad) the peak of the load comes before the crest."""
    peak = int(np.argmax(cycle))
    before, at, after = cycle[[peak - 1, peak, (peak + 1) % cycle.size]]
    shift = 0.5 * (before - after) / (before - 2 * at + after) if at > before else 0.0
    return float(np.angle(np.exp(-2j * np.pi * (peak + shift) / cycle.size)))


def _match(read: Callable[[Array], Array], terms: Terms, cycle: Array) -> tuple[float, float]:
    per_unit = np.column_stack([read(terms["drag"]), read(terms["inertia"])])
    drag, inertia = np.linalg.solve(per_unit, read(cycle))
    return float(drag), float(inertia)
