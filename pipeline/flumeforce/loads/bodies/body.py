"""What every body must say of itself, and what it has unless it says otherwise."""

from abc import ABC, abstractmethod
from collections.abc import Mapping
from dataclasses import dataclass
from typing import ClassVar, NamedTuple

import numpy as np

from flumeforce.arrays import Array, require_positive
from flumeforce.kinematics.flow import Flow
from flumeforce.loads.morison import Terms
from flumeforce.loads.sphere_flow import FlowRegime
from flumeforce.loads.viscous import Viscous

TOUCHING = 1e-9  # m; a body may rest on the bed, whatever the rounding


class Plausible(NamedTuple):
    """The values that a coefficient can have, with a margin on what laboratories have found."""

    lowest: float
    usual: float
    highest: float


class ForceScale(NamedTuple):
    """The scale of Oh's force coefficients, (5)."""

    force: float  # N per metre of wave height, at a coefficient of 1
    level: float  # m; the z at which it acts


@dataclass(frozen=True)
class Potential:
    """Linear diffraction theory at one wave number."""

    forces: Mapping[str, complex]  # N per metre of amplitude, by load; the crest passes at t = 0
    inertia_x: float  # the C_M that gives the same force
    inertia_z: float | None = None
    scattering_x: float | None = None  # Iwata's r_x and r_z, (23)
    scattering_z: float | None = None
    scattering_limit: float | None = None  # of those, where they judge better than D/L


@dataclass(frozen=True)
class Body(ABC):
    """Lengths are in m, and z points up from still water.

    A subclass's fields are the keys that its `shape` takes in [body]. It has no diffraction theory
    and no known flow regimes unless it supplies its own.
    """

    diameter: float

    shape: ClassVar[str]
    morison_loads: ClassVar[tuple[str, ...]] = ("force_x", "moment_y", "force_z")
    lift_load: ClassVar[str] = "force_z"
    area_exponent: ClassVar[int] = 1  # the frontal area goes as the diameter to this power
    reflects_from: ClassVar[float] = 0.1  # the D/L below which it cannot reflect strongly
    largest_lift: ClassVar[float] = np.inf  # a vertical peak holds inertia and pressure as well
    spans_depth: ClassVar[bool] = False  # it feels the flow at more than one level
    is_upright: ClassVar[bool] = True  # all of it is at x = 0, and its drag is along the flume

    def __post_init__(self) -> None:
        require_positive(diameter=self.diameter)

    @abstractmethod
    def reference_level(self, depth: float) -> float:
        """The z (m) at which u_max, KC and Re are taken, in water of `depth` (m)."""

    @abstractmethod
    def frontal_area(self, depth: float) -> float:
        """The area (m²) that C_D refers to."""

    @abstractmethod
    def displaced_volume(self, depth: float) -> float:
        """The volume (m³) that C_M refers to."""

    def summit(self, depth: float) -> float:
        """The z of its highest point under water, where a rod would meet it."""
        return self.reference_level(depth)

    def displaced_share(self, depth: float) -> float:
        """The Froude–Krylov term of C_M, which is C_M less C_A.

        It is the volume that the pressure gradient acts on, over `displaced_volume` in `depth` (m).
        """
        return 1.0

    @abstractmethod
    def terms(self, flow: Flow, load: str, *, density: float, pivot: float = 0.0) -> Terms:
        """Morison's drag and inertia in `flow` per unit coefficient, each of shape (n,).

        `load` is "force_x" or "force_z" (N), or "moment_y" (N·m) about z = `pivot` (m), positive
        where a force along x acts above it. `density` is in kg/m³.
        """

    @abstractmethod
    def check_fits(self, depth: float) -> None:
        """Raise `SettingError` unless it lies in water of `depth`."""

    @property
    def plausible_drag(self) -> Plausible:
        return Plausible(0.0, 1.0, 20.0)

    @property
    def plausible_inertia(self) -> Plausible:
        return Plausible(0.0, 2.0, 20.0)

    @property
    def feels_moving_surface(self) -> bool:
        return True

    def under_still_surface(self) -> "Body":
        """The same body, loaded as if the surface did not move."""
        return self

    def normal_speed(self, u: Array, w: Array) -> Array | None:
        """The speed (m/s) of the flow `u`, `w` (m/s) across a leaning axis: Goda's section 4.

        None unless the body leans.
        """
        return None

    def sleeve(self, centre: float, length: float) -> "Body | None":
        """That length of it about the z `centre`, if it can have force sleeves."""
        return None

    def strips(self, depth: float, wave_number: float) -> tuple[Array, Array]:
        """Levels below still water and the share of the body at each, both of shape (1, m)."""
        return np.array([[self.reference_level(depth)]]), np.ones((1, 1))

    def outlines(self, depth: float, axis: str) -> list[Array]:
        """Polygons of x and z, as seen through the side wall. The flow is along "x" or "z"."""
        turn = np.linspace(0, 2 * np.pi, 49)
        circle = self.diameter / 2 * np.column_stack([np.cos(turn), np.sin(turn)])
        return [circle + (0.0, self.reference_level(depth))]

    def force_scale(self, wave_number: float, depth: float, weight: float) -> ForceScale | None:
        """The force (N per metre of wave height) at C = 1 in Oh's (5), and the z (m) where it acts.

        `wave_number` is in rad/m, `depth` in m, and `weight` (ρg) in N/m³. None unless the body is
        an upright pile through the depth.
        """
        return None

    def potential(
        self, wave_number: float, depth: float, *, density: float, gravity: float
    ) -> Potential | None:
        """Its forces (N per metre of amplitude) and C_M by linear diffraction theory, or None.

        `wave_number` is in rad/m, `depth` in m, `density` in kg/m³ and `gravity` in m/s².
        """
        return None

    def viscous(self, kc: float, beta: float, orbit: float = 0.0) -> Viscous | None:
        """Its dimensionless inertia and damping in attached laminar flow, where a theory holds.

        `kc` is the Keulegan–Carpenter number, `beta` Re/KC, and `orbit` a wave's w_max over u_max.
        The theories are Stokes's for a sphere, and Stokes and Wang's for a cylinder.
        """
        return None

    @property
    def row(self) -> tuple[float, float] | None:
        """The spacing (m) and angle (rad) of the row that it stands in."""
        return None

    def felt_boundary(self, wanted: str, depth: float, trough: float) -> str:
        """Which of Iwata's extra vertical forces acts: "bed" (29), "surface" (33) or "none".

        A sphere takes `wanted`, or for "auto" judges by `depth` (m) and the z of the `trough` (m).
        """
        return "none"

    def flow_regime(
        self, *, kc: float, reynolds: float, orbit: float, depth: float, trough: float
    ) -> FlowRegime | None:
        """Iwata's class of the flow round a sphere, by (24), (25) and Table 1; None for others.

        `kc`, `reynolds` and `orbit` (w_max over u_max) are dimensionless. `depth` and `trough`, the
        z of the troughs, are in m.
        """
        return None


def rectangle(width: float, bottom: float, top: float) -> Array:
    """An outline about x = 0."""
    return np.column_stack([width / 2 * np.array([-1, 1, 1, -1]), [bottom, bottom, top, top]])


def where_the_bed_is(depth: float) -> str:
    return f"z points up from still water, so the bed is at {-depth:g} m."
