"""A vertical circular cylinder."""

from dataclasses import dataclass, replace
from typing import ClassVar, Literal

import numpy as np

from flumeforce.arrays import Array
from flumeforce.diffraction.piles import centre_of_pressure, single_pile_coefficient, unit_force
from flumeforce.errors import AnalysisError, SettingError
from flumeforce.kinematics.flow import Flow
from flumeforce.loads.bodies.body import (
    TOUCHING,
    Body,
    ForceScale,
    Plausible,
    Potential,
    rectangle,
    where_the_bed_is,
)
from flumeforce.loads.morison import Terms, morison_terms
from flumeforce.loads.viscous import Viscous, stokes_wang_cylinder

_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(12)
_PANEL_EDGES = (0.0, 2.5, 12.0)  # k × depth below the wet top; keeps nodes where the motion is


@dataclass(frozen=True)
class Cylinder(Body):
    """A vertical circular cylinder, with Morison's equation integrated along it.

    Parameters
    ----------
    diameter : m
    bottom, top : m
        The z of its ends, up from still water. By default it runs from the bed through the surface.
    surface : "moving" or "still"
        Whether it is loaded up to the moving surface, or only up to still water.

    KC and Re are taken at still water, or at its top if that is lower.
    """

    bottom: float | None = None
    top: float | None = None
    surface: Literal["moving", "still"] = "moving"

    shape = "cylinder"
    morison_loads: ClassVar[tuple[str, ...]] = ("force_x", "moment_y")
    lift_load = "force_y"
    largest_lift = 6.0
    spans_depth = True

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.surface not in ("moving", "still"):
            raise AnalysisError(f'surface must be "moving" or "still", not "{self.surface}".')

    def reference_level(self, depth: float) -> float:
        return min(self._highest, 0.0)

    def frontal_area(self, depth: float) -> float:
        return self.diameter * (min(self._highest, 0.0) - self._lowest(depth))

    def displaced_volume(self, depth: float) -> float:
        return self.frontal_area(depth) * np.pi * self.diameter / 4

    def terms(self, flow: Flow, load: str, *, density: float, pivot: float = 0.0) -> Terms:
        """`Body.terms` by Morison's equation, Goda's (2), integrated over the wet length."""
        if load not in self.morison_loads:
            raise AnalysisError(f"Morison's equation gives no {load} on a vertical cylinder.")
        surface = flow.elevation if self.feels_moving_surface else np.zeros(1)
        bottom = self._lowest(flow.depth)
        wet_top = np.maximum(np.minimum(surface, self._highest), bottom)
        z, weights = _vertical_quadrature(bottom, wet_top, flow.wave_number)
        if load == "moment_y":
            weights = weights * (z - pivot)
        u, du_dt = flow.components(z, ("u", "du_dt"))
        per_length = morison_terms(
            u,
            np.abs(u),
            du_dt,
            area=self.diameter,
            volume=np.pi * self.diameter**2 / 4,
            density=density,
        )
        return {name: np.vecdot(term, weights) for name, term in per_length.items()}

    def check_fits(self, depth: float) -> None:
        axis = where_the_bed_is(depth)
        if self.bottom is not None and not -depth - TOUCHING <= self.bottom < 0:
            raise SettingError("body.bottom", f"is not in the water. {axis}")
        if not self._highest > self._lowest(depth):
            raise SettingError("body.top", f"is not above the cylinder's bottom. {axis}")

    @property
    def plausible_drag(self) -> Plausible:
        return Plausible(0.15, 1.2, 4.0)

    @property
    def plausible_inertia(self) -> Plausible:
        return Plausible(0.45, 1.7, 3.0)

    @property
    def feels_moving_surface(self) -> bool:
        return self.surface == "moving"

    def under_still_surface(self) -> Body:
        return replace(self, surface="still")

    def sleeve(self, centre: float, length: float) -> Body | None:
        return Sleeve(self.diameter, centre - length / 2, centre + length / 2, self.surface)

    def strips(self, depth: float, wave_number: float) -> tuple[Array, Array]:
        top = np.array([min(self._highest, 0.0)])
        z, lengths = _vertical_quadrature(self._lowest(depth), top, wave_number)
        return z, lengths / lengths.sum()

    def force_scale(self, wave_number: float, depth: float, weight: float) -> ForceScale | None:
        if self._lowest(depth) > -depth or self._highest <= 0:
            return None
        force = unit_force(1.0, self.diameter, wave_number, depth, weight)
        return ForceScale(force, centre_of_pressure(wave_number, depth))

    def potential(
        self, wave_number: float, depth: float, *, density: float, gravity: float
    ) -> Potential | None:
        if not (scale := self.force_scale(wave_number, depth, density * gravity)):
            return None
        along, across = self._force_coefficients(wave_number)
        forces = {"force_x": 2 * scale.force * along, "force_y": 2 * scale.force * across}
        return Potential(forces, abs(along))

    def viscous(self, kc: float, beta: float, orbit: float = 0.0) -> Viscous | None:
        return stokes_wang_cylinder(kc, beta)

    def _force_coefficients(self, wave_number: float) -> tuple[complex, complex]:
        """The dimensionless C_x and C_y at `wave_number` (rad/m), by MacCamy and Fuchs's theory."""
        return complex(single_pile_coefficient(wave_number * self.diameter / 2)), 0j

    def outlines(self, depth: float, axis: str) -> list[Array]:
        top = depth / 3 if self.top is None else self.top
        return [rectangle(self.diameter, self._lowest(depth), top)]

    def _lowest(self, depth: float) -> float:
        return -depth if self.bottom is None else max(self.bottom, -depth)

    @property
    def _highest(self) -> float:
        return np.inf if self.top is None else self.top


class Sleeve(Cylinder):
    """A short length of a pile, whose KC and Re are taken at its middle."""

    def reference_level(self, depth: float) -> float:
        return min((self._lowest(depth) + self._highest) / 2, 0.0)


def _vertical_quadrature(bottom: float, top: Array, wave_number: float) -> tuple[Array, Array]:
    """Gauss nodes and weights, shape (n, m), from `bottom` to each of the n heights `top`."""
    span = (top - bottom)[:, None]
    starts = [edge / wave_number for edge in _PANEL_EDGES if edge <= wave_number * span.max()]
    edges = np.minimum([*starts, np.inf], span)
    half = np.diff(edges, axis=1)[:, :, None] / 2
    z = top[:, None, None] - edges[:, :-1, None] - half * (1 + _NODES)
    return z.reshape(top.size, -1), (half * _WEIGHTS).reshape(top.size, -1)
