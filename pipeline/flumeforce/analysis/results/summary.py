"""A run in dimensionless terms, beside theory. A number that does not apply is NaN."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from math import nan
from typing import NamedTuple

from flumeforce.analysis.coefficient import Coefficient
from flumeforce.loads.bodies.body import Potential
from flumeforce.loads.sphere_flow import FlowRegime


class FlowNumbers(NamedTuple):
    keulegan_carpenter: float  # u_max T / D
    vertical_keulegan_carpenter: float  # w_max T / D
    normal_keulegan_carpenter: float  # by the largest speed across a leaning axis
    reynolds: float
    frequency_parameter: float  # Re / KC
    relative_depth: float  # h / gT²
    depth_in_diameters: float
    diameter_in_wavelengths: float
    steepness: float
    ursell: float
    orbit: float  # w_max / u_max
    body_froude: float  # u_max / √(gD)
    channel_froude: float
    strouhal: float


class PeakRatios(NamedTuple):
    """Of the peak loads. The first four are over ρ u_max² D², or D³ for the moment."""

    inline: float
    transverse: float
    vertical: float
    moment: float
    transverse_over_inline: float
    vertical_over_inline: float
    vertical_over_buoyancy: float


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
    numbers: FlowNumbers
    peaks: PeakRatios | None = None
    theory: TheoryComparison = TheoryComparison()
    classes: Classes = Classes()
