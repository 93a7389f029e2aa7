"""The water of a flume, as waves feel it."""

from dataclasses import dataclass, replace
from functools import lru_cache
from typing import Self

import numpy as np
from numpy.typing import ArrayLike

from flumeforce.arrays import Array
from flumeforce.kinematics.damping import laminar_damping
from flumeforce.kinematics.dispersion import group_velocity, wave_number
from flumeforce.kinematics.linear import linear_wave
from flumeforce.kinematics.trains import Train
from flumeforce.kinematics.wave import RegularWave, WaveProblem


@dataclass(frozen=True)
class Medium:
    """All is SI. A `direction` is 1 for the incident waves and -1 for reflected ones."""

    depth: float
    gravity: float
    viscosity: float  # kinematic
    current: float = 0.0
    width: float | None = None
    is_closed: bool | None = None  # whether the waves' drift returns; None if that is not known
    fixed_discharge: bool = False  # the current falls as the depth rises
    # Frequencies (Hz), and the relative change of k there among steep waves: onwards, then backwards.
    dispersion: tuple[Array, Array] | None = None

    def wave_number(self, period: ArrayLike, *, direction: int = 1) -> Array:
        """The size of k (rad/m) for `period` (s), by linear dispersion on the current, or `dispersion`."""
        k = wave_number(period, self.depth, gravity=self.gravity, current=direction * self.current)
        if self.dispersion is None:
            return k
        frequency, changes = self.dispersion
        return k * (1 + np.interp(np.reciprocal(period), frequency, changes[int(direction < 0)]))

    def still_wave_number(self, period: float) -> float:
        """k (rad/m) for `period` (s), by linear dispersion with no current."""
        return _wave_number(period, self.depth, self.gravity, 0.0)

    def group_velocity(self, k: float) -> float:
        """Of linear waves of wave number `k` (rad/m), relative to the water (m/s)."""
        return float(group_velocity(k, self.depth, gravity=self.gravity))

    def travel_time(self, period: float, distance: float, direction: int = 1) -> float:
        """How long (s) the energy of linear waves of `period` (s) takes over `distance` (m)."""
        k = _wave_number(period, self.depth, self.gravity, direction * self.current)
        return distance / (self.group_velocity(k) + direction * self.current)

    def set_down_flow(self, period: float) -> float:
        """What set-down adds to the flow under a group of `period` (s), over the return current.

        It follows from the radiation stress of long groups. In shallow water it has no time to
        build up, so it is kept to 1.
        """
        k = self.still_wave_number(period)
        c, speed = 2 * np.pi / period / k, self.group_velocity(k)
        return min((2 * speed - c / 2) * speed / (self.gravity * self.depth - speed**2), 1.0)

    def damped(self, k: ArrayLike, omega: ArrayLike) -> np.ndarray:
        """`k` (rad/m) at `omega` (rad/s), made complex by laminar friction if the width is known."""
        if self.width is None:
            return np.asarray(k)
        rate = laminar_damping(
            k, omega, depth=self.depth, width=self.width, viscosity=self.viscosity
        )
        return np.asarray(k) + (1 - 1j) * rate

    def wave_problem(self, height: float, period: float) -> WaveProblem:
        closed = bool(self.is_closed)
        return WaveProblem(height, period, self.depth, self.current, self.gravity, None, closed)

    def linear_wave(self, period: float) -> RegularWave:
        """Of unit height."""
        return linear_wave(self.wave_problem(1.0, period))

    def free_train(
        self, amplitude: complex, harmonic: int, period: float, *, direction: int = 1
    ) -> Train:
        """A linear wave of `amplitude` (m) at a `harmonic` of `period` (s)."""
        k = direction * _wave_number(
            period / harmonic, self.depth, self.gravity, direction * self.current
        )
        return Train(amplitude, harmonic, k, 2 * np.pi * harmonic / period - k * self.current)

    def deepened(self, factor: float) -> Self:
        current = self.current / factor if self.fixed_discharge else self.current
        return replace(self, depth=self.depth * factor, current=current)


@lru_cache(64)
def _wave_number(period: float, depth: float, gravity: float, current: float) -> float:
    return float(wave_number(period, depth, gravity=gravity, current=current))
