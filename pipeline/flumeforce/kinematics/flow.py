"""The water's motion along the vertical through a body, at a series of instants."""

from dataclasses import dataclass
from functools import cached_property
from typing import Protocol

import numpy as np

from flumeforce.arrays import Array
from flumeforce.kinematics.dispersion import depth_profiles
from flumeforce.kinematics.wave import Motion, RegularWave

CYCLE_POINTS = 360


class Flow(Protocol):
    """What a body needs to know of the water, at n instants."""

    @property
    def depth(self) -> float: ...

    @property
    def wave_number(self) -> float:
        """The rate (1/m) at which the motion decays with depth."""

    @property
    def elevation(self) -> Array:
        """Shape (n,)."""

    def motion(self, z: Array) -> Motion:
        """At heights `z` of shape (n, m) or (1, m); each component has shape (n, m)."""


@dataclass(frozen=True)
class RegularFlow:
    """A regular wave at the phases `phase` (rad; 0 under the crest).

    `reflection` is the complex elevation of a linear wave running the other way, over the
    incident first harmonic. `stretched` hangs the profile from the moving surface, as in
    Higuchi's (13) and (14). `total_acceleration` adds the convective terms.
    """

    wave: RegularWave
    phase: Array
    reflection: complex = 0j
    stretched: bool = False
    total_acceleration: bool = False

    @property
    def depth(self) -> float:
        return self.wave.depth

    @property
    def wave_number(self) -> float:
        return self.wave.wave_number

    @cached_property
    def elevation(self) -> Array:
        reflected = self.wave.elevation_harmonics[0] * self.reflection * np.exp(1j * self.phase)
        return self.wave.elevation_at_phase(self.phase) + reflected.real

    def motion(self, z: Array) -> Motion:
        wave, phase = self.wave, self.phase[:, None]
        if self.stretched:
            z = z - self.elevation[:, None]
        u, w, du_dt, dw_dt = wave.motion_at_phase(phase, z)
        # A steady wave has ∂/∂x = -(1/c) ∂/∂t; continuity and irrotationality give ∂/∂z.
        du_dx, dw_dx = -du_dt / wave.celerity, -dw_dt / wave.celerity
        if self.reflection:
            back = self._reflected_motion(z)
            u, w, du_dt, dw_dt = u + back.u, w + back.w, du_dt + back.du_dt, dw_dt + back.dw_dt
            du_dx, dw_dx = du_dx + back.du_dt / wave.celerity, dw_dx + back.dw_dt / wave.celerity
        if self.stretched:
            rise = -wave.angular_frequency * wave.elevation_harmonics[0] * np.sin(phase)
            du_dt, dw_dt = du_dt - rise * dw_dx, dw_dt + rise * du_dx
        if self.total_acceleration:
            du_dt, dw_dt = du_dt + u * du_dx + w * dw_dx, dw_dt + u * dw_dx - w * du_dx
        return Motion(u, w, du_dt, dw_dt)

    def _reflected_motion(self, z: Array) -> Motion:
        wave = self.wave
        depth = np.inf if wave.deep else wave.depth
        horizontal, vertical = depth_profiles(wave.wave_number, z, depth)
        speed = wave.velocity_harmonics[0] * self.reflection * np.exp(1j * self.phase[:, None])
        omega = wave.angular_frequency
        return Motion(
            -horizontal * speed.real,
            -vertical * speed.imag,
            omega * horizontal * speed.imag,
            -omega * vertical * speed.real,
        )


def cycle_phases(count: int = CYCLE_POINTS) -> Array:
    """`count` equal steps through one period, from the crest."""
    return np.arange(count) * (2 * np.pi / count)


def motion_at(flow: Flow, z: float) -> Motion:
    """The motion at one height; each component has shape (n,)."""
    return Motion(*(component[:, 0] for component in flow.motion(np.array([[z]]))))


def motion_terms(flow: Flow, z: float, names: tuple[str, ...]) -> dict[str, Array]:
    """Some components of `motion_at`, copied so that the others can be freed."""
    motion = motion_at(flow, z)
    return {name: getattr(motion, name).copy() for name in names}
