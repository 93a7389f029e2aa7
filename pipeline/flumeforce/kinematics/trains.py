"""Small free waves that travel with a regular wave or against it."""

from typing import NamedTuple

import numpy as np

from flumeforce.arrays import Array, ComplexArray
from flumeforce.kinematics.dispersion import depth_profiles
from flumeforce.kinematics.wave import RegularWave

_MOST_GROWTH = 2.0  # e-foldings above still water; a short wave's profile means nothing beyond


class SideBands(NamedTuple):
    """What the main wave makes of a train of unit amplitude that rides on it.

    Band j has the train's phase plus j times the main wave's.
    """

    order: np.ndarray  # j, with 0 for the train's own band
    wave_number: Array  # rad/m
    elevation: Array  # their squares sum to 1
    potential: Array  # m/s; at still water, u is this times the band's wave number


class Train(NamedTuple):
    """A linear wave whose surface at x = 0 is Re[amplitude exp(i harmonic θ)].

    θ is the phase of the main wave there.
    """

    amplitude: complex  # m
    harmonic: int
    wave_number: float  # rad/m; negative for a reflected wave
    intrinsic_frequency: float  # rad/s, as seen from the current
    rides: bool = False  # its profile is stretched to the moving surface
    side_bands: SideBands | None = None  # where it interacts with the main wave

    def bands(self, depth: float) -> SideBands:
        """In `depth` (m). A train that is only added to the main wave has one, by linear theory."""
        if self.side_bands:
            return self.side_bands
        k = np.array([self.wave_number])
        potential = self.intrinsic_frequency / (k * np.tanh(k * depth))
        return SideBands(np.zeros(1, int), k, np.ones(1), potential)

    def elevation(self, phase: Array, depth: float) -> Array:
        """Its surface (m) at the main wave's `phase` (rad), in `depth` (m)."""
        bands = self.bands(depth)
        return (self._phasors(phase, bands) @ bands.elevation).real

    def motion(self, phase: Array, z: Array, wave: RegularWave) -> Array:
        """u, w, ∂u/∂t, ∂w/∂t, ∂u/∂x and ∂w/∂x (SI), each of shape (n, m).

        `phase` (rad) is the main `wave`'s, shape (n,), and `z` (m) has shape (n, m) or (1, m).
        """
        bands = self.bands(wave.depth)
        k, omega = bands.wave_number, (self.harmonic + bands.order) * wave.angular_frequency
        if not self.side_bands:
            z = np.minimum(z, _MOST_GROWTH / abs(self.wave_number))
        horizontal, vertical = depth_profiles(np.abs(k), z[..., None], wave.depth)
        potential = self._phasors(phase, bands) * bands.potential
        cos, sin = potential.real, potential.imag
        along = horizontal @ np.stack([k * cos, -k * omega * sin, k**2 * sin], axis=-1)
        up = (vertical * np.abs(k)) @ np.stack([-sin, -omega * cos, k * cos], axis=-1)
        return np.stack([along, up], axis=-1).reshape(*along.shape[:2], 6).transpose(2, 0, 1)

    def _phasors(self, phase: Array, bands: SideBands) -> ComplexArray:
        return self.amplitude * np.exp(1j * np.multiply.outer(phase, self.harmonic + bands.order))


class WaveField(NamedTuple):
    """A regular wave at the body, with the reflected and free waves beside it."""

    wave: RegularWave
    lead: float  # rad by which its phase at the body is ahead of that at the gauge
    trains: tuple[Train, ...] = ()

    @property
    def reflection(self) -> complex:
        """The reflected wave at the body, over the incident first harmonic."""
        reflected = sum(train.amplitude for train in self.trains if train.wave_number < 0)
        return complex(reflected / self.wave.elevation_harmonics[0])

    @property
    def free_trains(self) -> tuple[Train, ...]:
        return tuple(train for train in self.trains if train.wave_number > 0)

    @property
    def free_harmonics(self) -> dict[int, float]:
        """Their amplitudes over the incident first harmonic."""
        first = float(self.wave.elevation_harmonics[0])
        return {train.harmonic: abs(train.amplitude) / first for train in self.free_trains}
