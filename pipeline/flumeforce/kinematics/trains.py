"""Small free waves that travel with a regular wave or against it."""

from typing import NamedTuple

import numpy as np

from flumeforce.arrays import Array, ComplexArray
from flumeforce.kinematics.dispersion import depth_profiles

_MOST_GROWTH = 2.0  # e-foldings above still water; a short wave's profile means nothing beyond


class Train(NamedTuple):
    """A linear wave whose surface at x = 0 is Re[amplitude exp(i harmonic θ)].

    θ is the phase of the main wave there.
    """

    amplitude: complex  # m
    harmonic: int
    wave_number: float  # rad/m; negative for a reflected wave
    intrinsic_frequency: float  # rad/s, as seen from the current
    rides: bool = False  # its profile is stretched to the moving surface

    def elevation(self, phase: Array) -> ComplexArray:
        """The complex surface (m) of this linear wave at the main wave's `phase` (rad)."""
        return self.amplitude * np.exp(1j * self.harmonic * phase)

    def velocity(self, phase: Array, z: Array, depth: float) -> tuple[ComplexArray, ComplexArray]:
        """Complex u and w (m/s) by linear wave theory; the velocities are their real parts.

        `phase` (rad) is the main wave's, and broadcasts with the heights `z` (m) in `depth` (m).
        """
        k = abs(self.wave_number)
        horizontal, vertical = depth_profiles(k, np.minimum(z, _MOST_GROWTH / k), depth)
        speed = self.intrinsic_frequency / np.tanh(k * depth) * self.elevation(phase)
        return np.sign(self.wave_number) * speed * horizontal, 1j * speed * vertical
