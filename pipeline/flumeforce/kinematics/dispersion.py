"""The linear dispersion relation, with a uniform current."""

import numpy as np
from numpy.typing import ArrayLike

from flumeforce.arrays import Array, require_positive
from flumeforce.errors import WaveError
from flumeforce.water import STANDARD_GRAVITY

DEEP_KH = 40.0  # beyond this, tanh(kh) is 1 to the last bit


def wave_number(
    period: ArrayLike, depth: ArrayLike, *, gravity: float = STANDARD_GRAVITY, current: float = 0.0
) -> Array:
    """Solve linear theory's dispersion relation, (ω - kU)² = g k tanh kh.

    Parameters
    ----------
    period : s
        As seen from a fixed point. It and `depth` may be arrays that broadcast.
    depth : m
    gravity : m/s²
    current : m/s
        Uniform, and positive with the waves.

    Returns
    -------
    k, in rad/m. Raises `WaveError` where the current blocks the waves.
    """
    require_positive(period=period, depth=depth, gravity=gravity)
    if not np.isfinite(np.asarray(period, dtype=float)).all():
        raise WaveError("period must be finite.")
    omega = 2 * np.pi / np.asarray(period, dtype=float)
    depth = np.asarray(depth, dtype=float)
    deep_k = omega**2 / gravity
    k = deep_k / np.sqrt(np.tanh(deep_k * depth))
    for flow in (0.0, current) if current else (0.0,):
        for _ in range(60):
            slope = group_velocity(k, depth, gravity=gravity) + flow
            if np.any(slope <= 0):
                raise WaveError(
                    f"A current of {current:g} m/s stops waves of this period from travelling. "
                    "Check the current's size and sign: it is positive with the waves."
                )
            step = (np.sqrt(gravity * k * np.tanh(k * depth)) + k * flow - omega) / slope
            k = k - step
            if np.all(np.abs(step) <= 1e-13 * k):
                break
    return k


def group_velocity(k: ArrayLike, depth: ArrayLike, *, gravity: float = STANDARD_GRAVITY) -> Array:
    """The speed (m/s) of the energy of linear waves of wave number `k` (rad/m) in `depth` (m).

    It is relative to the water. `gravity` is in m/s².
    """
    k = np.asarray(k, dtype=float)
    kh = np.minimum(k * np.asarray(depth, dtype=float), DEEP_KH)
    return 0.5 * np.sqrt(gravity * np.tanh(kh) / k) * (1 + 2 * kh / np.sinh(2 * kh))


def highest_frequency(depth: float, current: float, *, gravity: float = STANDARD_GRAVITY) -> float:
    """A frequency (Hz) below that at which `current` (m/s, negative) blocks waves in `depth` (m).

    It is 98 % of the peak of linear theory's √(gk tanh kh) + kU, for k up to deep water's blocking
    value g/4U². It is infinite unless the current opposes. `gravity` is in m/s².
    """
    if current >= 0:
        return np.inf
    k = np.geomspace(1e-3, 1.0, 200) * gravity / (4 * current**2)
    return (
        0.98 * float(np.max(np.sqrt(gravity * k * np.tanh(k * depth)) + k * current)) / (2 * np.pi)
    )


def depth_profiles(k: ArrayLike, z: ArrayLike, depth: float) -> tuple[Array, Array]:
    """Linear theory's decay with depth: cosh k(z + h) and sinh k(z + h), each over cosh kh.

    `k` (rad/m) and `z` (m, up from still water) broadcast. No `depth` (m) overflows, even infinity.
    """
    k, z = np.asarray(k), np.asarray(z)
    rising = np.exp(k * z)
    if np.isinf(depth):
        return rising, rising
    falling = np.exp(-k * (z + 2 * depth))
    scale = 1 / (1 + np.exp(-2 * k * depth))
    return (rising + falling) * scale, (rising - falling) * scale


def nonlinearity(k: float, amplitude: float, depth: float) -> float:
    """ka / tanh³ kh, for k in rad/m and lengths in m: the size of a wave's second order."""
    return float(k * amplitude / np.tanh(k * depth) ** 3)
