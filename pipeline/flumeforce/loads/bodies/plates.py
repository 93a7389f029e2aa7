"""Thin plates, in a flow normal to their face."""

from abc import abstractmethod
from dataclasses import dataclass

import numpy as np

from flumeforce.arrays import Array, require_positive
from flumeforce.loads.bodies.body import Plausible, rectangle
from flumeforce.loads.bodies.compact import SuspendedBody


@dataclass(frozen=True)
class ThinBody(SuspendedBody):
    """It displaces next to nothing, so C_M and C_A refer to its added mass in potential flow."""

    thickness: float = 0.0

    half_height = 0.0

    @abstractmethod
    def frontal_area(self, depth: float) -> float:
        """That of its face."""

    def outlines(self, depth: float, axis: str) -> list[Array]:
        along, across = self.thickness, self.diameter
        width, height = (across, along) if axis == "z" else (along, across)
        return [rectangle(width, self.centre - height / 2, self.centre + height / 2)]

    def displaced_share(self, depth: float) -> float:
        return self.thickness * self.frontal_area(depth) / self.displaced_volume(depth)

    @property
    def drags_with_full_speed(self) -> bool:
        return False

    @property
    def plausible_drag(self) -> Plausible:
        return Plausible(0.7, 3.0, 40.0)  # a sharp edge sheds vortices at any KC

    @property
    def plausible_inertia(self) -> Plausible:
        return Plausible(0.4, 1.4, 6.0)


@dataclass(frozen=True)
class Disc(ThinBody):
    """C_D refers to the area πD²/4, and C_M and C_A to the volume D³/3."""

    shape = "disc"
    area_exponent = 2

    def frontal_area(self, depth: float) -> float:
        return np.pi * self.diameter**2 / 4

    def displaced_volume(self, depth: float) -> float:
        return self.diameter**3 / 3


@dataclass(frozen=True)
class Plate(ThinBody):
    """A long strip whose width is `diameter`.

    C_D refers to the area D × length, and C_M and C_A to the volume πD²/4 × length.
    """

    length: float = 1.0

    shape = "plate"
    reflects_from = 0.05  # it spans the flume

    def __post_init__(self) -> None:
        require_positive(diameter=self.diameter, length=self.length)

    def frontal_area(self, depth: float) -> float:
        return self.diameter * self.length

    def displaced_volume(self, depth: float) -> float:
        return np.pi * self.diameter**2 / 4 * self.length
