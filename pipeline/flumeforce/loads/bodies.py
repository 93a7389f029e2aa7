"""The bodies that a flume test puts in the water. Lengths in m; z up from still water.

Each has a `reference_level`, the z at which u_max, KC and Re are taken, and `terms`: its "force_x",
"force_z" or "moment_y" (about z = `pivot`) per unit coefficient, at each instant of a flow.
"""

from dataclasses import dataclass

import numpy as np

from flumeforce.arrays import Array
from flumeforce.errors import AnalysisError
from flumeforce.kinematics.flow import Flow
from flumeforce.kinematics.wave import Motion
from flumeforce.loads.morison import Terms, morison_terms

_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(12)
_PANEL_EDGES = (0.0, 2.5, 12.0)  # k × depth below the wet top; keeps nodes where the motion is


@dataclass(frozen=True)
class Cylinder:
    """A vertical cylinder from `bottom` to `top`, loaded up to the moving or the still surface."""

    diameter: float
    bottom: float
    top: float = np.inf
    moving_surface: bool = True

    @property
    def reference_level(self) -> float:
        return min(self.top, 0.0)

    @property
    def area(self) -> float:
        """Seen from upwave, below still water."""
        return self.diameter * (self.reference_level - self.bottom)

    @property
    def volume(self) -> float:
        return self.area * np.pi * self.diameter / 4

    def terms(self, flow: Flow, load: str, *, density: float, pivot: float = 0.0) -> Terms:
        if load not in ("force_x", "moment_y"):
            raise AnalysisError(f"Morison's equation gives no {load} on a vertical cylinder.")
        surface = flow.elevation if self.moving_surface else np.zeros(1)
        wet_top = np.maximum(np.minimum(surface, self.top), self.bottom)
        z, weights = vertical_quadrature(self.bottom, wet_top, flow.wave_number)
        if load == "moment_y":
            weights = weights * (z - pivot)
        motion = flow.motion(z)
        per_length = morison_terms(
            motion.u,
            np.abs(motion.u),
            motion.du_dt,
            area=self.diameter,
            volume=np.pi * self.diameter**2 / 4,
            density=density,
        )
        return {name: (term * weights).sum(axis=1) for name, term in per_length.items()}


@dataclass(frozen=True)
class CompactBody:
    """A body small enough to feel the flow at one point, z = `reference_level`.

    With `full_speed` the drag goes as u √(u² + w²) (Iwata's (27), (28)), otherwise as u|u|.
    """

    diameter: float
    area: float
    volume: float
    reference_level: float
    full_speed: bool = True

    def terms(self, flow: Flow, load: str, *, density: float, pivot: float = 0.0) -> Terms:
        u, w, du_dt, dw_dt = motion_at(flow, self.reference_level)
        velocity, acceleration = (w, dw_dt) if load == "force_z" else (u, du_dt)
        speed = np.hypot(u, w) if self.full_speed else np.abs(velocity)
        terms = morison_terms(
            velocity, speed, acceleration, area=self.area, volume=self.volume, density=density
        )
        lever = self.reference_level - pivot if load == "moment_y" else 1.0
        return {name: lever * term for name, term in terms.items()}

    def lift(self, flow: Flow, *, density: float) -> Array:
        """½ρA u², upwards, per unit C_L: Nishihira's (8), Goda's (13)."""
        return 0.5 * density * self.area * motion_at(flow, self.reference_level).u ** 2


def sphere(diameter: float, centre: float) -> CompactBody:
    return CompactBody(diameter, np.pi * diameter**2 / 4, np.pi * diameter**3 / 6, centre)


def hemisphere(diameter: float, depth: float) -> CompactBody:
    """A dome on the bed, in the flow at its apex: Nishihira's (7)."""
    area, volume = np.pi * diameter**2 / 8, np.pi * diameter**3 / 12
    return CompactBody(diameter, area, volume, diameter / 2 - depth, full_speed=False)


def pipe(diameter: float, centre: float, length: float = 1.0) -> CompactBody:
    """A horizontal cylinder parallel to the crests."""
    return CompactBody(diameter, diameter * length, np.pi * diameter**2 / 4 * length, centre)


def motion_at(flow: Flow, z: float) -> Motion:
    """The motion at one height; each component has shape (n,)."""
    return Motion(*(component[:, 0] for component in flow.motion(np.array([[z]]))))


def motion_terms(flow: Flow, z: float, names: tuple[str, ...]) -> Terms:
    """Some components of `motion_at`, copied so that the others can be freed."""
    motion = motion_at(flow, z)
    return {name: getattr(motion, name).copy() for name in names}


def vertical_quadrature(bottom: float, top: Array, wave_number: float) -> tuple[Array, Array]:
    """Gauss nodes and weights, shape (n, m), from `bottom` to each of the n heights `top`."""
    span = (top - bottom)[:, None]
    starts = [edge / wave_number for edge in _PANEL_EDGES if edge <= wave_number * span.max()]
    edges = np.minimum([*starts, np.inf], span)
    half = np.diff(edges, axis=1)[:, :, None] / 2
    z = top[:, None, None] - edges[:, :-1, None] - half * (1 + _NODES)
    return z.reshape(top.size, -1), (half * _WEIGHTS).reshape(top.size, -1)
