"""The loss of a wave to the laminar boundary layers of a flume's side walls and bed."""

import numpy as np
from numpy.typing import ArrayLike

from flumeforce.arrays import Array
from flumeforce.kinematics.dispersion import DEEP_KH


def laminar_damping(
    k: ArrayLike, omega: ArrayLike, *, depth: float, width: float, viscosity: float
) -> Array:
    """Hunt's rate (1/m) at which the logarithm of a wave's amplitude falls along a flume.

    The wave number rises by as much.

    Parameters
    ----------
    k, omega : rad/m, rad/s
        The undamped wave number and the angular frequency. They broadcast.
    depth, width : m
    viscosity : m²/s
    """
    k = np.asarray(k, dtype=float)
    kh = np.minimum(k * depth, DEEP_KH)
    walls_and_bed = (k * width + np.sinh(2 * kh)) / (2 * kh + np.sinh(2 * kh))
    return 2 * k / width * np.sqrt(viscosity / (2 * np.asarray(omega))) * walls_and_bed
