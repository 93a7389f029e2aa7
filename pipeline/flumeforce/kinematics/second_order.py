"""What two linear waves do to each other: their bound waves, and the change of their speed.

All is derived here from the surface conditions, expanded about still water in the elevation and
the potential on the surface. A wave is a cos(σt - kx), with the frequency σ (rad/s) as seen from
the current, and k (rad/m) negative if it travels backwards. Arguments broadcast, and are SI.
"""

from typing import NamedTuple

import numpy as np

from flumeforce.arrays import Array


class BoundWave(NamedTuple):
    """Per product of the two amplitudes, at the sum θ of their phases."""

    elevation: Array  # 1/m, of cos θ
    potential: Array  # 1/s, of -sin θ at still water, so that u is k times this times cos θ
    wave_number: Array
    energy: Array  # 1/s², its share of the pair's interaction energy


def bound_wave(
    k1: Array, sigma1: Array, k2: Array, sigma2: Array, *, depth: float, gravity: float
) -> BoundWave:
    """Of the sum frequency. Reversing the signs of `k2` and `sigma2` gives the difference's.

    A single wave has half of what it would have with a copy of itself.
    """
    k, sigma = k1 + k2, sigma1 + sigma2
    u1, u2, q = gravity * k1 / sigma1, gravity * k2 / sigma2, k * np.tanh(k * depth)
    # What the pair adds to the dynamic and to the kinematic condition.
    pressure, flux = -(u1 * u2 + sigma1 * sigma2) / 2, (k * (u1 + u2) - q * sigma) / 2
    detuning = sigma**2 - gravity * q
    elevation = (sigma * flux - q * pressure) / detuning
    on_surface = (gravity * flux - sigma * pressure) / detuning
    energy = q * sigma**2 / 16 + (flux * on_surface - pressure * elevation) / 4
    return BoundWave(elevation, on_surface - sigma / 2, k, energy)


def frequency_shift(
    k1: Array, sigma1: Array, k2: Array, sigma2: Array, *, depth: float, gravity: float
) -> Array:
    """By how much (rad/s) the second wave raises `sigma1`, per square metre of its amplitude.

    This is third-order amplitude dispersion with no mean current, from the derivative of the
    pair's energy by the first wave's action. The two waves must differ, however little.
    """
    energy = sum(
        bound_wave(k1, sigma1, sign * k2, sign * sigma2, depth=depth, gravity=gravity).energy
        for sign in (1, -1)
    )
    return 2 * sigma1 * (energy / gravity - (k1**2 + k2**2) / 8)
