"""A circular cylinder that leans."""

from dataclasses import dataclass, field

import numpy as np

from flumeforce.arrays import Array
from flumeforce.errors import SettingError
from flumeforce.kinematics.flow import Flow
from flumeforce.loads.bodies.body import Body, ForceScale
from flumeforce.loads.bodies.cylinder import Cylinder
from flumeforce.loads.members import Member, direction_of
from flumeforce.loads.morison import Terms
from flumeforce.loads.viscous import Viscous

_STEEPEST_LEAN = np.radians(80)
_STRIPS = 40
_ALONG_THE_WAVES = direction_of(0.0)


@dataclass(frozen=True)
class InclinedCylinder(Cylinder):
    """Loaded by the flow normal to its axis, which crosses still water at x = 0.

    `angle` (rad) is from the vertical. Its top leans towards `heading` (rad), which is 0 along the
    waves. C_D and C_M refer to its diameter and section, along its whole wet length.
    """

    angle: float = field(kw_only=True)
    heading: float = 0.0

    shape = "inclined"
    morison_loads = ("force_x", "moment_y", "force_z")
    is_upright = False

    def __post_init__(self) -> None:
        super().__post_init__()
        if not 0 < abs(self.angle) <= _STEEPEST_LEAN:
            raise SettingError(
                "angle", 'must lean from the vertical, by up to 80°. Write it as in "30 deg".'
            )

    def frontal_area(self, depth: float) -> float:
        return super().frontal_area(depth) / np.cos(self.angle)

    def terms(self, flow: Flow, load: str, *, density: float, pivot: float = 0.0) -> Terms:
        """`Body.terms` in the normal flow (Goda's section 4), strip by strip, each at its phase.

        The moment is about the point of the axis at z = `pivot`.
        """
        edges, slope = self._strip_edges(flow), self._rise[0]
        total: Terms = {name: np.zeros(flow.elevation.size) for name in ("drag", "inertia")}
        for low, height in zip(edges, np.diff(edges), strict=False):
            x = slope * (low + height / 2)
            strip_flow = flow.moved(x)
            surface = strip_flow.elevation if self.feels_moving_surface else np.zeros(1)
            wet = np.clip(surface - low, 0, height)
            if not wet.any():
                continue
            z = np.minimum(low + wet / 2, surface)
            motion = strip_flow.motion(z[:, None])
            normal = self._member.terms_per_length(motion, _ALONG_THE_WAVES, density=density)
            for name, per_length in normal.items():
                onward, _, up = per_length[:, 0].T * wet / np.cos(self.angle)
                moment = onward * (z - pivot) - up * (x - slope * pivot)
                total[name] += {"force_x": onward, "force_z": up, "moment_y": moment}[load]
        return total

    def normal_speed(self, u: Array, w: Array) -> Array:
        return np.linalg.norm(self._member.normal_part(u, w, _ALONG_THE_WAVES), axis=-1)

    def outlines(self, depth: float, axis: str) -> list[Array]:
        x, z = super().outlines(depth, axis)[0].T
        slope = self._rise[0]
        return [np.column_stack([x * np.hypot(1, slope) + slope * z, z])]

    def force_scale(self, wave_number: float, depth: float, weight: float) -> ForceScale | None:
        return None

    def sleeve(self, centre: float, length: float) -> Body | None:
        return None

    @property
    def _rise(self) -> tuple[float, float, float]:
        """Along the axis, for one metre of height."""
        lean = np.tan(self.angle)
        return lean * np.cos(self.heading), lean * np.sin(self.heading), 1.0

    @property
    def _member(self) -> Member:
        return Member((0.0, 0.0, 0.0), self._rise, self.diameter, np.pi * self.diameter**2 / 4)

    def _strip_edges(self, flow: Flow) -> Array:
        """The z of each, up to above any crest; they are closest where the motion is."""
        k, depth = flow.wave_number, flow.depth
        bottom, top = self._lowest(depth), min(self._highest, 0.6 / k, 0.8 * depth)
        count = int(_STRIPS * max(abs(self._rise[0]), 1.0))
        return np.log(np.linspace(np.exp(k * bottom / 3), np.exp(k * top / 3), count + 1)) * 3 / k

    def viscous(self, kc: float, beta: float, orbit: float = 0.0) -> Viscous | None:
        return None  # the flow across it is an orbit
