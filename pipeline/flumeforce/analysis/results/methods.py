"""C_D and C_M by the methods that stand beside least squares."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from math import nan
from typing import NamedTuple

from flumeforce.analysis.flags import Flag
from flumeforce.analysis.results.coefficient import Coefficient
from flumeforce.arrays import Array


class CoefficientPair(NamedTuple):
    """The drag and inertia coefficients by one method."""

    CD: Coefficient
    CM: Coefficient


class PhaseReadings(NamedTuple):
    """Higuchi's readings of the mean cycle, in the load's unit; angles in rad."""

    drag: float  # (9)
    inertia: float  # (10)
    lead_angle: float
    drag_still: float = nan  # as they would read if the surface stood still: (16) and (21)
    inertia_still: float = nan
    lead_angle_theory: float = nan  # (11)


class LoadCycle(NamedTuple):
    """One period from the crest: the mean load, and the terms per unit coefficient."""

    measured: Array
    drag: Array
    inertia: Array
    unit: str


@dataclass(frozen=True)
class MethodsResult:
    """Only regular waves have a mean cycle, and so more than the peak-weighted pair."""

    peak_weighted: CoefficientPair | None = None
    phase_points: CoefficientPair | None = None
    fourier: CoefficientPair | None = None
    readings: PhaseReadings | None = None
    cycle: LoadCycle | None = None

    def judged(self, flags: Sequence[Flag]) -> "MethodsResult":
        """With its coefficients trusted no further than all the run's `flags` allow."""
        pairs: dict = {
            name: CoefficientPair(pair.CD.judged(flags), pair.CM.judged(flags))
            for name in ("peak_weighted", "phase_points", "fourier")
            if (pair := getattr(self, name))
        }
        return replace(self, **pairs)
