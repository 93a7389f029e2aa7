"""The second-order bound waves of a whole record, at a cost that grows linearly with its length.

The kernels vary smoothly with both frequencies, so they are interpolated between a few nodes. The
sum over all pairs of components then becomes one over pairs of filtered records.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.polynomial import chebyshev

from flumeforce.arrays import Array, ComplexArray
from flumeforce.kinematics.dispersion import depth_profiles
from flumeforce.kinematics.medium import Medium
from flumeforce.kinematics.second_order import BoundWave, bound_wave

_NODES = chebyshev.chebpts1(16)
_TAPER = 0.2  # of the band at each end, in the logarithm of frequency
_APART = 1 + 1e-5  # a wave's difference from itself is a limit


@dataclass(frozen=True)
class BoundWaves:
    """Of free waves in `band` (rad/s), whose ends are tapered.

    Amplitudes are complex, at the frequencies `omega` (rad/s), which are consecutive harmonics of a
    record. A series is the sum of amplitude × exp(iωt) and its conjugate. Free waves have a row for
    each of the `directions`. Bound waves outside `omega`, such as the mean level, are left out.
    """

    medium: Medium
    omega: Array
    band: tuple[float, float]
    directions: tuple[int, ...]

    @cached_property
    def taper(self) -> Array:
        """How far each frequency takes part, from 0 to 1."""
        inside = np.clip((1 - np.abs(self._place)) / (2 * _TAPER), 0, 1)
        return np.sin(np.pi / 2 * inside) ** 2

    def elevation(self, free: ComplexArray) -> ComplexArray:
        """The amplitudes (m) of the bound surface, where the `free` waves have theirs (m)."""
        return self._summed(self._filtered(free), [pair.elevation for pair in self._pairs])

    def velocities(self, free: ComplexArray, levels: Array, axis: int, along: int) -> ComplexArray:
        """The amplitudes (SI) of their u (`axis` 0) or w (1), differentiated `along` times by x.

        They are at the z `levels` (m), and have the shape (levels, frequencies).
        """

        def kernel(pair: BoundWave, z: float) -> Array:
            k = pair.wave_number
            profile = depth_profiles(np.abs(k), z, self.medium.depth)[axis]
            return pair.potential * (np.abs(k) if axis else k) * profile * k**along

        records, turn = self._filtered(free), 1j**axis * (-1j) ** along
        return np.array(
            [self._summed(records, [kernel(p, z) for p in self._pairs], turn) for z in levels]
        )

    def _summed(
        self, records: ComplexArray, kernels: list[Array], turn: complex = 1
    ) -> ComplexArray:
        sums, differences = kernels
        partners = (sums + differences) @ records.real + 1j * ((sums - differences) @ records.imag)
        spectrum = np.fft.fft(turn * np.einsum("pt,pt->t", records, partners), norm="forward")
        held = self._harmonics[self._harmonics < 2 * self._size // 3]
        # Each pair was counted twice. Only differences have negative frequencies.
        amplitudes = spectrum[held] + spectrum[-held].conj() * (held < self._size // 3)
        return np.pad(amplitudes / 4, (0, self.omega.size - held.size))

    def _filtered(self, free: ComplexArray) -> ComplexArray:
        """The analytic signal of each node's share of the waves, shape (nodes, instants)."""
        inside = self.taper > 0
        spectra = np.zeros((len(self.directions), _NODES.size, self._size), complex)
        spectra[..., self._harmonics[inside]] = 2 * free[:, None, inside] * self._shares
        return np.fft.ifft(spectra.reshape(-1, self._size), norm="forward")

    @cached_property
    def _pairs(self) -> list[BoundWave]:
        """Of the nodes' sums, and of their differences."""
        medium, (low, high) = self.medium, self.band
        omega = low * (high / low) ** ((_NODES + 1) / 2)

        def waves(omega: Array) -> Array:
            """Their k, and their frequency as seen from the current."""
            k = [d * medium.wave_number(2 * np.pi / omega, direction=d) for d in self.directions]
            return np.reshape([k, omega - np.array(k) * medium.current], (2, -1))

        first, second = waves(omega)[..., None], waves(omega * _APART)
        return [
            bound_wave(*first, *(sign * second), depth=medium.depth, gravity=medium.gravity)
            for sign in (1, -1)
        ]

    @cached_property
    def _shares(self) -> Array:
        """Lagrange's polynomials of the nodes, at the frequencies in the band."""
        inside, degree = self.taper > 0, _NODES.size - 1
        at_nodes, between = (chebyshev.chebvander(x, degree) for x in (_NODES, self._place[inside]))
        return np.linalg.solve(at_nodes.T, between.T) * self.taper[inside]

    @cached_property
    def _place(self) -> Array:
        """From -1 to 1 across the band."""
        return 2 * np.log(self.omega / self.band[0]) / np.log(self.band[1] / self.band[0]) - 1

    @cached_property
    def _harmonics(self) -> np.ndarray:
        return np.rint(self.omega / (self.omega[1] - self.omega[0])).astype(int)

    @cached_property
    def _size(self) -> int:
        """So that no sum of two frequencies folds onto a difference."""
        from scipy.fft import next_fast_len

        return next_fast_len(3 * int(self.band[1] / (self.omega[1] - self.omega[0])) + 6)
