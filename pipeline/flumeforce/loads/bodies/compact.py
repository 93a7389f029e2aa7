"""Bodies small enough to feel the flow at one point."""

from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from flumeforce.errors import SettingError
from flumeforce.kinematics.flow import Flow, motion_at
from flumeforce.loads.bodies.body import TOUCHING, Body, where_the_bed_is
from flumeforce.loads.morison import Terms, morison_terms


@dataclass(frozen=True)
class CompactBody(Body):
    """Loaded by the flow at its reference level."""

    @property
    def drags_with_full_speed(self) -> bool:
        """Whether the drag goes as u √(u² + w²), as in Iwata's (27) and (28), or as u|u|."""
        return True

    def terms(self, flow: Flow, load: str, *, density: float, pivot: float = 0.0) -> Terms:
        """`Body.terms` by Morison's equation at one point, the reference level."""
        level = self.reference_level(flow.depth)
        u, w, du_dt, dw_dt = motion_at(flow, level)
        velocity, acceleration = (w, dw_dt) if load == "force_z" else (u, du_dt)
        terms = morison_terms(
            velocity,
            np.hypot(u, w) if self.drags_with_full_speed else np.abs(velocity),
            acceleration,
            area=self.frontal_area(flow.depth),
            volume=self.displaced_volume(flow.depth),
            density=density,
        )
        lever = level - pivot if load == "moment_y" else 1.0
        return {name: lever * term for name, term in terms.items()}


@dataclass(frozen=True)
class SuspendedBody(CompactBody):
    """A compact body whose `centre` is at a z of the user's choice."""

    centre: float

    half_height: ClassVar[float] = 0.5  # in diameters

    def reference_level(self, depth: float) -> float:
        return self.centre

    def summit(self, depth: float) -> float:
        return self.centre + self.half_height * self.diameter

    def check_fits(self, depth: float) -> None:
        room = depth / 2 - self.half_height * self.diameter + TOUCHING
        if not abs(self.centre + depth / 2) <= room:
            problem = f"puts the body through the surface or the bed. {where_the_bed_is(depth)}"
            raise SettingError("body.centre", problem)
