"""The load on a pile in a design wave."""

from dataclasses import dataclass

import numpy as np

from flumeforce.arrays import Array, require_positive
from flumeforce.errors import AnalysisError
from flumeforce.kinematics.flow import RegularFlow, cycle_phases
from flumeforce.kinematics.theories import regular_wave
from flumeforce.loads.bodies.cylinder import Cylinder
from flumeforce.loads.morison import total_load
from flumeforce.water import STANDARD_GRAVITY


@dataclass(frozen=True)
class PileLoads:
    """One period from the crest. The peaks are the largest sizes, in either direction."""

    phase: Array  # rad
    force: Array  # N
    moment: Array  # N·m, about the bed

    @property
    def max_force(self) -> float:
        return float(np.abs(self.force).max())

    @property
    def max_moment(self) -> float:
        return float(np.abs(self.moment).max())


def pile_loads(
    height: float,
    period: float,
    depth: float,
    diameter: float,
    cd: float,
    cm: float,
    theory: str = "auto",
    density: float = 1025.0,
    *,
    current: float = 0.0,
    gravity: float = STANDARD_GRAVITY,
) -> PileLoads:
    """Morison's load on a vertical pile in a regular wave, from the bed to the moving surface.

    Parameters
    ----------
    height, depth, diameter : m
    period : s
    cd, cm
        The drag and inertia coefficients.
    theory, current, gravity
        As in `regular_wave`.
    density : kg/m³

    Returns
    -------
    `.max_force` (N) and `.max_moment` about the bed (N·m), and `.force` and `.moment` against
    `.phase` (rad) through one period from the crest.
    """
    require_positive(diameter=diameter, density=density)
    if not (cd >= 0 and cm >= 0):
        raise AnalysisError(f"cd and cm cannot be negative, but are {cd:g} and {cm:g}.")
    wave = regular_wave(height, period, depth, theory, current=current, gravity=gravity)
    flow, pile = RegularFlow(wave, cycle_phases(720)), Cylinder(diameter)
    force, moment = (
        total_load(
            pile.terms(flow, load, density=density, pivot=-depth), {"drag": cd, "inertia": cm}
        )
        for load in ("force_x", "moment_y")
    )
    return PileLoads(flow.phase, force, moment)
