"""A submerged sphere."""

from dataclasses import dataclass

import numpy as np

from flumeforce.loads import sphere_flow
from flumeforce.loads.bodies.body import Plausible, Potential
from flumeforce.loads.bodies.compact import SuspendedBody
from flumeforce.loads.viscous import Viscous, stokes_sphere

_NEAR_BED = 1.5  # the centre's height over the diameter: the range of Iwata's (29)
_NEAR_SURFACE = 1.5  # the centre's depth under the trough, over the diameter


@dataclass(frozen=True)
class Sphere(SuspendedBody):
    """A submerged sphere, in the flow at its centre: Iwata's (27) and (28).

    Parameters
    ----------
    diameter : m
    centre : m
        The z of its centre, up from still water, and so negative.

    C_D refers to the area πD²/4, and C_M to the volume πD³/6.
    """

    shape = "sphere"
    area_exponent = 2

    def frontal_area(self, depth: float) -> float:
        return np.pi * self.diameter**2 / 4

    def displaced_volume(self, depth: float) -> float:
        return np.pi * self.diameter**3 / 6

    @property
    def plausible_drag(self) -> Plausible:
        return Plausible(0.03, 0.6, 2.5)

    @property
    def plausible_inertia(self) -> Plausible:
        return Plausible(0.5, 1.4, 2.6)

    def potential(
        self, wave_number: float, depth: float, *, density: float, gravity: float
    ) -> Potential:
        # Imported here, since it brings scipy with it.
        from flumeforce.diffraction.sphere import DIFFRACTION_LIMIT, sphere_inertia_coefficients

        theory = sphere_inertia_coefficients(
            self.diameter, -self.centre, depth, wave_number, density=density, gravity=gravity
        )
        return Potential(
            {"force_x": theory.force_x, "force_z": theory.force_z},
            abs(theory.C_Ix),
            abs(theory.C_Iz),
            theory.r_x,
            theory.r_z,
            DIFFRACTION_LIMIT,
        )

    def viscous(self, kc: float, beta: float, orbit: float = 0.0) -> Viscous | None:
        return stokes_sphere(kc, beta)

    def felt_boundary(self, wanted: str, depth: float, trough: float) -> str:
        if wanted != "auto":
            return wanted
        above_bed, cover = self._clearances(depth, trough)
        # Both terms go as u², so one record cannot part them: the nearer boundary is taken.
        if above_bed <= min(_NEAR_BED + 1e-9, cover):
            return "bed"
        return "surface" if cover < _NEAR_SURFACE else "none"

    def flow_regime(
        self, *, kc: float, reynolds: float, orbit: float, depth: float, trough: float
    ) -> sphere_flow.FlowRegime:
        pattern = sphere_flow.flow_pattern(orbit)
        return sphere_flow.FlowRegime(
            pattern,
            sphere_flow.separates(kc, reynolds),
            sphere_flow.regime(pattern, kc),
            -self.centre / depth,
            *self._clearances(depth, trough),
        )

    def _clearances(self, depth: float, trough: float) -> tuple[float, float]:
        """From its centre down to the bed and up to the troughs, in diameters."""
        return (self.centre + depth) / self.diameter, (trough - self.centre) / self.diameter
