"""One pile among several."""

import math
from dataclasses import dataclass, field
from itertools import combinations

import numpy as np

from flumeforce.arrays import Array
from flumeforce.diffraction.piles import array_force_coefficients
from flumeforce.errors import SettingError
from flumeforce.loads.bodies.body import Plausible
from flumeforce.loads.bodies.cylinder import Cylinder
from flumeforce.loads.viscous import Viscous


@dataclass(frozen=True)
class PileArray(Cylinder):
    """Pile number `pile`, from 1, of a row (`count`, `spacing`, `angle`) or of `centres` (x, y)."""

    bottom: float | None = field(default=None, init=False)
    top: float | None = field(default=None, init=False)
    count: int | None = None
    spacing: float | None = None
    angle: float = 0.0
    centres: tuple[tuple[float, float], ...] | None = None
    pile: int = 1

    shape = "array"
    largest_lift = np.inf  # neighbours turn inertia across the flume

    def __post_init__(self) -> None:
        super().__post_init__()
        row = (self.count, self.spacing)
        if any((*row, self.angle)) if self.centres else not all(row):
            raise SettingError(
                "centres", "or a row (count, spacing, angle) must be given, not both."
            )
        if self.pile > len(self._centres):
            raise SettingError("pile", f"is past the last of the {len(self._centres)} piles.")
        if any(math.dist(a, b) <= self.diameter for a, b in combinations(self._centres, 2)):
            key = "centres" if self.centres else "spacing"
            raise SettingError(key, "makes piles overlap. Distances are from centre to centre.")

    @property
    def plausible_drag(self) -> Plausible:
        return Plausible(0.05, 1.2, 8.0)

    @property
    def plausible_inertia(self) -> Plausible:
        return Plausible(0.3, 2.0, 8.0)  # close neighbours raise or shelter it

    @property
    def row(self) -> tuple[float, float] | None:
        return (self.spacing, self.angle) if self.spacing else None

    def viscous(self, kc: float, beta: float, orbit: float = 0.0) -> Viscous | None:
        return None  # its neighbours change the flow

    def outlines(self, depth: float, axis: str) -> list[Array]:
        (pile,), pile_x = super().outlines(depth, axis), self._centres[self.pile - 1][0]
        return [pile + (x - pile_x, 0.0) for x, _ in self._centres]

    @property
    def _centres(self) -> list[tuple[float, float]]:
        """A row runs from the first pile at `angle` to the waves."""
        along = [i * (self.spacing or 0.0) for i in range(self.count or 0)]
        return list(
            self.centres or ((s * math.cos(self.angle), s * math.sin(self.angle)) for s in along)
        )

    def _force_coefficients(self, wave_number: float) -> tuple[complex, complex]:
        """This pile's dimensionless C_x and C_y at `wave_number` (rad/m), by Linton and Evans.

        The crest passes this pile at t = 0.
        """
        centres, index = np.array(self._centres), self.pile - 1
        along, across = array_force_coefficients(
            centres - centres[index], self.diameter / 2, wave_number
        )
        return complex(along[index]), complex(across[index])
