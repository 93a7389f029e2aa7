"""A horizontal cylinder parallel to the crests."""

from dataclasses import dataclass

import numpy as np

from flumeforce.arrays import require_positive
from flumeforce.loads.bodies.body import Plausible
from flumeforce.loads.bodies.compact import SuspendedBody
from flumeforce.loads.viscous import Viscous, stokes_wang_cylinder

_FLAT_ORBIT = 0.1


@dataclass(frozen=True)
class Pipe(SuspendedBody):
    """A horizontal cylinder parallel to the crests, in the flow at its axis.

    Parameters
    ----------
    diameter : m
    centre : m
        The z of its axis, up from still water, and so negative.
    length : m
        Across the flume. The default of 1 m suits a load per metre.

    C_D refers to the area D × length, and C_M to the volume πD²/4 × length.
    """

    length: float = 1.0

    shape = "pipe"
    reflects_from = 0.05  # it spans the flume

    def __post_init__(self) -> None:
        require_positive(diameter=self.diameter, length=self.length)

    @property
    def plausible_drag(self) -> Plausible:
        return Plausible(0.1, 1.2, 5.0)

    @property
    def plausible_inertia(self) -> Plausible:
        return Plausible(0.4, 2.0, 5.0)  # 3.29 on the bed, by potential theory

    def frontal_area(self, depth: float) -> float:
        return self.diameter * self.length

    def displaced_volume(self, depth: float) -> float:
        return np.pi * self.diameter**2 / 4 * self.length

    def viscous(self, kc: float, beta: float, orbit: float = 0.0) -> Viscous | None:
        # A round orbit sets up a circulation, which the theory lacks.
        return stokes_wang_cylinder(kc, beta) if orbit < _FLAT_ORBIT else None
