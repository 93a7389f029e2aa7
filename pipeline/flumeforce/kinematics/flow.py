"""The water's motion along the vertical through a body, at a series of instants."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Protocol

import numpy as np

from flumeforce.arrays import Array
from flumeforce.kinematics.stretching import Stretching, stretched_level
from flumeforce.kinematics.trains import Train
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
        """The surface (m above still water), shape (n,)."""

    def motion(self, z: Array) -> Motion:
        """Velocity (m/s) and acceleration (m/s²) at heights `z` (m) of shape (n, m) or (1, m).

        Each component has shape (n, m).
        """

    def components(self, z: Array, names: Sequence[str]) -> list[Array]:
        """Some of `motion`, by name; this may cost less than all of it."""
        motion = self.motion(z)
        return [getattr(motion, name) for name in names]

    def moved(self, x: float) -> "Flow":
        """The flow `x` (m) further along, at the same instants."""


@dataclass(frozen=True)
class RegularFlow:
    """A regular wave at the phases `phase` (rad; 0 under the crest).

    The `trains` are added to it. `total_acceleration` adds the convective terms.
    """

    wave: RegularWave
    phase: Array
    trains: tuple[Train, ...] = ()
    stretching: Stretching = "none"
    total_acceleration: bool = False

    @property
    def depth(self) -> float:
        return self.wave.depth

    @property
    def wave_number(self) -> float:
        return self.wave.wave_number

    @cached_property
    def elevation(self) -> Array:
        added = sum(train.elevation(self.phase, self.depth) for train in self.trains)
        return self.wave.elevation_at_phase(self.phase) + added

    components = Flow.components

    def moved(self, x: float) -> "RegularFlow":
        phase_shift = self.wave.wave_number * x
        trains = tuple(
            train._replace(
                amplitude=train.amplitude
                * np.exp(1j * (train.harmonic * phase_shift - train.wave_number * x))
            )
            for train in self.trains
        )
        return replace(self, phase=self.phase - phase_shift, trains=trains)

    def motion(self, z: Array) -> Motion:
        """`Flow.motion` as the wave's own theory plus linear trains, at the stretched levels.

        The convective terms are derived here, for an irrotational and incompressible flow.
        """
        wave, phase = self.wave, self.phase[:, None]
        z = stretched_level(self.stretching, z, self.elevation[:, None], wave.depth)
        main = wave.motion_at_phase(phase, z)
        # A steady wave has ∂/∂x = -(1/c) ∂/∂t; continuity and irrotationality give ∂/∂z.
        rates = np.array([*main, -main.du_dt / wave.celerity, -main.dw_dt / wave.celerity])
        for train in (train for train in self.trains if train.amplitude):
            level = z
            if train.rides and self.stretching == "none":
                level = stretched_level("wheeler", z, self.elevation[:, None], wave.depth)
            rates += train.motion(self.phase, level, wave)
        u, w, du_dt, dw_dt, du_dx, dw_dx = rates
        if self.stretching == "hanging":  # Higuchi's (14): the profile moves past a fixed point
            rise = -wave.angular_frequency * wave.elevation_harmonics[0] * np.sin(phase)
            du_dt, dw_dt = du_dt - rise * dw_dx, dw_dt + rise * du_dx
        if self.total_acceleration:
            du_dt, dw_dt = du_dt + u * du_dx + w * dw_dx, dw_dt + u * dw_dx - w * du_dx
        return Motion(u, w, du_dt, dw_dt)


def cycle_phases(count: int = CYCLE_POINTS) -> Array:
    """`count` equal steps through one period, from the crest."""
    return np.arange(count) * (2 * np.pi / count)


def motion_at(flow: Flow, z: float) -> Motion:
    """The motion at the one height `z` (m); each component has shape (n,)."""
    return Motion(*(component[:, 0] for component in flow.motion(np.array([[z]]))))


def motion_terms(flow: Flow, z: float, names: tuple[str, ...]) -> dict[str, Array]:
    """Some components of `motion_at`."""
    components = flow.components(np.array([[z]]), names)
    return {name: component[:, 0] for name, component in zip(names, components, strict=True)}
