"""A flow that is the same everywhere: a current, a U-tube, or still water seen from a moving body."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from flumeforce.arrays import Array
from flumeforce.kinematics.flow import Flow, motion_terms
from flumeforce.kinematics.wave import Motion


@dataclass(frozen=True)
class UniformFlow:
    """Under a still surface. Each of `series` has shape (n,)."""

    depth: float
    series: Motion

    @property
    def wave_number(self) -> float:
        return 1 / self.depth

    @property
    def elevation(self) -> Array:
        return np.zeros(self.series.u.size)

    def motion(self, z: Array) -> Motion:
        shape = (self.series.u.size, z.shape[1])
        return Motion(*(np.broadcast_to(component[:, None], shape) for component in self.series))

    components = Flow.components

    def moved(self, x: float) -> "UniformFlow":
        return self

    def part(self, instants: slice) -> "UniformFlow":
        return replace(self, series=Motion(*(component[instants] for component in self.series)))


def along_axis(
    axis: str, velocity: Array, acceleration: Array, *, depth: float, current: float = 0.0
) -> UniformFlow:
    """A `velocity` (m/s) and `acceleration` (m/s²) along "x" or "z", each of shape (n,).

    They ride on a horizontal `current` (m/s) in `depth` (m).
    """
    still = np.zeros_like(velocity)
    if axis == "z":
        return UniformFlow(depth, Motion(still + current, velocity, still, acceleration))
    return UniformFlow(depth, Motion(velocity + current, still, acceleration, still))


def on_axis(flow: Flow, axis: str) -> list[Array]:
    """The velocity and the acceleration of a uniform flow along "x" or "z"."""
    names = ("w", "dw_dt") if axis == "z" else ("u", "du_dt")
    return list(motion_terms(flow, 0.0, names).values())


def steady_current(speed: float, depth: float) -> UniformFlow:
    """A current of `speed` (m/s) in `depth` (m), at one instant."""
    return along_axis("x", np.zeros(1), np.zeros(1), depth=depth, current=speed)


@dataclass(frozen=True)
class WithLongWave:
    """`waves` on a slow flow that is the same at all depths. Its series have shape (n,)."""

    waves: Flow
    velocity: Array  # m/s
    acceleration: Array  # m/s²

    @property
    def depth(self) -> float:
        return self.waves.depth

    @property
    def wave_number(self) -> float:
        return self.waves.wave_number

    @property
    def elevation(self) -> Array:
        return self.waves.elevation

    def motion(self, z: Array) -> Motion:
        return Motion(*self.components(z, Motion._fields))

    def components(self, z: Array, names: Sequence[str]) -> list[Array]:
        added = {"u": self.velocity[:, None], "du_dt": self.acceleration[:, None]}
        series = self.waves.components(z, names)
        return [values + added.get(name, 0.0) for name, values in zip(names, series, strict=True)]

    def moved(self, x: float) -> "WithLongWave":
        return replace(self, waves=self.waves.moved(x))
