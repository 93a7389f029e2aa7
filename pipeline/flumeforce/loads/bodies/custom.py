"""A body of any shape, known only by its area and volume."""

from dataclasses import dataclass
from typing import Literal

from flumeforce.arrays import Array
from flumeforce.loads.bodies.body import Plausible, rectangle
from flumeforce.loads.bodies.compact import SuspendedBody


@dataclass(frozen=True)
class CustomBody(SuspendedBody):
    """`diameter` is only the length in KC and Re. `area` is in m², and `volume` in m³."""

    area: float
    volume: float
    drag_speed: Literal["full", "horizontal"] = "full"

    shape = "custom"
    area_exponent = 0
    reflects_from = 0.05  # it may span the flume
    half_height = 0.0

    def frontal_area(self, depth: float) -> float:
        return self.area

    def displaced_volume(self, depth: float) -> float:
        return self.volume

    def outlines(self, depth: float, axis: str) -> list[Array]:
        """A box as long as its volume over its area. Its true height is not known."""
        half = min(self.diameter / 2, -self.centre, depth + self.centre) or self.diameter / 2
        return [rectangle(self.volume / self.area, self.centre - half, self.centre + half)]

    @property
    def plausible_inertia(self) -> Plausible:
        """A thin plate moves far more water than it displaces."""
        return Plausible(0.2, 2.0, 5 + 3 * self.area**1.5 / self.volume)

    @property
    def drags_with_full_speed(self) -> bool:
        return self.drag_speed == "full"
