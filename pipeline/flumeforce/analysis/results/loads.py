"""The loads on the body, and the coefficients that they give."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from math import nan
from typing import NamedTuple

import numpy as np

from flumeforce.analysis.coefficient import Coefficient
from flumeforce.analysis.flags import Flag
from flumeforce.analysis.history import Seiche
from flumeforce.arrays import Array, ComplexArray
from flumeforce.fitting.clock import Clock
from flumeforce.fitting.least_squares import LinearFit
from flumeforce.fitting.uncertainty import Uncertainty
from flumeforce.loads.morison import Terms, total_load
from flumeforce.signals.series import Signal


@dataclass(frozen=True)
class LoadFit:
    """One load channel by least squares. Terms are "drag", "inertia" and any of Iwata's."""

    channel: str
    solution: LinearFit
    measured: Signal  # in the window, less its tare and its fitted zero: the load on a fixed body
    terms: Terms  # at the same samples, per unit coefficient
    each_wave: Terms  # the coefficients, wave by wave
    scatter: Mapping[str, Uncertainty]  # by free term
    peaks: Mapping[str, float]  # the largest size of the drag part and of the inertia part
    froude_krylov: float = 0.0  # the part of C_M that a driven body lacks, and `measured` was given

    @property
    def values(self) -> dict[str, float]:
        """The coefficients, by term."""
        return self.solution.coefficients

    @property
    def r_squared(self) -> float:
        return self.solution.r_squared

    @property
    def residual(self) -> Signal:
        return self.measured.with_values(self.measured.values - total_load(self.terms, self.values))

    def as_felt(self) -> "LoadFit":
        """With the water's own load on a driven body, and so with C_A for C_M."""
        if not self.froude_krylov:
            return self
        values = self.values | {"inertia": self.values["inertia"] - self.froude_krylov}
        load = self.measured.values - self.froude_krylov * self.terms["inertia"]
        return replace(
            self,
            solution=replace(self.solution, coefficients=values),
            measured=self.measured.with_values(load),
            froude_krylov=0.0,
        )

    def parts(self, start: float, end: float) -> Terms:
        """Each term times its coefficient, from `start` to `end` (s)."""
        return {
            name: self.values[name] * self.measured.with_values(term).between(start, end).values
            for name, term in self.terms.items()
        }


class RunInAir(NamedTuple):
    """What it shows of the rig."""

    mass: float  # kg
    lag: float  # s, of the load behind the motion, that would feign the damping; NaN if none would
    damping: float  # N·s/m, besides dry friction
    damping_by_chance: float  # the most that the channels' timing and the noise would feign
    friction: float  # N, or N·m
    spring: float  # N/m; the stiffness that its harmonics show beyond the declared one


@dataclass(frozen=True)
class InlineDetails:
    """What is known of the in-line fit besides its coefficients."""

    covariance: Array  # of drag, inertia and load, over the load's variance; for a joint fit
    per_millisecond: Mapping[str, float]  # by term: the change if the load came that much later
    timing_sd: float  # s
    timing_declared: bool
    drag_ratio: float  # the peak of the drag part over that of the inertia part
    each_kc: Array  # wave by wave
    cycle_terms: Terms | None  # one period from the crest, where a wave theory gives the flow
    moving_mass: float = nan  # kg; what was taken off the load of a driven body
    in_air: RunInAir | None = None
    other_acceleration: float = nan  # C_M on a current, by the acceleration that was not chosen


class SleeveFit(NamedTuple):
    """One force sleeve, with the flow's numbers at its middle `z` (m)."""

    channel: str
    z: float
    keulegan_carpenter: float
    reynolds: float
    CD: Coefficient
    CM: Coefficient
    r_squared: float
    flags: tuple[Flag, ...]


class LoadStatistics(NamedTuple):
    """Of one load, in its SI unit; NaN where a value does not apply."""

    channel: str = ""
    each_peak: Array = np.empty(0)  # the largest size in each wave
    peak: float = nan
    peak_sd: float = nan  # the standard error of the mean of the waves' peaks
    amplitude: float = nan  # of the first harmonic
    repeating: float = nan  # the share of the variance that the mean cycle holds
    mean: float = nan
    rms: float = nan
    frequency: float = nan  # Hz; the dominant one


class OwnWindow(NamedTuple):
    """Where a load that has a clock of its own is steady, in s on that clock."""

    start: float
    end: float
    period: float
    scatter: Uncertainty  # relative, of its amplitude
    later_change: float  # likewise


class MeanCycle(NamedTuple):
    """A load through one regular wave, at equal steps from the crest."""

    values: Array
    unit: str


class LoadHarmonics(NamedTuple):
    """From the first upwards, as complex amplitudes: the load is Re Σ c_j exp(i j θ) from the crest."""

    measured: ComplexArray
    fitted: ComplexArray
    terms: ComplexArray  # per unit coefficient, shape (terms, harmonics)
    unit: str

    @property
    def missing_share(self) -> float:
        """What the fit leaves of the higher harmonics, over the whole load."""
        residual = (self.measured - self.fitted)[1:]
        return float(np.linalg.norm(residual) / np.linalg.norm(self.measured))


class Spectrum(NamedTuple):
    """Of a load. `unit` is that of the densities."""

    frequency: Array
    density: Array
    unit: str
    linearised: Array | None = None  # by Morison's equation with its drag linearised


@dataclass(frozen=True)
class FitResult:
    inline: LoadFit | None = None
    moment: LoadFit | None = None  # where a moment is measured beside the force
    vertical: LoadFit | None = None
    unconstrained: LoadFit | None = None  # the in-line one with no limits, if any holds
    details: InlineDetails | None = None
    seiche: Seiche | None = None
    clock: Clock | None = None  # how late the in-line load is, in irregular waves
    own_window: OwnWindow | None = None
    harmonics: LoadHarmonics | None = None  # of the `main` load
    statistics: Mapping[str, LoadStatistics] = field(default_factory=dict)  # by what is measured
    cycles: Mapping[str, MeanCycle] = field(default_factory=dict)  # likewise
    lift_rms: float = nan
    shedding_frequency: float = nan  # Hz
    residual_spectrum: Spectrum | None = None
    force_spectrum: Spectrum | None = None
    lift_spectrum: Spectrum | None = None
    coefficients: Mapping[str, Coefficient] = field(default_factory=dict)  # by measurand
    # By source: standard errors of the load's mean cycle, each a row from the crest. They stand in
    # for those of least squares in the methods that read that cycle.
    cycle_errors: Mapping[str, Array] = field(default_factory=dict)
    sleeves: tuple[SleeveFit, ...] = ()
    failed_sleeves: Mapping[str, str] = field(default_factory=dict)  # why, by channel

    @property
    def main(self) -> LoadFit | None:
        """The load that the run's flags come from."""
        return self.inline or self.moment or self.vertical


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
    """Only a periodic flow has a mean cycle, and so more than the peak-weighted pair."""

    coefficients: Mapping[str, Coefficient] = field(default_factory=dict)  # by column
    readings: PhaseReadings | None = None
    cycle: LoadCycle | None = None
