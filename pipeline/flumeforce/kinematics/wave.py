"""What every regular-wave theory yields: a wave number and harmonic amplitudes."""

from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from flumeforce.arrays import Array
from flumeforce.kinematics.dispersion import depth_profiles
from flumeforce.water import STANDARD_GRAVITY


class Motion(NamedTuple):
    """Velocity (m/s) and acceleration (m/s²) of the water."""

    u: Array
    w: Array
    du_dt: Array
    dw_dt: Array


@dataclass(frozen=True)
class RegularWave:
    """A steady wave with its crest at x = 0, t = 0. With the phase θ = ωt - kx,

    η = Σ elevation_harmonics[j-1] cos jθ
    u = current + Σ velocity_harmonics[j-1] cosh jk(z + h) / cosh jkh · cos jθ

    Lengths are in m, the period in s, the wave number in rad/m, and velocities in m/s.
    """

    theory: str
    height: float
    period: float
    depth: float
    wave_number: float
    elevation_harmonics: Array
    velocity_harmonics: Array
    current: float = 0.0
    deep: bool = False  # its motion fades as in deep water, whatever the depth

    @property
    def wavelength(self) -> float:
        return 2 * np.pi / self.wave_number

    @property
    def angular_frequency(self) -> float:
        return 2 * np.pi / self.period

    @property
    def celerity(self) -> float:
        return self.wavelength / self.period

    @property
    def ursell(self) -> float:
        """The Ursell number HL²/h³, which is dimensionless."""
        return self.height * self.wavelength**2 / self.depth**3

    @property
    def crossing_phase(self) -> float:
        """The phase (rad) after the crest at which the surface falls through still water."""
        phases = np.linspace(0, np.pi, 721)
        depths = np.maximum.accumulate(-self.elevation_at_phase(phases))
        return float(np.interp(0.0, depths, phases))

    def elevation(self, t: ArrayLike, x: ArrayLike = 0.0) -> Array:
        """The surface (m above still water) at times `t` (s) and places `x` (m)."""
        return self.elevation_at_phase(self._phase(t, x))

    def velocity(self, t: ArrayLike, z: ArrayLike, x: ArrayLike = 0.0) -> tuple[Array, Array]:
        """(u, w) in m/s at times `t` (s), heights `z` (m) and places `x` (m), which broadcast.

        The series is not cut off at the surface.
        """
        motion = self.motion_at_phase(self._phase(t, x), z)
        return motion.u, motion.w

    def acceleration(self, t: ArrayLike, z: ArrayLike, x: ArrayLike = 0.0) -> tuple[Array, Array]:
        """The local acceleration (∂u/∂t, ∂w/∂t) in m/s², with the arguments of `velocity`."""
        motion = self.motion_at_phase(self._phase(t, x), z)
        return motion.du_dt, motion.dw_dt

    def elevation_at_phase(self, phase: ArrayLike) -> Array:
        """The surface (m above still water) at `phase` (rad), by the class's Fourier series."""
        # cos jθ is the Chebyshev polynomial T_j(cos θ)
        return np.polynomial.chebyshev.chebval(np.cos(phase), [0.0, *self.elevation_harmonics])

    def velocity_amplitudes(self, z: ArrayLike) -> Array:
        """The harmonics of u (m/s) at the one height `z` (m), by the class's Fourier series."""
        k = np.arange(1, self.velocity_harmonics.size + 1) * self.wave_number
        return (
            self.velocity_harmonics * depth_profiles(k, z, np.inf if self.deep else self.depth)[0]
        )

    def motion_at_phase(self, phase: ArrayLike, z: ArrayLike) -> Motion:
        """Velocity (m/s) and local acceleration (m/s²) at `phase` (rad) and `z` (m).

        u is the class's Fourier series, and w follows from continuity. The arguments broadcast.
        """
        phase, z = np.asarray(phase, dtype=float), np.asarray(z, dtype=float)
        k, depth = self.wave_number, np.inf if self.deep else self.depth
        j = np.arange(1, self.velocity_harmonics.size + 1)
        amplitudes = self.velocity_harmonics / (1 + np.exp(-2 * j * k * depth))
        # cosh and sinh are a part that fades downwards and its image in the bed. Each part's
        # harmonics are powers of its first, so Horner's rule sums them, and j times them.
        phasor = np.exp(1j * phase)
        first = np.array([np.exp(k * z) * phasor, np.exp(-k * (z + 2 * depth)) * phasor])
        speed, rate = np.zeros((2, *first.shape), dtype=complex)
        for amplitude in amplitudes[::-1]:
            speed += amplitude
            speed *= first
            rate *= first
            rate += speed
        rate *= self.angular_frequency
        return Motion(
            speed[0].real + speed[1].real + self.current,
            speed[1].imag - speed[0].imag,
            -rate[0].imag - rate[1].imag,
            rate[1].real - rate[0].real,
        )

    def _phase(self, t: ArrayLike, x: ArrayLike) -> Array:
        return self.angular_frequency * np.asarray(t, float) - self.wave_number * np.asarray(
            x, float
        )


@dataclass(frozen=True)
class WaveProblem:
    """What a theory is asked for, in SI. The period is as seen from a fixed point."""

    height: float
    period: float
    depth: float
    current: float = 0.0  # the mean velocity at a fixed point below the troughs
    gravity: float = STANDARD_GRAVITY
    wavelength: float | None = None  # a measured one, for the linear theories
    return_current: bool = False  # `current` is then the net flux over the depth, waves included
    by_first_harmonic: bool = False  # `height` is twice the first harmonic; for "auto" only
    near: RegularWave | None = None  # a solution close to this one, from which a solver may start

    def solution(
        self, wave_number: float, elevation: Array, velocity: Array, **own: Any
    ) -> RegularWave:
        """The wave with these harmonics. The table of theories adds the theory's name."""
        size = self.height, self.period, self.depth
        return replace(
            RegularWave("", *size, wave_number, elevation, velocity, self.current), **own
        )
