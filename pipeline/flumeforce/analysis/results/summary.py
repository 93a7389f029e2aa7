"""A run in dimensionless terms, beside theory. A number that does not apply is NaN."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from math import nan
from typing import NamedTuple

from flumeforce.analysis.coefficient import Coefficient
from flumeforce.loads.bodies.body import Potential
from flumeforce.loads.sphere_flow import FlowRegime

Numbers = Mapping[str, float]  # by their columns, such as "KC"


class ForceCoefficient(NamedTuple):
    """One of Oh's (5), as measured and by diffraction theory."""

    measured: Coefficient | None
    theory: float = nan

    @property
    def ratio(self) -> float:
        return self.measured.value / self.theory if self.measured and self.theory > 1e-6 else nan


@dataclass(frozen=True)
class TheoryComparison:
    ka: float = nan
    row_spacing: float = nan  # in diameters
    row_angle: float = nan  # rad
    potential: Potential | None = None
    force_coefficients: Mapping[str, ForceCoefficient] = field(default_factory=dict)  # by load
    amplitudes: Mapping[str, float] = field(default_factory=dict)  # N, by load, by theory
    notes: tuple[str, ...] = ()


class Classes(NamedTuple):
    """Nishihira's and Iwata's, of a regular wave's loads and of the flow round a sphere."""

    transverse_waveform: str | None = None
    vertical_waveform: str | None = None
    regime: FlowRegime | None = None
    morison_holds_vertically: bool | None = None
    near_surface_formula: float | None = None  # C_F by Iwata's (34)
    peak_over_full_speed: float = nan  # the in-line peak over ρD² and the largest u √(u² + w²)


@dataclass(frozen=True)
class Summary:
    numbers: Numbers
    theory: TheoryComparison = TheoryComparison()
    classes: Classes = Classes()
