"""A dome on the bed."""

from dataclasses import dataclass

import numpy as np

from flumeforce.arrays import Array
from flumeforce.errors import SettingError
from flumeforce.loads.bodies.body import Plausible, Potential
from flumeforce.loads.bodies.compact import CompactBody


@dataclass(frozen=True)
class Hemisphere(CompactBody):
    """A dome on the bed, in the horizontal flow at its apex: Nishihira's (7).

    Parameters
    ----------
    diameter : m

    C_D refers to the area πD²/8, and C_M to the volume πD³/12. Its vertical force counts as lift.
    """

    shape = "hemisphere"
    morison_loads = ("force_x",)
    area_exponent = 2

    def reference_level(self, depth: float) -> float:
        return self.diameter / 2 - depth

    def frontal_area(self, depth: float) -> float:
        return np.pi * self.diameter**2 / 8

    def displaced_volume(self, depth: float) -> float:
        return np.pi * self.diameter**3 / 12

    @property
    def drags_with_full_speed(self) -> bool:
        return False

    @property
    def plausible_drag(self) -> Plausible:
        return Plausible(0.03, 0.6, 3.0)

    @property
    def plausible_inertia(self) -> Plausible:
        return Plausible(0.5, 1.5, 3.0)

    def outlines(self, depth: float, axis: str) -> list[Array]:
        turn = np.linspace(0, np.pi, 25)
        return [self.diameter / 2 * np.column_stack([np.cos(turn), np.sin(turn)]) - (0.0, depth)]

    def check_fits(self, depth: float) -> None:
        if self.diameter / 2 >= depth:
            raise SettingError("body.diameter", "puts the apex out of the water. Check its unit.")

    def potential(
        self, wave_number: float, depth: float, *, density: float, gravity: float
    ) -> Potential:
        from flumeforce.diffraction.sphere import hemisphere_inertia_coefficients  # brings scipy

        theory = hemisphere_inertia_coefficients(
            self.diameter, depth, wave_number, density=density, gravity=gravity
        )
        return Potential(
            {"force_x": theory.force_x, "force_z": theory.force_z},
            abs(theory.C_Ix),
            scattering_x=theory.r_x,
            scattering_z=theory.r_z,
        )
